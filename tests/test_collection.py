"""Parallel workers collect the tests each for itself, and refuse to run if their lists differ."""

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
    names = collected("1")
    assert len(names) > 500
    assert names == collected("2")
