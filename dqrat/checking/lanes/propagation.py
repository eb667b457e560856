"""Unit propagation for many lemmas at once.

Each lemma under test has a lane, and each literal the set of lanes in which it is false. One pass
over a clause finds the lanes in which all its literals are false, and those in which all but one
are. The former have met a conflict, so their lemmas are implied. In the latter, the remaining
literal becomes true. A clause counts only in the lanes of the lemmas at whose steps it is live.
"""

import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.checking.lanes.firings import Firings
from cython.cimports.dqrat.checking.lanes.propagation import (
    GROUP,
    HEAD,
    LONGEST_LAG,
    SHORT,
    Long,
    Short,
    Sifted,
)
from cython.cimports.dqrat.checking.lanes.vectors import (
    NO_LANES,
    WIDTH,
    Lanes,
    add_lane,
    count,
    false_in,
    list_lanes,
    make_true,
    offset_of,
    some,
    true_in,
)
from cython.cimports.dqrat.checking.lanes.window import ENTRY_HEADER, PADDING, Window, entry_at
from cython.cimports.dqrat.kernel.memory import prefetch
from cython.cimports.dqrat.kernel.propagation import FALSE


class LanePropagator:
    """The caller may propagate any of the clauses, in any order and as often as it likes."""

    @cython.locals(window=Window)
    def __init__(self, window: Window) -> None:
        self.window, self.usable = window, ~NO_LANES
        self.firings = Firings(window) if window.wants_chains else None
        if window.kernel.stressed:  # for tests: even a tiny proof then has to reuse its lanes
            self.usable = NO_LANES
            for i in range(5):
                add_lane(self.usable, i * (WIDTH - 1) // 4)

    def begin(self) -> int:
        """Start on the window's lemmas."""
        self.is_false.resize(2 * self.window.variables)
        self.from_lemma.assign(self.window.lemmas.size() + 1, NO_LANES)
        self.active = self.conflicting = NO_LANES
        self.oldest = self.started = self.round = 0
        return 0 if self.firings is None else self.firings.begin()

    def refill(self) -> int:
        """Clear the lanes that have ended, and give each the negation of the next lemma."""
        self.conclude()
        numbers, is_false = declare(cython.int[WIDTH]), self.is_false.data()
        active, lag = NO_LANES, LONGEST_LAG * count(self.usable)
        earliest, self.oldest = self.oldest, self.started
        for lane in numbers[: list_lanes(self.active, numbers)]:
            if self.lemma_in[lane] + lag > self.started:
                add_lane(active, lane)
                self.oldest = min(self.oldest, self.lemma_in[lane])
        for literal in range(self.is_false.size()):
            is_false[literal] &= active
        for v in range(PADDING):
            is_false[2 * v] = ~NO_LANES
        for lane in numbers[: list_lanes(self.usable & ~active, numbers)]:
            if self.started == self.window.lemmas.size():
                break
            lemma = entry_at(self.window.entries.data(), self.window.lemmas[self.started].place)
            alone = NO_LANES
            add_lane(alone, lane)
            for literal in lemma.literals[: lemma.size]:
                is_false[literal] |= alone
            if self.firings is not None:
                self.firings.note(~self.started, alone)
            active |= alone
            self.lemma_in[lane], self.started = self.started, self.started + 1
        self.active = active
        self.mask_lemmas(earliest)
        return 0

    def mask_lemmas(self, earliest: int) -> None:
        """Bring `from_lemma` up to date. Before `earliest`, it has all lanes already."""
        numbers, from_lemma, later = declare(cython.int[WIDTH]), self.from_lemma.data(), NO_LANES
        for i in range(earliest, self.started):
            from_lemma[i] = ~NO_LANES if i < self.oldest else NO_LANES
        for lane in numbers[: list_lanes(self.active, numbers)]:
            add_lane(from_lemma[self.lemma_in[lane]], lane)
        for i in range(self.started - 1, self.oldest - 1, -1):
            later |= from_lemma[i]
            from_lemma[i] = later

    def live_in(self, first: int, end: int) -> Lanes:
        """The lanes whose lemma's number is at least `first`, and less than `end`."""
        return self.from_lemma[first] & ~self.from_lemma[min(end, self.started)]

    def as_short(self, place: int) -> Short:
        short, entry = declare(Short), entry_at(self.window.entries.data(), place)
        # With one padding literal for all, each visit would wait for the last one's write to it.
        padding = 2 * (place // ENTRY_HEADER % PADDING)
        for i in range(SHORT):
            short.literals[i] = offset_of(entry.literals[i] if i < entry.size else padding)
        short.place, short.first, short.end, short.used = place, entry.first, entry.end, self.round
        return short

    def as_long(self, place: int) -> Long:
        long, entry = declare(Long), entry_at(self.window.entries.data(), place)
        for i in range(HEAD):
            long.head[i] = offset_of(entry.literals[i] if i < entry.size else FALSE)
        long.place, long.first, long.end, long.used = place, entry.first, entry.end, self.round
        long.size = entry.size
        return long

    def propagate_short(self, clauses: pointer[Short], size: int, direction: int) -> None:
        """Propagate some short clauses in turn. Most of them will assign, so there is no branch."""
        is_false, active, now = self.is_false.data(), self.active, self.round
        moved = conflicting = NO_LANES
        for i in range(size):
            clause = clauses + i * direction
            x, y, z = clause.literals[0], clause.literals[1], clause.literals[2]
            a, b, c = false_in(is_false, x), false_in(is_false, y), false_in(is_false, z)
            satisfied = true_in(is_false, x) | true_in(is_false, y) | true_in(is_false, z)
            all_but_one = (a & b | c & (a | b)) & ~satisfied
            all_but_one &= active & self.live_in(clause.first, clause.end)
            make_true(is_false, x, all_but_one & ~a)
            make_true(is_false, y, all_but_one & ~b)
            make_true(is_false, z, all_but_one & ~c)
            if self.firings is not None:
                self.firings.note(clause.place, all_but_one & ~conflicting)
            conflicting |= all_but_one & a & b & c
            moved |= all_but_one
            clause.used = max(clause.used, now * some(all_but_one))
        self.moved |= moved
        self.active &= ~conflicting
        self.conflicting |= conflicting

    def propagate_long(self, clauses: pointer[Long], size: int) -> int:
        """Propagate a GROUP of long clauses, the last first. Returns how many needed a full look.

        Most have two literals in their head that are not false, or a true one, in every lane.
        Those cannot propagate. Which they are is unpredictable, so a first pass without
        a branch drops them.
        """
        is_false, active = self.is_false.data(), self.active
        sifted, passed = declare(Sifted[GROUP]), cast(cython.int, 0)
        for i in range(size):
            clause, satisfied = clauses + i, NO_LANES
            all_false = all_but_one = active & self.live_in(clause.first, clause.end)
            for k in range(HEAD):
                all_but_one = all_but_one & false_in(is_false, clause.head[k]) | all_false
                all_false &= false_in(is_false, clause.head[k])
                satisfied |= true_in(is_false, clause.head[k])
            sifted[passed].clause, sifted[passed].all_false = clause, all_false
            sifted[passed].all_but_one = all_but_one & ~satisfied
            passed += some(all_but_one & ~satisfied)
        for i in range(passed):
            prefetch(self.window.entries.data() + sifted[i].clause.place + ENTRY_HEADER + HEAD)
        for i in range(passed - 1, -1, -1):
            self.finish_long(sifted[i].clause, sifted[i].all_but_one, sifted[i].all_false)
        return passed

    def finish_long(self, clause: pointer[Long], all_but_one: Lanes, all_false: Lanes) -> None:
        """Go on after a clause's head. What the first pass found false is still false."""
        is_false = self.is_false.data()
        literals = address(entry_at(self.window.entries.data(), clause.place).literals[0])
        for i in range(HEAD, clause.size):
            offset = offset_of(literals[i])
            all_but_one = all_but_one & false_in(is_false, offset) | all_false
            all_but_one &= ~true_in(is_false, offset)
            all_false &= false_in(is_false, offset)
            if not some(all_but_one):
                # No lane is left. Move this literal to the head, where it may end the next visit.
                self.swaps, self.rest_read = self.swaps + 1, self.rest_read + i - HEAD
                k = self.swaps % HEAD
                literals[i], literals[k], clause.head[k] = literals[k], literals[i], offset
                return
        if self.firings is not None:
            fired = all_but_one & self.active
            for offset in clause.head:  # an earlier clause of the group may have made it true
                fired &= ~true_in(is_false, offset)
            self.firings.note(clause.place, fired)
        for offset in clause.head:
            make_true(is_false, offset, all_but_one & ~false_in(is_false, offset))
        for i in range(HEAD, clause.size):
            offset = offset_of(literals[i])
            make_true(is_false, offset, all_but_one & ~false_in(is_false, offset))
        clause.used, self.rest_read = self.round, self.rest_read + 2 * max(0, clause.size - HEAD)
        self.moved |= all_but_one
        self.active &= ~all_false
        self.conflicting |= all_false

    def start_round(self) -> None:
        self.round, self.moved = self.round + 1, NO_LANES

    def give_up_unmoved(self) -> None:
        """After a round over all clauses, a lane that has not moved is at its fixpoint."""
        self.active &= self.moved

    def conclude(self) -> None:
        """Note the lemmas whose lanes have met a conflict as implied."""
        numbers = declare(cython.int[WIDTH])
        for lane in numbers[: list_lanes(self.conflicting, numbers)]:
            self.window.is_implied[self.window.lemmas[self.lemma_in[lane]].step] = True
        self.conflicting = NO_LANES
