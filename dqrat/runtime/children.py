"""Child processes. Each one that the package starts is a `Child`, which ends when its parent does.

A function runs in a child if it may have to be killed, since PySAT's CaDiCaL cannot be interrupted.
`programs.py` runs other programs under such a child.
"""

import contextlib
import ctypes
import errno
import gc
import os
import resource
import signal
import sys
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, TypeVar

from dqrat.errors import Error, printable
from dqrat.runtime.monitor import POLL_INTERVAL, Monitor

T = TypeVar("T")
Report = Callable[[int], None]

LONGEST_ALARM = 10**8  # seconds
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36  # options of Linux's `prctl`
OUT_OF_MEMORY = (b"bad_alloc", b"allocate memory", b"MemoryError")  # in a dead child's stderr


def race(
    workers: list[Callable[[Report], T | None]],
    monitor: Monitor,
    endless: int = 0,
    title: str = "the SAT solver's process",
) -> T | None:
    """Run each worker in a process, and return the first result that is not None.

    A worker may call its argument with a count, which the progress bar shows. The last `endless`
    workers may never end, so they are killed once all the others have ended.
    """
    children: dict[Any, Child] = {}  # by their pipes
    failure: BaseException | None = None
    try:
        for worker in workers:
            with signals_held():
                child = Child(worker, monitor, title)
                children[child.pipe] = child
        waiting = dict.fromkeys(children, 0)
        awaited = list(children)[: len(children) - endless]
        while any(pipe in waiting for pipe in awaited):
            monitor.pulse(sum(waiting.values()))
            ready: list[Any] = wait(list(waiting), POLL_INTERVAL)
            for pipe in ready:
                kind, value = children[pipe].receive(monitor)
                if kind == "progress":
                    waiting[pipe] = value
                    continue
                del waiting[pipe]
                if kind == "failure":
                    failure = value
                elif value is not None:
                    return value  # type: ignore[no-any-return]
    finally:
        for child in children.values():
            child.close()
    if failure is not None:
        raise failure
    return None


@contextlib.contextmanager
def signals_held() -> Iterator[None]:
    """A child that is started in here gets no signal until it has set up its own handling."""
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


class Child:
    """A worker's process. It stays in our process group, so that Ctrl-Z stops it too.

    It is forked directly, since `multiprocessing` forbids a pool's workers to have children.
    """

    stop_signal = signal.SIGKILL  # the child gets it from `close`, and when its parent dies

    def __init__(self, worker: Callable[[Report], object], monitor: Monitor, title: str) -> None:
        self.title, self.earlier_kills = title, kills_for_memory()
        self.code: int | None = None
        try:
            self.pipe, self.their_pipe = Pipe(duplex=False)
            self.stderr, their_stderr = Pipe(duplex=False)
            os.set_blocking(self.stderr.fileno(), False)
            os.set_blocking(their_stderr.fileno(), False)
            with self.their_pipe, their_stderr:
                parent, self.pid = os.getpid(), os.fork()
                if self.pid == 0:
                    try:
                        prctl(PR_SET_PDEATHSIG, self.stop_signal)
                        if os.getppid() == parent:  # or else the parent has died already
                            self.serve(worker, their_stderr, monitor)
                    finally:
                        os._exit(1)
        except OSError as error:
            raise failure_to_start(title, error) from None

    def serve(
        self, worker: Callable[[Report], object], stderr: Connection, monitor: Monitor
    ) -> None:
        """The child's side: run the worker, and send its result or its failure."""
        send = self.their_pipe.send
        os.dup2(stderr.fileno(), 2)
        sys.stderr = sys.__stderr__
        gc.freeze()  # a worker makes millions of clauses, and frequent collections would scan them
        gc.set_threshold(200_000)
        self.set_up_signals()
        if (seconds := monitor.remaining()) < LONGEST_ALARM:  # rings even if the parent is stopped
            signal.setitimer(signal.ITIMER_REAL, max(seconds, 0) + 0.1)
        try:
            send(("result", worker(lambda count: send(("progress", count)))))
        except MemoryError:
            os._exit(errno.ENOMEM)  # there may be no room for a message
        except Exception as error:
            send(("failure", error))

    def set_up_signals(self) -> None:
        for number in signal.valid_signals():
            if number == signal.SIGALRM or callable(signal.getsignal(number)):
                signal.signal(number, signal.SIG_DFL)  # Python's handlers do not run in the solver
        signal.pthread_sigmask(signal.SIG_SETMASK, {signal.SIGINT})  # Ctrl-C is for the parent

    def receive(self, monitor: Monitor) -> tuple[str, Any]:
        """The child's next message: "progress", "result" or "failure", with its value."""
        try:
            kind, value = self.pipe.recv()
        except (EOFError, OSError):  # it died, perhaps in the middle of a message
            monitor.check()
            return "failure", self.cause_of_death()
        return kind, value

    def wait(self) -> int:
        if self.code is None:
            self.code = 0
            with contextlib.suppress(ChildProcessError):  # the caller ignores SIGCHLD
                self.code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return self.code

    def cause_of_death(self) -> Exception:
        code, words = self.wait(), b""
        with contextlib.suppress(BlockingIOError):
            words = os.read(self.stderr.fileno(), 1 << 16).strip()
        return exit_error(self.title, code, words, self.earlier_kills)

    def close(self) -> None:
        if self.code is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(self.pid, self.stop_signal)
                os.kill(self.pid, signal.SIGCONT)  # it may be suspended
            self.wait()
        self.pipe.close()
        self.stderr.close()


def failure_to_start(title: str, error: OSError) -> Exception:
    if error.errno == errno.ENOMEM:
        return MemoryError()
    return Error(f"cannot start {title}: {error.strerror}")


def exit_error(title: str, code: int, words: bytes, earlier_kills: int | None) -> Exception:
    """The error for a child that ended without a result. `words` is its standard error."""
    if code == errno.ENOMEM or any(sign in words for sign in OUT_OF_MEMORY):
        return MemoryError()
    if code == -signal.SIGKILL:
        kills = kills_for_memory()
        if kills is None or kills != earlier_kills:
            return MemoryError()
    how = f"ended with exit code {code}" if code >= 0 else f"died of {signal_name(-code)}"
    if words:
        how += f": {printable(words.splitlines()[-1][:200])}"
    if (code > 0 or -code in (signal.SIGSEGV, signal.SIGABRT)) and is_memory_capped():
        how += "; the limit on its memory may be the cause"
    return Error(f"{title} {how}")


def prctl(option: int, value: int) -> None:
    """Change a setting of this process. Only Linux has these."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value))


def signal_name(number: int) -> str:
    name = next((known.name for known in signal.Signals if known == number), f"signal {number}")
    return f"{name} ({signal.strsignal(number)})"


def kills_for_memory() -> int | None:
    """How many processes the system has killed for lack of memory, if it tells."""
    with contextlib.suppress(OSError), open("/proc/vmstat") as file:
        for line in file:
            if line.startswith("oom_kill "):
                return int(line.split()[1])
    return None


def is_memory_capped() -> bool:
    limits = (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    return any(resource.getrlimit(limit)[0] != resource.RLIM_INFINITY for limit in limits)
