"""Choose between the lanes and the kernel's watched literals, by the work that each does.

The watches' cost for a lemma varies a hundredfold within a proof, and that of the lanes much less.
So the watches lead. Once they have done more work than the lanes would have, by what it costs to
start these, the lanes take a turn. Then the watches lead again, and if they soon fall behind
again, the next turn is longer. All work is counted in the propagator's ticks.

The choice cannot change a result.
"""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from time import thread_time
from typing import TYPE_CHECKING, Any

from dqrat.checking.lanes.window import Window, supported_vectors
from dqrat.compiled import VECTORS
from dqrat.errors import Error

if TYPE_CHECKING:
    from dqrat.checking.replay import Replay
    from dqrat.io.records.batch import Batch

SETUP_PER_WORD = 3  # ticks to open a window, for each word of the live clauses
LEAST_SETUP = 200_000  # ticks: the lanes are half idle at the start and the end of a window
LEAST_RATE = 60  # ticks for a lemma, to read it and to give it a lane
WINDOW = 12_000  # lemmas: a longer window gains little, and needs more of the proof in memory
PATIENCE = 16  # trying one method may cost the other this part of its work
DEBUG = os.environ.get("DEBUG")


def setting() -> tuple[str | None, bool]:
    """The vectors to use, if any, and whether to use them whatever they cost."""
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
    """Takes a replay through its batches. `upcoming` gives the later ones that have been read."""

    def __init__(self, replay: Replay, upcoming: Callable[[], Iterable[Batch]] = tuple) -> None:
        self.replay, self.upcoming = replay, upcoming
        self.vectors, self.always = setting() if replay.judges_lemmas() else (None, False)
        self.sweeper: Any = None
        self.lane_rate = 0.0  # ticks for a lemma, in the last window
        self.excess = 0.0  # ticks that the watches have lately taken beyond the lanes' rate
        self.watch_ticks = self.watch_lemmas = 0  # while that excess grew
        self.turn = self.left = 0  # lemmas of the lanes' turn, and how many are still to come
        self.turn_ticks = 0.0

    def run(self, batch: Batch) -> None:
        replay, start = self.replay, 0
        if self.vectors is None:
            replay.run(batch)
            return
        while start < len(batch) and not replay.stopped:
            if (self.left > 0 or self.always) and replay.is_own() and not replay.in_window():
                self.open_window(batch, start)
            in_window, ticks, lemmas = replay.in_window(), replay.ticks(), replay.lemmas
            t = thread_time()
            start = replay.take_stretch(batch, start, LEAST_SETUP)
            ticks, lemmas = replay.ticks() - ticks, replay.lemmas - lemmas
            if in_window:
                self.note_lanes(ticks, lemmas)
            elif lemmas:
                if DEBUG:
                    print("w", lemmas, ticks, thread_time() - t, file=sys.stderr)
                self.note_watches(ticks, lemmas)

    def setup(self) -> int:
        return LEAST_SETUP + SETUP_PER_WORD * self.replay.live_words()

    def least_rate(self) -> float:
        """Most lemmas need a sweep over all clauses, which a vector's lanes share."""
        assert self.vectors is not None
        return LEAST_RATE + self.replay.live_words() / (16 * VECTORS[self.vectors])

    def longest_window(self) -> int:
        return max(WINDOW, self.replay.live_words() // 64)

    def steps_wanted(self) -> int:
        """How many steps it is worth reading ahead."""
        return 2 * self.longest_window() if self.turn or self.excess > LEAST_SETUP / 2 else 0

    def note_watches(self, ticks: int, lemmas: int) -> None:
        # A rate that was measured long ago says little, so it decays and the lanes get a new trial.
        self.lane_rate *= 0.5 ** (ticks / (PATIENCE * (self.turn_ticks + self.setup())))
        rate = max(self.lane_rate, self.least_rate())
        self.excess += ticks - lemmas * rate
        self.watch_ticks, self.watch_lemmas = self.watch_ticks + ticks, self.watch_lemmas + lemmas
        if self.excess <= 0:
            self.excess = self.turn = self.watch_ticks = self.watch_lemmas = 0
        elif self.excess > self.setup() + (self.turn > 0) * self.turn_ticks / (4 * PATIENCE):
            growth = min(4, self.watch_ticks / (self.watch_lemmas * rate))
            self.turn = self.left = int(max(growth * self.turn, 1024, 2 * self.setup() / rate))
            self.turn_ticks = 0

    def open_window(self, batch: Batch, start: int) -> None:
        if self.sweeper is None:
            self.window = Window(self.replay.kernel, self.replay.ignore_deletions)
            self.sweeper = import_module(f"dqrat._sweeps_{self.vectors}").Sweeper(self.window)
        longest = self.longest_window()
        lemmas = longest if self.always or self.left > 1.5 * longest else self.left
        t0 = thread_time()
        self.replay.read_ahead(self.window, [batch, *self.upcoming()], start, lemmas)
        # The lanes give up if they prove much slower than the watches were.
        rate = math.inf if self.always else self.watch_ticks / self.watch_lemmas
        t1 = thread_time()
        ticks = 0.7 * self.sweeper.run(self.setup() + 1024 * rate, rate / 0.7)
        self.turn_ticks += ticks
        if DEBUG:
            print(
                "L",
                self.window.size(),
                ticks / .7,
                thread_time() - t1,
                self.replay.live_words(),
                t1 - t0,
                file=sys.stderr,
            )
        self.replay.follow(self.window)

    def note_lanes(self, ticks: int, lemmas: int) -> None:
        """The kernel has taken steps of a window. Its own tests count against the lanes."""
        self.turn_ticks += ticks + LEAST_RATE * lemmas
        self.left -= lemmas
        if self.replay.in_window() or self.always:
            return
        self.lane_rate = self.turn_ticks / max(self.turn - self.left, 1)
        expected = (self.turn - self.left) * self.watch_ticks / self.watch_lemmas
        if self.turn_ticks > expected + self.setup():
            self.left = self.turn = 0
        if self.left < 256:
            self.left = self.excess = self.watch_ticks = self.watch_lemmas = 0
        else:
            self.turn_ticks += self.setup()
