"""Backward checking on several threads. Nothing here is trusted.

One thread, the checker, still judges every needed step, in order. The others are *lookaheads*. Each
goes back through a copy of the kernel, a little ahead of the checker, and tests the lemmas that
are known to be needed. It posts the clauses behind each conflict as a guide. Following a guide
takes the checker a fraction of the time of a search. So marks, rules and outputs work as on one
thread, whatever the timing.
"""

import cython
from cython import address, bint, declare, pointer
from cython.cimports.dqrat.checking.backward.lookahead import MOST_AHEAD, PAUSE
from cython.cimports.dqrat.kernel.chains import Chain
from cython.cimports.dqrat.kernel.rewind import Rewinder
from cython.cimports.dqrat.kernel.steps import ADDED, Kernel
from cython.cimports.dqrat.kernel.tracer import Tracer
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Ref
from cython.cimports.libcpp.vector import vector
from cython.cimports.posix.unistd import usleep

from dqrat.kernel.rewind import copy_for_rewinding, resume


class Guides:
    """All that the threads share. A position is a place in the journal, and goes down to 0."""

    taken: int

    @cython.locals(kernel=Kernel)
    def __init__(self, kernel: Kernel, stride: int) -> None:
        self.position, self.stride = kernel.journal.size() + 1, stride
        self.is_needed.resize(kernel.store.end // HEADER + 1)
        self.ring.resize(MOST_AHEAD * self.stride + 1)

    def exchange(
        self, needed: pointer[vector[Ref]], first: int, lemma: Ref, is_needed: pointer[bool]
    ) -> int:
        """Mark `needed[first:]` and set `is_needed` for `lemma`. Returns the checker's position."""
        self.lock.lock()
        for i in range(first, needed.size()):
            self.is_needed[needed[0][i] // HEADER] = True
        is_needed[0], position = self.is_needed[lemma // HEADER], self.position
        self.lock.unlock()
        return position

    def post(self, position: int, guide: pointer[vector[Ref]]) -> None:
        self.lock.lock()
        posted = address(self.ring[position % self.ring.size()])
        posted.position = position
        posted.guide.swap(guide[0])
        self.lock.unlock()

    def take(self, position: int, guide: pointer[vector[Ref]]) -> None:
        """Record the checker's new position, and fill `guide` if one was posted for it."""
        self.lock.lock()
        self.position, posted = position, address(self.ring[position % self.ring.size()])
        if posted.position == position and not posted.guide.empty():
            posted.guide.swap(guide[0])
            self.taken += 1
        self.lock.unlock()


class Lookahead(Tracer):
    """Tests every `count`-th stretch of `stride` changes. Make it before the kernel is rewound."""

    def __init__(self, kernel: Kernel, guides: Guides, number: int, count: int) -> None:
        self.kernel, self.guides, self.number, self.count = (
            copy_for_rewinding(kernel),
            guides,
            number,
            count,
        )
        self.wants_chains = True

    def run(self) -> None:
        try:
            resume(self.kernel)
            self.rewinder = Rewinder(self.kernel, self)
            with cython.nogil:
                self.go_back()
        finally:  # the kernel and this tracer refer to each other
            self.kernel.trace(Tracer())

    def halt(self) -> None:
        self.kernel.halt()

    def go_back(self) -> int:
        stride, is_needed = self.guides.stride, declare(bint, False)
        resume_at = self.rewinder.position  # lemmas above this position are passed over
        while self.rewinder.position > 0 and not self.kernel.is_halted():
            change, position = self.rewinder.undo(), self.rewinder.position
            self.kernel.implication.justify_new_reason()  # here, since `judge` may be skipped
            if (
                change.kind != ADDED
                or position > resume_at
                or position // stride % self.count != self.number
            ):
                continue
            checker = self.guides.exchange(
                address(self.fresh), 0, change.subject, address(is_needed)
            )
            self.fresh.clear()
            if checker <= position + 1:
                resume_at = checker - min(checker, stride)
                continue
            while checker > position + MOST_AHEAD * stride and not self.kernel.is_halted():
                usleep(PAUSE)
                checker = self.guides.exchange(
                    address(self.fresh), 0, change.subject, address(is_needed)
                )
            if is_needed:
                self.guide.clear()
                self.rewinder.judge(change)
                self.guides.post(position, address(self.guide))
        return 0

    def needed(self, ref: Ref) -> int:
        self.fresh.push_back(ref)
        return 0

    def implied(self, candidate: Ref, chain: Chain) -> int:
        if candidate == NONE:
            self.guide = chain.clauses
        return 0
