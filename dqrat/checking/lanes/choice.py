"""Choose between the lanes and the kernel's watched literals, stretch by stretch.

Each method is timed whenever it runs, and the one that last took less time for a lemma runs next.
Now and then the other gets a trial. The choice cannot change a result.
"""

from __future__ import annotations

import math
import os
import sys
from importlib import import_module
from time import thread_time
from typing import TYPE_CHECKING, Any

from dqrat.checking.lanes.window import Window, supported_vectors
from dqrat.compiled import VECTORS
from dqrat.errors import Error

if TYPE_CHECKING:
    from dqrat.checking.replay import Replay
    from dqrat.io.records.batch import Batch

PATIENCE = 16  # a trial comes once the work since the last has taken this many times its cost
WINDOW = 8192  # lemmas, at least: starting and ending a window cost about as much as 1000 do
WATCHED = 256  # lemmas in the shortest stretch with watched literals
SETUP = 4e-9  # seconds for each word of the live clauses, to start a window
DEBUG = os.environ.get("DEBUG")


def setting() -> tuple[str | None, bool]:
    """The vectors to use, if any, and whether to use them for every stretch."""
    value = os.environ.get("DQRAT_LANES", "")
    name, always = value.removesuffix(",always"), value.endswith(",always")
    if value == "off":
        return None, False
    if name and name not in VECTORS:
        raise Error(f"DQRAT_LANES must be off or one of {', '.join(VECTORS)}, not {value!r}")
    if name and name not in supported_vectors():
        raise Error(f"DQRAT_LANES asks for {name}, which this processor does not have")
    return name or supported_vectors()[0], always


class Chooser:
    """Takes one replay through batches of steps."""

    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self.vectors, self.always = setting() if replay.judges_lemmas() else (None, False)
        self.window: Any = None
        self.sweeper: Any = None
        self.watch_rate, self.lane_rate = 0.0, math.inf  # seconds for a lemma, when last measured
        self.in_lanes = False
        self.streak = 0.0  # seconds since the method changed
        self.stretches = 0  # since the method changed
        self.loss = 0.0  # seconds that the last trial of the lanes lost

    def run(self, batch: Batch) -> None:
        start = 0
        while start < len(batch) and not self.replay.stopped:
            if self.vectors is None:
                start = self.replay.take_steps(batch, start, sys.maxsize)
                continue
            in_lanes = self.always or self.prefers_lanes(self.replay.lemmas_in(batch, start))
            if in_lanes != self.in_lanes:
                self.in_lanes, self.streak, self.stretches = in_lanes, 0.0, 0
            lemmas, began = self.replay.lemmas, thread_time()
            start = self.use_lanes(batch, start) if in_lanes else self.use_watches(batch, start)
            self.note(self.replay.lemmas - lemmas, thread_time() - began)
            if DEBUG:
                n = self.replay.lemmas - lemmas
                print(
                    "L" if in_lanes else "w", n, f"{(thread_time() - began) * 1e6 / max(n, 1):.1f}",
                    self.replay.live_words(), self.replay.lanes_implied, file=sys.stderr,
                )

    def window_size(self) -> int:
        return max(WINDOW, self.replay.live_words() // 32)

    def prefers_lanes(self, available: int) -> bool:
        setup = SETUP * self.replay.live_words()
        if min(available, self.window_size()) * self.watch_rate < 4 * setup + 5e-4:
            return False
        if self.in_lanes:
            trial = 2 * WATCHED * self.watch_rate
            return self.lane_rate < self.watch_rate and self.streak < 4 * PATIENCE * trial
        if self.stretches < 2:
            return False
        return self.lane_rate < self.watch_rate or self.streak > PATIENCE * max(setup, self.loss)

    def use_watches(self, batch: Batch, start: int) -> int:
        return self.replay.take_steps(batch, start, WATCHED << min(self.stretches // 2, 3))

    def use_lanes(self, batch: Batch, start: int) -> int:
        if self.sweeper is None:
            self.window = Window(self.replay.kernel, self.replay.ignore_deletions)
            self.sweeper = import_module(f"dqrat._sweeps_{self.vectors}").Sweeper(self.window)
        self.replay.read_ahead(batch, start, 2 * self.window_size(), self.window)
        if self.always:
            steps = self.sweeper.run(math.inf, 0)
        else:
            seconds = 2 * SETUP * self.replay.live_words() + 512 * self.watch_rate
            steps = self.sweeper.run(seconds, 1.25 * self.watch_rate)
        return self.replay.take_window(batch, start, start + max(steps, 1), self.window)

    def note(self, lemmas: int, seconds: float) -> None:
        self.streak, self.stretches = self.streak + seconds, self.stretches + 1
        if self.in_lanes:
            self.lane_rate = seconds / max(lemmas, 1)
            self.loss = seconds - lemmas * self.watch_rate
        elif lemmas >= WATCHED // 2:
            self.watch_rate = seconds / lemmas

    def wanted(self) -> int:
        """How many steps it would like to get at once."""
        if self.vectors is None or self.window_size() * self.watch_rate < (
            4 * SETUP * self.replay.live_words()
        ):
            return 0
        return 2 * self.window_size() * self.replay.jobs
