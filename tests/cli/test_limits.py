"""The time limit and Ctrl-C hold while an output blocks, and over the solver's processes."""

import fcntl
import io
import os
import pty
import resource
import select
import signal

import pytest

import dqrat
from dqrat.errors import TimeLimitError
from dqrat.io.streams.output import Output
from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aig import Aig
from tests.support import ROOT, formula, run, started, unsanitized, until

CROSSED = [ROOT / f"examples/crossed.{suffix}" for suffix in ("dqdimacs", "dqrat")]
LONG = ["generate", "kbkf", 3000]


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


@unsanitized
@pytest.mark.parametrize("stack", [8 << 20, 4 << 30])
@pytest.mark.parametrize("flags", [["-j", 8], ["-j", 64], ["-j", 8, "--backward"], ["--audit"]])
def test_the_memory_limit_does_not_count_unused_stacks(files, flags, stack):
    def set_stack():
        hard = resource.getrlimit(resource.RLIMIT_STACK)[1]
        resource.setrlimit(resource.RLIMIT_STACK, (stack if hard < 0 else min(stack, hard), hard))

    paths = files(formula("1 2; 1 -2; -1 2; -1 -2"), "1 0\n")
    assert run("check", *paths, "--memory", "64M", *flags, preexec_fn=set_stack).returncode == 0


@unsanitized
def test_solve_has_a_memory_limit(files):
    large, small = files(formula(";".join(f"{v} -1" for v in range(2, 10**6))), formula("1; -1"))
    codes = [run("solve", path, "--memory", "64M").returncode for path in (large, small)]
    assert codes == [3, 20]


@pytest.mark.parametrize("room", [0, 100])
def test_a_full_temporary_folder_is_named(room):
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    paths = ROOT / "examples/paper/example-2.dqdimacs", ROOT / "examples/paper/example-3.dqrat"
    done = run("check", paths[0], "--audit", stdin=paths[1].read_bytes(), preexec_fn=fill)
    assert (done.returncode, "the temporary folder" in done.err) == (2, True)
