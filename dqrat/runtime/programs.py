"""Run another program so that nothing that it starts can outlive it, or us.

The program's parent is a *supervisor*: a `Child` that only waits. Linux hands the supervisor every
orphan among the program's descendants, even one that has left the process group. The supervisor
kills them all when the program ends, when the time is up, and when we close it or die.
"""

import contextlib
import fcntl
import os
import signal
from collections.abc import Iterator, Mapping
from typing import Self

from dqrat.runtime import children
from dqrat.runtime.monitor import POLL_INTERVAL, Monitor


class Program(children.Child):
    """A program that runs until `close`, or the end of a `with` block, at the latest.

    `descriptors` maps each descriptor that the program gets to the one of ours that it copies.
    With `own_session`, signals from the terminal do not reach the program.
    """

    stop_signal = signal.SIGUSR1  # not SIGKILL: the supervisor must first end its descendants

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
        code = self.next_report(monitor)
        if code < 0:
            monitor.check()  # the supervisor may have killed it for the time limit
            raise children.exit_error(self.title, code, b"", self.earlier_kills)
        return code

    def next_report(self, monitor: Monitor) -> int:
        while not self.pipe.poll(POLL_INTERVAL):
            monitor.pulse()
        kind, value = self.receive(monitor)
        if kind == "failure":
            raise value
        return int(value)

    # The methods below run in the supervisor.

    def set_up_signals(self) -> None:
        """Leave every signal blocked, so that none ends the supervisor before the program."""
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, exit codes are lost

    def supervise(self, report: children.Report) -> int:
        """Run the program, and return its exit code, or the negated signal that killed it."""
        children.prctl(children.PR_SET_CHILD_SUBREAPER, 1)
        program = self.spawn()
        try:
            # The reader of a pipe sees no end of file as long as we hold its other end.
            close_all_but(self.their_pipe.fileno())
            report(program)
            while True:
                received = signal.sigwait({signal.SIGCHLD, signal.SIGALRM, self.stop_signal})
                if received != signal.SIGCHLD:
                    os.kill(program, signal.SIGKILL)
                while (ended := os.waitpid(-1, os.WNOHANG))[0] != 0:
                    if ended[0] == program:
                        return os.waitstatus_to_exitcode(ended[1])
        finally:
            kill_descendants()

    def spawn(self) -> int:
        try:
            # One descriptor's target may be another's source, so all first move out of the way.
            above = max(self.descriptors) + 1
            copies = [
                (os.POSIX_SPAWN_DUP2, fcntl.fcntl(source, fcntl.F_DUPFD_CLOEXEC, above), target)
                for target, source in self.descriptors.items()
            ]
            close_all_but(self.their_pipe.fileno(), 2, *(copy for _, copy, _ in copies))
            return os.posix_spawnp(
                self.command[0],
                self.command,
                os.environ,
                file_actions=copies,
                setsid=self.own_session,
                setsigmask=(),
                setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),  # Python ignores these
            )
        except OSError as error:
            raise children.failure_to_start(self.title, error) from None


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
