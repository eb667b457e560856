"""The time limit and the progress bar of one command."""

from __future__ import annotations

import sys
import time
from typing import Any

from dqrat.errors import TimeLimitError


class Monitor:
    """Long work calls `pulse` many times a second."""

    def __init__(self, seconds: float | None = None, show_progress: bool = False) -> None:
        self.seconds = seconds
        self.started = time.monotonic()
        self.visible = show_progress and sys.stderr is not None and sys.stderr.isatty()
        self.bar: Any = None
        self.stage("", None)

    def stage(self, title: str, total: int | None, unit: str = "B") -> None:
        """Begin a part of the work, with a bar of its own."""
        self.close()
        self.title, self.total, self.unit, self.done = title, total, unit, 0

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def pulse(self, done: int | None = None) -> None:
        elapsed = self.elapsed()
        if self.seconds is not None and elapsed >= self.seconds:
            raise TimeLimitError(f"the time limit of {self.seconds:g} s was reached")
        if done is not None:
            self.done = done
        if self.visible and elapsed > 0.3:  # a short run is spared the import
            if self.bar is None:
                from tqdm import tqdm

                self.bar = tqdm(
                    desc=self.title,
                    total=self.total,
                    initial=self.done,
                    unit=self.unit,
                    unit_scale=True,
                    leave=False,
                    miniters=0,
                )
            self.bar.update(self.done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
            self.bar = None
