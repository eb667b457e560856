"""The tests give the same results in any order, and on any number of workers."""

import os
import subprocess
import sys

from tests.support import ROOT

COLLECT = """import sys, time, pytest
time.time = lambda now=time.time: now() + 1000 * int(sys.argv[1])
sys.exit(pytest.main(["--collect-only", "-q", "--assert=plain", "-p", "no:cacheprovider"]))"""


def collected(seed):
    environment = {**os.environ, "PYTHONHASHSEED": seed}
    command = [sys.executable, "-c", COLLECT, seed]
    listing = subprocess.check_output(command, cwd=ROOT, env=environment, text=True)
    return [line for line in listing.splitlines() if "::" in line]


def test_names_depend_on_neither_the_clock_nor_the_hash_seed():
    """Each worker collects the tests for itself, and none runs if their lists differ."""
    names = collected("1")
    assert len(names) > 500
    assert names == collected("2")


CARELESS = {
    "os.close(0)": "descriptor 0",
    "os.open(os.devnull, os.O_RDONLY)": "descriptor",
    "signal.signal(signal.SIGUSR2, signal.SIG_IGN)": "handler of signal",
    "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])": "blocked signal",
    "resource.setrlimit(resource.RLIMIT_NOFILE, (99, 99))": "limit RLIMIT_NOFILE",
    "os.environ['LEFT'] = '1'": "environment variable LEFT",
    "os.chdir('..')": "setting folder",
}


def test_a_test_that_changes_its_process_fails(tmp_path):
    tests = (f"def test_{i}():\n    {line}\n" for i, line in enumerate([*CARELESS, "pass"]))
    (tmp_path / "test_careless.py").write_text("import os, resource, signal\n" + "".join(tests))
    command = [sys.executable, "-m", "pytest", "-p", "tests.conftest", "-q", "-s", "--tb=line"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTEST_ADDOPTS": "", "COLUMNS": "200"}
    done = subprocess.run(
        command, cwd=tmp_path, env=environment, input="", capture_output=True, text=True
    )
    assert f"{len(CARELESS) + 1} passed, {len(CARELESS)} errors" in done.stdout
    for i, change in enumerate(CARELESS.values()):
        assert f"test_{i} - AssertionError: the test has changed: ['{change}" in done.stdout
