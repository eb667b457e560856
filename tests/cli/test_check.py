"""The command line of `dqrat check`."""

import json
import shutil
import subprocess
import sys

import pytest

import dqrat
from tests.support import DQRAT, ROOT, binary, formula, interrupt, lines, needs, pigeonhole, run

FALSE = formula("a 1; d 2; 1 2; -1 -2; 2 3; 3 4")


@pytest.mark.parametrize(
    "proof, code, status, line",
    [
        ("u 1 2", 0, "verified", None),
        ("d 2 3; -2", 1, "invalid", 2),
        ("d 2 3", 1, "incomplete", None),
        ("d 2 x", 2, "error", None),
    ],
)
def test_status_lines_exit_codes_and_json(files, proof, code, status, line):
    paths = files(FALSE, lines(proof))
    done = run("check", *paths)
    *comments, last = done.out.splitlines()
    assert (done.returncode, last) == (code, "s NOT VERIFIED" if code else "s VERIFIED")
    assert all(comment.startswith("c ") for comment in comments)
    assert (f"{paths[1]}:1: expected a number" in done.err) == (status == "error")
    done = run("check", "--json", *paths)
    result = json.loads(done.out)
    assert (done.returncode, result["status"], result["line"]) == (code, status, line)
    assert {"message", "warnings", "steps"} <= result.keys()


def test_standard_input_and_flags_anywhere(files):
    (path,) = files(FALSE)
    assert run("check", path, stdin=b"u 1 2 0\n").returncode == 0
    assert run("check", "-f", path, "--scheme", "rrs", "-", stdin=binary("u 1 2 0")).returncode == 0
    assert run("check", "-", *files("u 1 2 0"), stdin=FALSE.encode()).returncode == 0
    assert "both" in run("check", "-").err


@pytest.mark.parametrize(
    "arguments", [[], ["a", "b", "c"], ["a", "-t", "0"], ["a", "--sch", "rrs"]]
)
def test_wrong_calls(arguments):
    done = run("check", *arguments)
    assert (done.returncode, done.out) == (2, "")
    assert "--help" in done.err
    assert json.loads(run("check", "--json", *arguments).out)["status"] == "error"


def test_version_and_unknown_command():
    assert run("--version").out == run("check", "--version").out == f"dqrat {dqrat.__version__}\n"
    assert run("frobnicate").returncode == run().returncode == 2


def test_verbose_names_each_rule(files):
    out = run("check", "-v", *files(FALSE, lines("d 2 3; d 9; 3; u 1 2"))).out
    assert out.splitlines()[:4] == [
        "c line 1: d 2 3 0: Del",
        "c line 2: d 9 0: Del (not live)",
        "c line 3: 3 0: DQRAT-exists",
        "c line 4: u 1 2 0: UR",
    ]


def test_warning_flags(files):
    paths = files(FALSE, lines("d 9; u 1 2"))
    assert "c warning: " in run("check", *paths).out
    assert "warning" not in run("check", "-w", *paths).out.replace(str(paths[1]), "")
    done = run("check", "-W", *paths)
    assert (done.returncode, done.out) == (2, "s NOT VERIFIED\n")
    assert "not live" in done.err


def test_plain_and_rup_only(files):
    paths = files(FALSE, lines("d 1 2; u 1 2"))
    assert (run("check", *paths).returncode, run("check", "-p", *paths).returncode) == (1, 0)
    paths = files(FALSE, lines("3; u 1 2"))
    assert (run("check", *paths).returncode, run("check", "-U", *paths).returncode) == (0, 1)


def test_forced_text_and_binary(files):
    assert run("check", "-i", *files(FALSE, "u 1 2 0\n")).returncode == 2
    assert run("check", "-I", *files(FALSE, binary("u 1 2 0\n"))).returncode == 2
    assert run("check", "-I", *files(FALSE, "d 2 3 0 note \0\nu 1 2 0\n")).returncode == 0


def waiting(files, *flags, **options):
    """A check whose proof comes from a pipe that stays open."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen(
        [*DQRAT, "check", *files(FALSE), *flags], stdin=subprocess.PIPE, **options
    )


def test_time_limit_on_a_silent_pipe(files):
    with waiting(files, "-t", "0.2", "--json") as process:
        assert process.wait(60) == 3
        assert json.load(process.stdout)["status"] == "timeout"


@pytest.mark.parametrize("proof", [b"3 0\nu 1 2 0\n1", b"u 1 2 0\n", binary("u 1 2 0")])
def test_the_verdict_does_not_wait_for_the_pipe_to_close(files, proof):
    with waiting(files) as process:
        process.stdin.write(proof)
        process.stdin.flush()
        assert process.wait(60) == 0


def endless_step(n=300_000):
    """One RAT step with n candidates, each of which propagates a chain of n literals."""
    chain = "".join(f"-{x} {x + 1} 0\n" for x in range(3, n))
    candidates = "".join(f"-1 -3 {x} 0\n" for x in range(n + 1, 2 * n))
    return f"p cnf {2 * n} {2 * n - 2}\n{chain}-{n} 2 0\n-{n} -2 0\n{candidates}"


def test_time_limit_inside_a_step(files):
    assert run("check", "-t", "2", *files(endless_step(), "1 0\n")).returncode == 3


def test_progress_bar_and_ctrl_c_inside_a_step(files):
    assert interrupt(["check", *files(endless_step(), "1 0\n")], b"proof") == 130


def test_an_unbuilt_copy_says_how_to_build(tmp_path):
    shutil.copytree(ROOT / "dqrat", tmp_path / "dqrat", ignore=shutil.ignore_patterns("*.so"))
    done = subprocess.run(
        [sys.executable, "-S", "-m", "dqrat", "check", "a", "b"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 2
    assert b"pip install -e ." in done.stderr


@needs("cadical")
@pytest.mark.parametrize("flags", [[], ["--no-binary"]])
def test_cadical_from_a_file_and_from_a_pipe(files, flags):
    path, proof = files(pigeonhole(7), "")
    assert subprocess.run(["cadical", "-q", *flags, path, proof]).returncode == 20
    assert dqrat.check(path, proof).status == "verified"
    with subprocess.Popen(["cadical", "-q", *flags, path, "-"], stdout=subprocess.PIPE) as solver:
        assert subprocess.run([*DQRAT, "check", path], stdin=solver.stdout).returncode == 0
