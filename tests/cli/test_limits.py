"""The time limit and Ctrl-C hold while an output blocks, and over the solver's processes."""

import faulthandler
import fcntl
import io
import os
import pty
import resource
import select
import signal
import sys
import tempfile
from pathlib import Path

import pytest

import dqrat
from dqrat.errors import TimeLimitError
from dqrat.io.output import Output
from dqrat.monitor import Monitor
from dqrat.sat import processes as sat
from dqrat.sat.refutation import refutation
from dqrat.strategy.aig import Aig
from tests.support import ROOT, formula, pigeonhole, run, started, until

CROSSED = [ROOT / f"examples/crossed.{suffix}" for suffix in ("dqdimacs", "dqrat")]
LONG = ["generate", "kbkf", 3000]
linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


@pytest.fixture
def full_pipe():
    reader, writer = os.pipe()
    while select.select([], [writer], [], 0)[1]:
        os.write(writer, bytes(select.PIPE_BUF))
    yield writer
    assert not fcntl.fcntl(writer, fcntl.F_GETFL) & os.O_NONBLOCK
    os.close(reader)
    os.close(writer)


@pytest.fixture(params=["data", "path", "steps"])
def talkative(request, files):
    """The arguments of a command that writes more than a pipe holds."""
    if request.param == "steps":
        return ["check", "-v", *files(formula("1 2"), "1 2 0\n" * 50_000)]
    return LONG if request.param == "data" else [*LONG, "-o", "/dev/stdout"]


def test_the_limit_holds_at_a_pipe_that_nobody_reads(talkative):
    with started(*talkative, "-t", 1) as process:
        assert process.wait(60) == 3
        assert b"the time limit of 1 s was reached" in process.stderr.read()


def test_ctrl_c_holds_at_a_pipe_that_nobody_reads(talkative):
    reader, writer = os.pipe()
    with started(*talkative, stdout=writer, stderr=writer) as process:
        until(lambda: not select.select([], [writer], [], 0)[1])
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    os.close(reader)
    os.close(writer)


@pytest.mark.parametrize(
    "arguments", [["check", *CROSSED], ["check", "--json", *CROSSED], ["check", "no", "such"]]
)
def test_the_limit_holds_for_the_report(full_pipe, arguments):
    with started(*arguments, "-t", 0.5, stdout=full_pipe, stderr=full_pipe) as process:
        assert process.wait(60) == 3


def test_the_limit_holds_at_a_terminal_that_takes_nothing():
    terminal, device = pty.openpty()
    with started(*LONG, "-t", 1, stdout=device, stderr=device) as process:
        assert process.wait(60) == 3
    os.close(device)
    os.close(terminal)


def test_a_named_pipe_waits_for_its_reader_within_the_limit(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    assert run("check", *CROSSED, "-c", fifo, "-t", 0.5).returncode == 3
    with started(*LONG, "-o", fifo) as process:
        assert fifo.read_text() == run(*LONG).out
        assert process.wait(60) == 0


@pytest.mark.parametrize("mode", ["w", "wb"])
def test_the_limit_in_force_holds_for_a_file_object(full_pipe, mode):
    with open(full_pipe, mode, closefd=False) as file, Monitor(0.3).in_force():
        assert dqrat.check(*CROSSED, core=file).status == "timeout"


def test_work_without_a_monitor_heeds_the_one_in_force():
    member = dqrat.Formula([[1]])
    works = [
        lambda: member.write(io.BytesIO()),
        lambda: dqrat.Derivation(CROSSED[0]),
        lambda: Output(io.BytesIO()).write(b"c"),
        lambda: Aig(2).compose([1], {2: 2}),
        lambda: list(Monitor().each([1])),
    ]
    for work in works:
        with Monitor(0).in_force(), pytest.raises(TimeLimitError):
            work()
        work()


def state(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def solver_of(process):
    """The child that has worked for a while, and so is not the one that prepares."""

    def busy():
        for path in Path("/proc").glob("[0-9]*"):
            try:
                fields = state(path.name)
            except OSError:
                continue
            if int(fields[1]) == process.pid and int(fields[11]) > 20:
                return int(path.name)
        return None

    return until(busy)


@linux
def test_ctrl_z_stops_the_solver(files, tmp_path):
    arguments = ["refute", *files(pigeonhole(14)), "-o", tmp_path / "proof"]
    with started(*arguments, process_group=0) as process:
        solver = solver_of(process)
        os.killpg(process.pid, signal.SIGTSTP)
        assert until(lambda: state(solver)[0] == "T")
        os.killpg(process.pid, signal.SIGCONT)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"dqrat refute: interrupted\n")


@linux
def test_the_solver_keeps_the_limit_while_its_parent_is_stopped(files, tmp_path):
    with started("refute", *files(pigeonhole(14)), "-o", tmp_path / "proof", "-t", 4) as process:
        solver = solver_of(process)
        process.send_signal(signal.SIGSTOP)
        assert until(lambda: state(solver)[0] == "Z")
        process.send_signal(signal.SIGCONT)
        assert process.wait(60) == 3


def die(number, words=b""):
    def worker(_):
        faulthandler.disable()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.write(2, words)
        if number is not None:
            signal.raise_signal(number)
        os._exit(7)

    return sat.race([worker], Monitor())


@pytest.mark.parametrize(
    "number, words, cause",
    [
        (signal.SIGSEGV, b"", "died of SIGSEGV"),
        (signal.SIGABRT, b"fatal error\n", "died of SIGABRT.*: fatal error$"),
        (signal.SIGTERM, b"", "died of SIGTERM"),
        (signal.SIGKILL, b"", "died of SIGKILL"),
        (None, b"", "ended with exit code 7"),
    ],
)
def test_a_crash_is_named(monkeypatch, number, words, cause):
    monkeypatch.setattr(sat, "kills_for_memory", lambda: 0)
    with pytest.raises(dqrat.Error, match=cause):
        die(number, words)


def test_a_death_for_lack_of_memory(monkeypatch):
    with pytest.raises(MemoryError):
        sat.race([lambda _: bytes(1 << 60)], Monitor())
    with pytest.raises(MemoryError):
        die(signal.SIGABRT, b"terminate called after throwing an instance of 'std::bad_alloc'\n")
    monkeypatch.setattr(sat, "kills_for_memory", iter([0, 1]).__next__)
    with pytest.raises(MemoryError):
        die(signal.SIGKILL)


@pytest.mark.parametrize(
    "text, room",
    [
        (pigeonhole(6), 999),  # too little for the solver's proof
        (formula(f"a {' '.join(map(str, range(1, 99)))}; {' '.join(map(str, range(1, 99)))}"), 999),
        (pigeonhole(2), 0),
    ],
)
def test_a_full_temporary_folder(files, tmp_path, text, room):
    done = run(
        *("refute", *files(text), "-o", "-"),
        env={**os.environ, "TMPDIR": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 2
    assert "cannot write to the temporary folder" in done.err
    assert str(tmp_path) in done.err


def test_a_solver_without_a_file_for_its_proof(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(dqrat.Error, match=r"temporary folder .*gone: No such file"):
        sat.race([lambda _: refutation([[1], [-1]])], Monitor())
