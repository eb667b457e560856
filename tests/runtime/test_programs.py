"""Nothing that an auditor starts outlives it, however the audit ends."""

import json
import os
import signal
import sys
from pathlib import Path

import pytest

import dqrat
from dqrat.runtime.monitor import Monitor
from dqrat.runtime.programs import Program
from tests.batches.test_batch import is_running, write_jobs
from tests.support import ROOT, run, started, until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
CROSSED = [ROOT / f"examples/crossed.{suffix}" for suffix in ("dqdimacs", "dqrat")]
AUDIT = f'"{sys.executable}" "{ROOT}/dqrat/audit.py" "$@"'


class Wrapper:
    """A script that starts a child and a daemon in the background, and then runs `body`."""

    def __init__(self, folder, body):
        self.path, self.listing = folder / "wrapper", folder / "pids"
        self.path.write_text(
            f"""#!/bin/sh
            sleep 600 &
            child=$!
            daemon=$(setsid sh -c 'sleep 600 >/dev/null & echo $!')
            echo $$ $child $daemon > {self.listing}
            {body}"""
        )
        self.path.chmod(0o755)

    def pids(self):
        return until(lambda: self.listing.exists() and self.listing.read_text().split())

    def survivors(self):
        assert len(self.pids()) == 3
        return list(filter(is_running, self.pids()))


def test_background_children_neither_delay_nor_survive_a_finished_audit(tmp_path):
    wrapper = Wrapper(tmp_path, AUDIT)
    assert dqrat.check(*CROSSED, auditor=wrapper.path, timeout=60).audited
    assert wrapper.survivors() == []


def test_none_survives_the_time_limit(tmp_path):
    wrapper = Wrapper(tmp_path, "wait")
    assert dqrat.check(*CROSSED, auditor=wrapper.path, timeout=2).status == "timeout"
    assert wrapper.survivors() == []


@pytest.mark.parametrize("command", ["check", "solve", "batch"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_none_survives_a_signal(tmp_path, command, number):
    wrapper = Wrapper(tmp_path, "wait")
    arguments = [*CROSSED[: 1 if command == "solve" else 2], "--auditor", wrapper.path]
    if command == "batch":
        jobs = write_jobs(tmp_path, f"{CROSSED[0]},{CROSSED[1]},,--auditor ./wrapper")
        arguments = [jobs, "-o", tmp_path / "results.csv"]
    with started(command, *arguments) as process:
        assert len(wrapper.survivors()) == 3
        process.send_signal(number)
        assert process.wait(60) != 0
        until(lambda: not wrapper.survivors())


def test_the_time_limit_holds_while_the_checker_is_stopped(tmp_path):
    wrapper = Wrapper(tmp_path, "wait")
    with started("check", *CROSSED, "--auditor", wrapper.path, "-t", 3) as process:
        wrapper.pids()
        process.send_signal(signal.SIGSTOP)
        until(lambda: not wrapper.survivors())
        process.send_signal(signal.SIGCONT)
        assert process.wait(60) == 3


def test_a_program_gets_just_its_descriptors_and_the_usual_signals(tmp_path):
    script = "ls /proc/$$/fd; kill -PIPE $$"
    with open(tmp_path / "out", "w") as out, open(os.devnull) as null:
        os.set_inheritable(null.fileno(), True)
        streams = {0: null.fileno(), 1: out.fileno(), 2: out.fileno()}
        with (
            Program("it", ["sh", "-c", script], streams) as program,
            pytest.raises(dqrat.Error, match="it died of SIGPIPE"),
        ):
            program.exit_code(Monitor())
    assert (tmp_path / "out").read_text().split() == ["0", "1", "2"]


def test_a_file_that_is_no_program(tmp_path):
    (path := Path(tmp_path, "auditor")).write_bytes(b"\0junk")
    path.chmod(0o755)
    with pytest.raises(dqrat.Error, match=r"cannot start the auditor .*: Exec format error"):
        dqrat.check(*CROSSED, auditor=path)


@pytest.mark.parametrize("closed", [(0,), (1,), (2,), (0, 1, 2)])
@pytest.mark.parametrize("command", ["batch", "solve"])
def test_closed_standard_streams(tmp_path, command, closed):
    jobs, out = write_jobs(tmp_path, f"{CROSSED[0]},{CROSSED[1]},,--audit"), tmp_path / "out.jsonl"
    arguments = [jobs] if command == "batch" else [CROSSED[0], "--audit"]
    done = run(command, *arguments, "-o", out, preexec_fn=lambda: list(map(os.close, closed)))
    assert done.returncode == (0 if command == "batch" else 20), done.err
    assert (
        json.loads(out.read_text())["audited"]
        if command == "batch"
        else dqrat.check(CROSSED[0], out)
    )
