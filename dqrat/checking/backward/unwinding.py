"""Undo a proof from its refutation, and judge the steps that a later needed step relies on.

`kernel/rewind.py` says why that is sound.
"""

from functools import cache, partial

import cython
from cython import address, bint, cast, declare
from cython.cimports.dqrat.checking.backward.guides import Guides
from cython.cimports.dqrat.checking.backward.marking import Marking
from cython.cimports.dqrat.checking.lanes.window import STRETCH_TICKS
from cython.cimports.dqrat.checking.replay import Replay
from cython.cimports.dqrat.kernel.kinds import EXISTENTIAL, LEMMA, REDUCE
from cython.cimports.dqrat.kernel.rewind import Rewinder
from cython.cimports.dqrat.kernel.rules import Outcome
from cython.cimports.dqrat.kernel.steps import ChangeKind
from cython.cimports.dqrat.kernel.types import NONE
from cython.cimports.libcpp.atomic import memory_order_relaxed
from cython.cimports.libcpp.vector import vector

from dqrat.checking.lanes.choice import Chooser


class Unwinder:
    outcome: int
    counts: vector[int]

    def __init__(self, replay: Replay, marking: Marking, verbose: bool) -> None:
        self.replay, self.marking, self.verbose = replay, marking, verbose
        self.kernel = self.replay.kernel
        self.rewinder = Rewinder(self.kernel, marking)
        # One window serves for all turns, since a new one would have to read the whole arena.
        self.chooser = Chooser(self.kernel, cache(partial(Guides, self.kernel)))
        self.counts.resize(Outcome.FAULTS)

    def run(self) -> bool:
        """Go back to the start, or to a step to report. Returns whether it stopped at one."""
        stopped = declare(bint, False)
        while self.rewinder.position > 0 and not (stopped or self.kernel.is_halted()):
            # During the refutation's conflict, the top level is only half propagated.
            if not self.in_window() and self.chooser.is_due() and not self.kernel.is_refuted():
                self.guides = self.chooser.sweep(self.fill)
            in_window, ticks, lemmas = self.in_window(), self.kernel.rules.ata_ticks, self.lemmas
            with cython.nogil:
                stopped = self.unwind()
            ticks, lemmas = self.kernel.rules.ata_ticks - ticks, self.lemmas - lemmas
            if in_window:
                self.chooser.note_lanes(ticks, lemmas, not self.in_window())
            else:
                self.chooser.note_watches(ticks, lemmas)
        return stopped

    def in_window(self) -> bool:
        """Whether the lanes have tested the next change to undo."""
        return self.guides is not None and self.rewinder.position > self.guides.start

    def fill(self, guides: Guides, lemmas: int) -> None:
        with cython.nogil:
            guides.fill(self.rewinder.position, lemmas)

    @property
    def guided(self) -> int:
        """How many tests have succeeded by following a guide."""
        return self.kernel.implication.guided

    def progress(self) -> int:
        """How many changes are undone. Another thread may ask."""
        return self.undone.load()

    def is_invalid(self) -> bool:
        return self.outcome > Outcome.FAULTS

    def unwind(self) -> bool:
        """`run` for one stretch, which ends with its window, or after some work."""
        in_window, most = self.in_window(), self.kernel.rules.ata_ticks + STRETCH_TICKS
        if self.kernel.is_refuted():
            most = -1
        while self.rewinder.position > 0 and not self.kernel.is_halted():
            self.outcome = self.step_back()
            self.undone.store(
                self.kernel.journal.size() - self.rewinder.position, memory_order_relaxed
            )
            if self.outcome > Outcome.FAULTS:
                return True
            self.counts[self.outcome] += 1
            if self.verbose and self.outcome != Outcome.UNJUDGED:
                return True
            if self.in_window() != in_window or self.kernel.rules.ata_ticks > most:
                break
        return False

    def step_back(self) -> int:
        """Undo a change, and judge it if it is needed."""
        change = self.rewinder.undo()
        self.lemmas += cast(cython.int, change.kind == ChangeKind.ADDED)
        if change.kind == ChangeKind.DELETED:
            return Outcome.UNJUDGED
        if change.kind == ChangeKind.LOST:
            relied_on = self.marking.relies_on_removal(change.subject, change.detail)
            if not (relied_on or self.rewinder.everything):
                return Outcome.UNJUDGED
        elif change.kind != ChangeKind.GAINED and not self.rewinder.is_needed(change.subject):
            return Outcome.UNJUDGED
        self.marking.keep(
            self.rewinder.position,
            change.kind == ChangeKind.REDUCED and self.rewinder.is_needed(change.premise),
        )
        if change.kind == ChangeKind.GAINED:  # adding dependencies is always sound
            return Outcome.UNJUDGED
        if self.guides is not None:
            self.guides.take(self.rewinder.position, address(self.guide))
        rule = self.rewinder.judge_guided(change, address(self.guide))
        self.marking.note_rule(change, rule)
        return rule

    def line(self) -> int:
        """The line of the change that was undone last."""
        position = self.rewinder.position
        return self.replay.line_of(position) if position < self.kernel.journal.size() else 0

    def step(self) -> tuple[int, list[int], int]:
        """The kind, the numbers and the line of the step at which `run` stopped."""
        change, prefix = self.kernel.journal[self.rewinder.position], self.kernel.prefix
        if change.kind == ChangeKind.LOST:
            return EXISTENTIAL, [prefix.name(2 * change.subject), self.kernel.culprit], self.line()
        rest = sorted(
            [prefix.name(k) for k in self.kernel.store.staged if k != change.detail], key=abs
        )
        pivot = [] if change.detail == NONE else [prefix.name(change.detail)]
        return LEMMA if change.kind == ChangeKind.ADDED else REDUCE, pivot + rest, self.line()
