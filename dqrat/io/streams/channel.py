"""Writing to a descriptor, with waits that end at the time limit or an interruption."""

import contextlib
import io
import os
import select
import stat
import time
from typing import Any

from dqrat.runtime.monitor import POLL_INTERVAL, Monitor


class Channel(io.RawIOBase):
    """A raw file whose `write` takes all of its data. After a failure, every write fails alike.

    Other processes share the descriptor, so it is not made non-blocking. A pipe is instead polled,
    and then given at most PIPE_BUF bytes, which cannot block. `grace` is how many seconds a reader
    may still take after the time limit. An `owned` descriptor is closed with the channel.
    """

    def __init__(self, descriptor: int, *, owned: bool = False, grace: float = 0) -> None:
        self.to_close = [descriptor] if owned else []
        self.descriptor = self.outlet = descriptor
        self.monitor, self.grace = Monitor(), grace
        self.overdue_since: float | None = None
        self.failure: BaseException | None = None
        self.may_block = not stat.S_ISREG(os.fstat(descriptor).st_mode)
        if os.isatty(descriptor):
            self.reopen_terminal()

    def reopen_terminal(self) -> None:
        """Open a non-blocking descriptor of our own on the terminal.

        A terminal that polls as ready may have room for just one byte, and a longer write would
        then block past the time limit.
        """
        with contextlib.suppress(OSError):
            name = os.ttyname(self.descriptor)
            if os.path.basename(name) != "ptmx":  # opening that would make a new terminal
                self.outlet = os.open(name, os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY)
                self.to_close.append(self.outlet)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self.descriptor

    def isatty(self) -> bool:
        return os.isatty(self.descriptor)

    def write(self, data: Any, /) -> int:
        if self.failure is not None:
            raise self.failure
        rest = memoryview(data)
        try:
            while rest:
                if self.may_block:
                    self.wait()
                with contextlib.suppress(BlockingIOError):
                    piece = rest[: select.PIPE_BUF] if self.may_block else rest
                    rest = rest[os.write(self.outlet, piece) :]
        except BaseException as failure:
            self.failure = failure
            raise
        return len(data)

    def wait(self) -> None:
        poll = select.poll()
        poll.register(self.outlet, select.POLLOUT)
        patience = 0.0
        while not poll.poll(1000 * patience):
            patience = POLL_INTERVAL
            if self.monitor.is_over():
                self.overdue_since = self.overdue_since or time.monotonic()
                if time.monotonic() - self.overdue_since >= self.grace:
                    self.monitor.check()

    def close(self) -> None:
        super().close()
        while self.to_close:
            os.close(self.to_close.pop())
