"""Undo a proof from its refutation, and judge the steps that a later needed step relies on.

`kernel/rewind.py` says why that is sound.
"""

import cython
from cython import address, bint, declare
from cython.cimports.dqrat.checking.backward.lookahead import Guides
from cython.cimports.dqrat.checking.backward.marking import Marking
from cython.cimports.dqrat.checking.replay import Replay
from cython.cimports.dqrat.kernel.kinds import EXISTENTIAL, LEMMA, REDUCE
from cython.cimports.dqrat.kernel.rewind import Rewinder
from cython.cimports.dqrat.kernel.rules import FAULTS, UNJUDGED
from cython.cimports.dqrat.kernel.steps import ADDED, DELETED, GAINED, LOST, REDUCED
from cython.cimports.dqrat.kernel.types import NONE
from cython.cimports.libcpp.atomic import memory_order_relaxed
from cython.cimports.libcpp.vector import vector


class Unwinder:
    outcome: int
    counts: vector[int]

    def __init__(
        self, replay: Replay, marking: Marking, guides: Guides | None, verbose: bool
    ) -> None:
        self.replay, self.marking, self.guides, self.verbose = replay, marking, guides, verbose
        self.kernel = self.replay.kernel
        self.rewinder = Rewinder(self.kernel, marking)
        self.counts.resize(FAULTS)

    def run(self) -> bool:
        """Go back to the start, or to a step to report. Returns whether it stopped at one."""
        with cython.nogil:
            stopped = self.unwind()
        return stopped

    def progress(self) -> int:
        """How many changes are undone. Another thread may ask."""
        return self.undone.load()

    def invalid(self) -> bool:
        return self.outcome > FAULTS

    def unwind(self) -> bool:
        while self.rewinder.position > 0 and not self.kernel.is_halted():
            self.outcome = self.step_back()
            self.undone.store(
                self.kernel.journal.size() - self.rewinder.position, memory_order_relaxed
            )
            if self.outcome > FAULTS:
                return True
            self.counts[self.outcome] += 1
            if self.verbose and self.outcome != UNJUDGED:
                return True
        return False

    def step_back(self) -> int:
        """Undo a change, and judge it if it is needed."""
        change = self.rewinder.undo()
        if change.kind == DELETED:
            return UNJUDGED
        if change.kind == LOST:
            relied_on = self.marking.relies_on_removal(change.subject, change.detail)
            if not (relied_on or self.rewinder.everything):
                return UNJUDGED
        elif change.kind != GAINED and not self.rewinder.is_needed(change.subject):
            return UNJUDGED
        self.marking.keep(
            self.rewinder.position,
            change.kind == REDUCED and self.rewinder.is_needed(change.premise),
        )
        if change.kind == GAINED:  # adding dependencies is always sound
            return UNJUDGED
        if self.guides is not None:
            self.fetch_guide()
        rule = self.rewinder.judge_guided(change, address(self.guide))
        self.marking.note_rule(change, rule)
        return rule

    def fetch_guide(self) -> None:
        """Report newly needed clauses to the lookaheads, and take their guide for this change."""
        assert self.guides is not None
        unused = declare(bint)
        self.guides.exchange(address(self.marking.fresh), self.told, NONE, address(unused))
        self.told = self.marking.fresh.size()
        self.guides.take(self.rewinder.position, address(self.guide))

    def line(self) -> int:
        """The line of the change that was undone last."""
        position = self.rewinder.position
        return self.replay.line_of(position) if position < self.kernel.journal.size() else 0

    def step(self) -> tuple[int, list[int], int]:
        """The kind, the numbers and the line of the step at which `run` stopped."""
        change, prefix = self.kernel.journal[self.rewinder.position], self.kernel.prefix
        if change.kind == LOST:
            return EXISTENTIAL, [prefix.name(2 * change.subject), self.kernel.culprit], self.line()
        rest = sorted(
            [prefix.name(k) for k in self.kernel.store.staged if k != change.detail], key=abs
        )
        pivot = [] if change.detail == NONE else [prefix.name(change.detail)]
        return LEMMA if change.kind == ADDED else REDUCE, pivot + rest, self.line()
