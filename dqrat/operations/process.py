"""A process that runs one command: its monitor, its signals and its standard streams."""

import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import Any

from dqrat.errors import Error, printable
from dqrat.io.streams.channel import Channel
from dqrat.result import Result
from dqrat.runtime.limits import with_costs
from dqrat.runtime.monitor import Monitor
from dqrat.runtime.signals import Signals

GRACE = 0.5  # seconds that a slow reader gets, after the limit, to take the report


class Process:
    """The monitor, signals and standard streams of a process that runs a single command."""

    def __init__(self) -> None:
        self.monitor = Monitor(ends_process=True)
        self.signals = Signals(self.monitor)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        with self.monitor.in_force(), self.signals, limited_streams():
            yield

    def set_time_limit(self, seconds: float | None) -> None:
        """Let the time limit hold for the printing of the report too."""
        self.monitor.seconds = seconds

    def is_standard_output(self, path: str) -> bool:
        from dqrat.io.streams.targets import is_standard_output

        return is_standard_output(path)

    def prepare_to_write(self, path: str) -> None:
        from dqrat.io.streams.targets import named_descriptor

        self.signals.protect_files()
        descriptor = None if path == "-" else named_descriptor(path)
        if descriptor is not None and not is_inherited(descriptor):
            raise Error(f"cannot write {printable(path)}: descriptor {descriptor} is not open")

    def failure(self, error: Error, formula: str | None, proof: str | None) -> Result:
        """An error as a result, which is how a command reports it."""
        return with_costs(Result(status="error", message=str(error)), self.monitor, formula, proof)


def is_inherited(descriptor: int) -> bool:
    """Whether the caller opened the descriptor. The ones that we open are not inheritable."""
    try:
        return os.get_inheritable(descriptor)
    except OSError:
        return False


@contextlib.contextmanager
def limited_streams() -> Iterator[None]:
    """Make `print` heed the time limit and Ctrl-C, on any thread, when nobody reads its output."""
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
