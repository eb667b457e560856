"""Run another program so that nothing that it starts can outlive it, or us.

The program's parent is a *supervisor*: a `Child` that only waits. Linux hands the supervisor every
orphan among the program's descendants, even one that has left the process group. The supervisor
kills them all when the program ends, when the time is up, and when we close it or die.
"""

import contextlib
import fcntl
import os
import resource
import signal
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Self

from dqrat.runtime import children
from dqrat.runtime.monitor import POLL_INTERVAL, Monitor

LARGEST_FILE = 1 << 30  # bytes: a `RepeatedProgram` that prints without end must not fill the disk


class Program(children.Child):
    """A program that runs until `close`, or the end of a `with` block, at the latest.

    `descriptors` maps each descriptor that the program gets to the one of ours that it copies.
    With `own_session`, signals from the terminal do not reach the program.
    """

    stop_signal = signal.SIGUSR1  # not SIGKILL: the supervisor must first end its descendants
    ending_signals = (signal.SIGALRM, stop_signal)
    is_ending = False  # the supervisor has got one of those

    def __init__(
        self,
        title: str,
        command: list[str],
        descriptors: Mapping[int, int],
        own_session: bool = False,
    ) -> None:
        self.command, self.descriptors, self.own_session = command, descriptors, own_session
        self.monitor = Monitor()
        with contextlib.ExitStack() as on_failure:
            with children.signals_held():
                super().__init__(self.supervise, self.monitor, title)
                on_failure.callback(self.close)
            self.next_report(self.monitor)  # the program has started
            on_failure.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def has_ended(self) -> bool:
        return self.pipe.poll()

    def exit_code(self, monitor: Monitor) -> int:
        """Wait until the program and all that it started have ended. A crash raises an error."""
        code: int = self.next_report(monitor)
        if code < 0:
            monitor.check()  # the supervisor may have killed it for the time limit
            raise children.exit_error(self.title, code, b"", self.earlier_kills)
        return code

    def next_report(self, monitor: Monitor) -> Any:
        while not self.pipe.poll(POLL_INTERVAL):
            monitor.pulse()
        kind, value = self.receive(monitor)
        if kind == "failure":
            raise value
        return value

    # The methods below run in the supervisor.

    def set_up_signals(self) -> None:
        """Leave every signal blocked, so that none ends the supervisor before the program."""
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, exit codes are lost

    def supervise(self, report: children.Report) -> int | None:
        """Run the program, and return its exit code, or the negated signal that killed it."""
        copies = self.take_over()
        try:
            program = self.spawn(copies)
            # The reader of a pipe sees no end of file as long as we hold its other end.
            close_all_but(self.their_pipe.fileno())
            report(program)
            return self.wait_for(program, children.LONGEST_ALARM)
        finally:
            kill_descendants()

    def take_over(self) -> dict[int, int]:
        """Adopt orphans, and keep only the program's descriptors. Returns copies of those."""
        children.prctl(children.PR_SET_CHILD_SUBREAPER, 1)
        # One descriptor's target may be another's source, so all first move out of the way.
        above = max(self.descriptors) + 1
        try:
            copies = {
                target: fcntl.fcntl(source, fcntl.F_DUPFD_CLOEXEC, above)
                for target, source in self.descriptors.items()
            }
        except OSError as error:
            raise children.failure_to_start(self.title, error) from None
        close_all_but(self.their_pipe.fileno(), 2, *copies.values())
        return copies

    def spawn(self, copies: dict[int, int]) -> int:
        try:
            return os.posix_spawnp(
                self.command[0],
                self.command,
                os.environ,
                file_actions=[(os.POSIX_SPAWN_DUP2, copy, to) for to, copy in copies.items()],
                setsid=self.own_session,
                setsigmask=(),
                setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these
            )
        except OSError as error:
            raise children.failure_to_start(self.title, error) from None

    def wait_for(self, program: int, seconds: float) -> int | None:
        """The program's exit code, or None if it still runs after so many seconds."""
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            received = signal.sigtimedwait({signal.SIGCHLD, *self.ending_signals}, left)
            if received is not None and received.si_signo != signal.SIGCHLD:
                os.kill(program, signal.SIGKILL)
                self.is_ending = True
            while (ended := os.waitpid(-1, os.WNOHANG))[0] != 0:
                if ended[0] == program:
                    return os.waitstatus_to_exitcode(ended[1])
        return None


class RepeatedProgram(Program):
    """A program that runs anew at each `start`, for at most `limit` seconds each time.

    One supervisor serves all runs, since forking Python takes longer than a small program does.
    """

    start_signal = signal.SIGUSR2

    def __init__(
        self, title: str, command: list[str], descriptors: Mapping[int, int], limit: float
    ) -> None:
        self.limit = min(limit, children.LONGEST_ALARM)
        super().__init__(title, command, descriptors, own_session=True)

    def start(self) -> None:
        os.kill(self.pid, self.start_signal)

    def outcome(self, monitor: Monitor) -> tuple[int | None, float]:
        """Wait for the run's end. Returns its exit code, or None at its limit, and its seconds."""
        outcome: tuple[int | None, float] = self.next_report(monitor)
        monitor.pulse()  # the supervisor may have killed it for the command's time limit
        return outcome

    def supervise(self, report: Callable[[Any], None]) -> None:
        copies = self.take_over()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # or each crash would leave a file
        with contextlib.suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_FSIZE, (LARGEST_FILE, LARGEST_FILE))
        report(None)
        awaited = {self.start_signal, *self.ending_signals}
        while not self.is_ending and signal.sigwait(awaited) == self.start_signal:
            started = time.monotonic()
            try:
                code = self.wait_for(self.spawn(copies), self.limit)
            finally:
                kill_descendants()
            report((code, min(time.monotonic() - started, self.limit)))


def close_all_but(*kept: int) -> None:
    for descriptor in set(map(int, os.listdir("/dev/fd"))).difference(kept):
        with contextlib.suppress(OSError):  # the listing includes its own descriptor
            os.close(descriptor)


def kill_descendants() -> None:
    """Kill this process's children. Their own children then become ours, and are killed in turn."""
    with contextlib.suppress(ChildProcessError):  # no child is left
        while True:
            if os.waitpid(-1, os.WNOHANG)[0] != 0:
                continue
            killed = [pid for pid in own_children() if kill(pid)]
            if not killed:  # the rest belong to another user
                return
            for pid in killed:
                os.waitpid(pid, 0)


def kill(pid: int) -> bool:
    try:
        os.kill(pid, signal.SIGKILL)
    except PermissionError:
        return False
    return True


def own_children() -> Iterator[int]:
    for name in filter(str.isdigit, os.listdir("/proc")):
        with contextlib.suppress(OSError), open(f"/proc/{name}/stat", "rb") as file:
            if int(file.read().rpartition(b")")[2].split()[1]) == os.getpid():
                yield int(name)
