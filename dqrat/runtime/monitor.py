"""The time limit and the progress bar of one command."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from dqrat.errors import TimeLimitError

T = TypeVar("T")
POLL_INTERVAL = 0.05  # seconds that a wait may last before the next look at the clock
STRIDE = 1024  # items of a quick loop between two looks at the clock
IN_FORCE: ContextVar[Monitor | None] = ContextVar("monitor", default=None)


class Monitor:
    """A time limit and a progress bar. Long work must call `pulse` many times a second.

    A monitor that is made while another is `in_force` heeds that one's limit too. So code that is
    not given a monitor, such as an output, can make one with `Monitor()` and still stop in time.
    """

    def __init__(
        self, seconds: float | None = None, show_progress: bool = False, ends_process: bool = False
    ) -> None:
        self.seconds, self.outer = seconds, IN_FORCE.get()
        self.ends_process = ends_process  # no memory needs to be given back after the work
        self.interrupted = False  # tells other threads of a signal, which only the main one sees
        self.started = time.monotonic()
        self.visible = show_progress and sys.stderr is not None and sys.stderr.isatty()
        self.bar: Any = None
        self.begin("", None)

    @contextmanager
    def in_force(self) -> Iterator[None]:
        token = IN_FORCE.set(self)
        try:
            yield
        finally:
            IN_FORCE.reset(token)

    def begin(self, title: str, total: int | None, unit: str = "B") -> None:
        """Begin a part of the work, with a bar of its own."""
        self.close()
        self.title, self.total, self.unit, self.done = title, total, unit, 0
        self.line: int | None = None

    @contextmanager
    def tracking(self, line: Callable[[], int]) -> Iterator[None]:
        """If the block is cut short, note the line of the proof that it had reached."""
        try:
            yield
        except BaseException:
            self.line = line() or None
            raise

    def progress(self) -> tuple[str, dict[str, Any] | None]:
        """How far the work got: a further line for a message, and the same as data."""
        if not self.title:
            return "", None
        unit = "bytes" if self.unit == "B" else self.unit.strip() or None
        words = f"\nit stopped in the stage '{self.title}'"
        if self.line is not None:
            words += f", at line {self.line} of the proof"
        if unit is not None:
            words += f", after {self.done}" + (f" of {self.total} " if self.total else " ") + unit
        data = {"stage": self.title, "line": self.line, "done": self.done, "total": self.total}
        return words, data | {"unit": unit}

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        """The seconds until the nearest limit: infinite without one, and 0 if interrupted."""
        if self.interrupted:
            return 0
        own = float("inf") if self.seconds is None else self.seconds - self.elapsed()
        return own if self.outer is None else min(own, self.outer.remaining())

    def is_over(self) -> bool:
        return self.remaining() <= 0

    def check(self) -> None:
        """Raise if the work must stop. It leaves the bar alone, so any thread may call it."""
        if self.interrupted:
            raise KeyboardInterrupt
        if self.seconds is not None and self.elapsed() >= self.seconds:
            raise TimeLimitError(f"the time limit of {self.seconds:g} s was reached")
        if self.outer is not None:
            self.outer.check()

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """Yield the items, and check the time limit once in every `STRIDE` of them."""
        for i, item in enumerate(items):
            if i % STRIDE == 0:
                self.check()
            yield item

    def pulse(self, done: int | None = None) -> None:
        self.check()
        if done is not None:
            self.done = done
        if self.visible and self.elapsed() > 0.3:  # a short run need not import tqdm
            if self.bar is None:
                from tqdm import tqdm

                # By default, tqdm starts a thread, whose stack a memory limit would count.
                self.bar = type("Bar", (tqdm,), {"monitor_interval": 0})(
                    desc=self.title,
                    total=self.total,
                    initial=self.done,
                    unit=self.unit,
                    unit_scale=self.unit == "B",
                    leave=False,
                    miniters=0,
                )
            self.bar.update(self.done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
            self.bar = None
