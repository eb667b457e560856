"""The signals and the standard streams of a process that runs a command."""

from __future__ import annotations

import contextlib
import io
import signal
import sys
import time
from collections.abc import Iterator
from typing import Any, Self

from dqrat.errors import Error
from dqrat.io.channel import Channel
from dqrat.monitor import Monitor

GRACE = 0.5  # seconds that a slow reader gets, after the limit, to take the report
CLEAN_UP = 2  # seconds in which a further signal is ignored: a hang-up often comes twice
PASSED_ON = (signal.SIGHUP, signal.SIGQUIT, signal.SIGXCPU)


class Signals:
    """In `with`, a caught signal unwinds the command as Ctrl-C does.

    One of `PASSED_ON` then ends the process, so that the caller sees what did.
    """

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self.previous: dict[int, Any] = {}
        self.received: int | None = None
        self.ignore_until = 0.0

    def __enter__(self) -> Self:
        self.catch(signal.SIGINT)
        return self

    def protect_files(self) -> None:
        self.catch(signal.SIGTERM, *PASSED_ON)

    def catch(self, *numbers: int) -> None:
        for number in numbers:
            # nohup and background jobs ignore signals on purpose.
            if number not in self.previous and signal.getsignal(number) != signal.SIG_IGN:
                self.previous[number] = signal.signal(number, self.handle)

    def handle(self, number: int, _: object) -> None:
        if time.monotonic() >= self.ignore_until:
            self.received, self.ignore_until = number, time.monotonic() + CLEAN_UP
            self.monitor.interrupted = True
            raise KeyboardInterrupt

    def __exit__(self, *_: object) -> None:
        for number, handler in self.previous.items():
            signal.signal(number, handler)
        if self.received in PASSED_ON:
            signal.raise_signal(self.received)


@contextlib.contextmanager
def limited_streams() -> Iterator[None]:
    """Let `print` give up on a reader that takes nothing, on whichever thread it runs."""
    originals = sys.stdout, sys.stderr
    streams = sys.stdout, sys.stderr = limited(sys.stdout), limited(sys.stderr)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = originals
        for stream in set(streams).difference(originals):
            with contextlib.suppress(OSError, Error, KeyboardInterrupt):  # the exit code is settled
                stream.close()


def limited(stream: Any) -> Any:
    try:
        channel: Any = Channel(stream.fileno(), grace=GRACE)
    except (AttributeError, OSError):  # closed, or replaced by a caller
        return stream
    stream.flush()
    return io.TextIOWrapper(
        channel,
        stream.encoding,
        "backslashreplace",
        line_buffering=getattr(stream, "line_buffering", False),
        write_through=getattr(stream, "write_through", False),
    )
