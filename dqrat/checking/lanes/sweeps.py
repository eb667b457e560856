"""Unit propagation for many lemmas at once.

Each lemma under test has a lane, and each literal the set of lanes in which it is false. One pass
over a clause then finds the lanes in which it is false, and those in which it is unit. A *sweep*
does that for a list of clauses, in memory order and with no watches. A lane ends at a conflict, or
when sweeps over all clauses assign nothing in it. The next lemma then takes its place.

Few clauses propagate for any run of lemmas. These are *hot*, and are swept in every round. The
cold ones are swept only when enough lanes wait for them.

Soundness rests on `refill`, `live_in` and the two visits. The rest chooses which clauses to visit,
and can at worst miss a conflict.
"""

import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.checking.lanes.sweeps import (
    GROUP,
    HEAD,
    HOT_ROUNDS,
    LONGEST_LAG,
    NO_LANES,
    SHORT,
    WIDTH,
    Lanes,
    Long,
    Short,
    Sifted,
    count,
    false_in,
    insert,
    make_true,
    offset_of,
    some,
    true_in,
    tune,
    word_of,
)
from cython.cimports.dqrat.checking.lanes.window import (
    ENTRY_HEADER,
    FIRST_VARIABLE,
    Window,
    entry_at,
)
from cython.cimports.dqrat.kernel.memory import prefetch
from cython.cimports.dqrat.kernel.propagation import FALSE, lowest_bit
from cython.cimports.libcpp.vector import vector


class Sweeper:
    @cython.locals(window=Window)
    def __init__(self, window: Window) -> None:
        self.window, self.usable, self.hot_rounds = window, ~NO_LANES, tune(5, HOT_ROUNDS)
        if window.kernel.stressed:  # for tests: a tiny proof then reuses lanes, and cools clauses
            self.usable, self.hot_rounds = NO_LANES, 0
            for lane in range(5):
                insert(self.usable, lane * (WIDTH - 1) // 4)

    def run(self, budget: float, rate: float) -> float:
        """Test the window's lemmas, and return the work in ticks.

        It gives up once that exceeds the budget, and `rate` more for each lemma that it has
        started. The window is then cut before the next lemma.
        """
        with cython.nogil:
            self.test_lemmas(budget, rate)
        if 0 < self.started < self.window.lemmas.size():
            self.window.is_implied.resize(self.window.lemmas[self.started].step)
        return self.ticks

    def test_lemmas(self, budget: float, rate: float) -> int:
        """Refills and cold sweeps are put off until idle lanes have wasted about what they cost."""
        self.begin()
        lanes, width = declare(cython.int[WIDTH]), count(self.usable)
        free_waste = stalled_waste = cold_ticks = 0.0
        while not self.window.kernel.is_halted() and not self.ticks > budget + rate * self.started:
            if not some(self.active) or free_waste > tune(0, 30) / 100.0 * (
                self.window.variables + 2 * width
            ):
                self.refill()
                free_waste = 0
                if not some(self.active):
                    break
            self.round, before = self.round + 1, self.ticks
            self.moved = self.conflicting = NO_LANES
            self.sweep_hot()
            lane_ticks = (self.ticks - before) / width
            stalled_waste += lane_ticks * count(self.active & ~self.moved)
            if (
                not some(self.active & self.moved)
                or stalled_waste > tune(1, 20) / 100.0 * cold_ticks
            ):
                self.sweep_cold()
                self.active &= self.moved  # the others are at their fixpoint, so not implied
                stalled_waste, cold_ticks = 0, self.cold_short.size() + 3 * self.cold_long.size()
            for lane in lanes[: self.list_lanes(lanes, self.conflicting)]:
                self.window.is_implied[self.window.lemmas[self.lemma_in[lane]].step] = True
            free_waste += lane_ticks * (width - count(self.active))
            if self.round % tune(2, 8) == 0:
                self.cool()
        return 0

    def begin(self) -> int:
        self.entries, self.admitted = self.window.entries.data(), ENTRY_HEADER
        self.is_false.resize(2 * self.window.variables)
        self.from_lemma.assign(self.window.lemmas.size() + 1, NO_LANES)
        self.active, self.ticks = NO_LANES, 0
        self.oldest = self.started = self.round = self.pruned_at = 0
        self.hot_short.clear()
        self.cold_short.clear()
        self.hot_long.clear()
        self.cold_long.clear()
        return 0 if self.window.lemmas.empty() else self.admit(self.window.lemmas[0].place, False)

    def refill(self) -> int:
        """Clear the lanes that have ended, and give each the negation of the next lemma."""
        lanes, is_false = declare(cython.int[WIDTH]), self.is_false.data()
        active, earlier, self.oldest = NO_LANES, self.oldest, self.started
        for lane in lanes[: self.list_lanes(lanes, self.active)]:
            if self.lemma_in[lane] + LONGEST_LAG * WIDTH > self.started:
                insert(active, lane)
                self.oldest = min(self.oldest, self.lemma_in[lane])
        for literal in range(self.is_false.size()):
            is_false[literal] &= active
        for v in range(FIRST_VARIABLE):
            is_false[2 * v] = ~NO_LANES
        for lane in lanes[: self.list_lanes(lanes, self.usable & ~active)]:
            if self.started == self.window.lemmas.size():
                break
            place = self.window.lemmas[self.started].place
            self.admit(place, True)
            lemma = entry_at(self.entries, place)
            for literal in lemma.literals[: lemma.size]:
                insert(is_false[literal], lane)
            insert(active, lane)
            self.lemma_in[lane], self.started = self.started, self.started + 1
        self.active = active
        from_lemma, later = self.from_lemma.data(), NO_LANES
        for i in range(earlier, self.started):
            from_lemma[i] = NO_LANES if i >= self.oldest else ~NO_LANES
        for lane in lanes[: self.list_lanes(lanes, active)]:
            insert(from_lemma[self.lemma_in[lane]], lane)
        for i in range(self.started - 1, self.oldest - 1, -1):
            later |= from_lemma[i]
            from_lemma[i] = later
        self.ticks += 0.5 * self.window.variables + self.started - earlier
        return 0

    def admit(self, end: int, is_hot: bool) -> int:
        """List the entries before a place for sweeping, padded with false literals."""
        short, long = declare(Short), declare(Long)
        while self.admitted < end:
            place = self.admitted
            entry = entry_at(self.entries, place)
            self.admitted += ENTRY_HEADER + entry.size
            if entry.end <= entry.first:
                continue
            if entry.size <= SHORT:
                # With only one padding literal, each visit would wait for the last one's store.
                padding = 2 * (place // ENTRY_HEADER % FIRST_VARIABLE)
                for i in range(SHORT):
                    short.literals[i] = offset_of(entry.literals[i] if i < entry.size else padding)
                short.first, short.end, short.used = entry.first, entry.end, self.round
                (address(self.hot_short) if is_hot else address(self.cold_short)).push_back(short)
            else:
                for i in range(HEAD):
                    long.head[i] = offset_of(entry.literals[i] if i < entry.size else FALSE)
                long.place, long.first, long.end = place, entry.first, entry.end
                long.size, long.used = entry.size, self.round
                (address(self.hot_long) if is_hot else address(self.cold_long)).push_back(long)
        return 0

    def list_lanes(self, lanes: pointer[int], chosen: Lanes) -> int:
        """Put the numbers of the chosen lanes into an array, and return how many there are."""
        size = cast(cython.int, 0)
        for i in range(WIDTH // 64):
            bits = word_of(chosen, i)
            while bits != 0:
                lanes[size], size, bits = 64 * i + lowest_bit(bits), size + 1, bits & (bits - 1)
        return size

    def live_in(self, first: int, end: int) -> Lanes:
        """The lanes whose lemma's number is at least `first`, and less than `end`."""
        return self.from_lemma[first] & ~self.from_lemma[min(end, self.started)]

    def sweep_hot(self) -> int:
        """Short clauses are swept both ways, so that a circuit propagates in both directions."""
        size = cast(cython.int, self.hot_short.size())
        if size > 0:
            if tune(3, 1) or self.round & 1:
                self.propagate_short(self.hot_short.data(), size, 1)
            if tune(3, 1) or not self.round & 1:
                self.propagate_short(self.hot_short.data() + size - 1, size, -1)
        self.ticks += WIDTH
        return self.sweep_long(address(self.hot_long))

    def sweep_cold(self) -> int:
        """The clauses that propagate become hot."""
        is_false, clauses = self.is_false.data(), self.cold_short.data()
        self.ticks += self.cold_short.size()
        for i in range(cast(cython.int, self.cold_short.size()) - 1, -1, -1):
            x, y, z = clauses[i].literals[0], clauses[i].literals[1], clauses[i].literals[2]
            a, b, c = false_in(is_false, x), false_in(is_false, y), false_in(is_false, z)
            satisfied = true_in(is_false, x) | true_in(is_false, y) | true_in(is_false, z)
            if some((a & b | c & (a | b)) & self.active & ~satisfied):
                clauses[i].used = 0
                self.propagate_short(clauses + i, 1, 1)
                self.ticks += 8
                if clauses[i].used != 0:
                    self.hot_short.push_back(clauses[i])
                    clauses[i] = self.cold_short.back()
                    self.cold_short.pop_back()
        self.sweep_long(address(self.cold_long))
        if self.oldest > self.pruned_at + tune(4, 8) * count(self.usable):
            self.prune()
        return 0

    def propagate_short(self, clauses: pointer[Short], size: int, direction: int) -> None:
        """Propagate some short clauses in turn, without a branch."""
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
            conflicting |= all_but_one & a & b & c
            moved |= all_but_one
            clause.used = max(clause.used, now * some(all_but_one))
        self.note_lanes(moved, conflicting)
        self.ticks += 2 * size

    def note_lanes(self, moved: Lanes, conflicting: Lanes) -> None:
        self.moved |= moved
        self.conflicting |= conflicting
        self.active &= ~conflicting

    def sweep_long(self, clauses: pointer[vector[Long]]) -> int:
        """Visit the clauses whose head leaves them unit or false in some lane, the newest first.

        Whether a head does cannot be predicted, so a group of them is sifted without a branch.
        """
        is_false, first, sifted = self.is_false.data(), clauses.data(), declare(Sifted[GROUP])
        end = cast(cython.int, clauses.size())
        self.ticks += 2 * end
        while end > 0:
            start, size, active = max(0, end - GROUP), cast(cython.int, 0), self.active
            for i in range(start, end):
                clause = first + i
                all_false = all_but_one = active & self.live_in(clause.first, clause.end)
                satisfied = NO_LANES
                for k in range(HEAD):
                    all_but_one = all_but_one & false_in(is_false, clause.head[k]) | all_false
                    all_false &= false_in(is_false, clause.head[k])
                    satisfied |= true_in(is_false, clause.head[k])
                sifted[size].clause, sifted[size].all_false = clause, all_false
                sifted[size].all_but_one = all_but_one & ~satisfied
                size += some(all_but_one & ~satisfied)
            for j in range(size):
                prefetch(self.entries + sifted[j].clause.place + ENTRY_HEADER + HEAD)
            for j in range(size - 1, -1, -1):
                clause = sifted[j].clause
                propagated = self.visit_long(clause, sifted[j].all_but_one, sifted[j].all_false)
                if propagated and clauses == address(self.cold_long):
                    self.hot_long.push_back(clause[0])
                    clause[0] = clauses.back()
                    clauses.pop_back()
            self.ticks, end = self.ticks + 12 * size, start
        return 0

    def visit_long(self, clause: pointer[Long], all_but_one: Lanes, all_false: Lanes) -> bool:
        """Go on after a long clause's head. Returns whether it was unit or false in some lane."""
        is_false, entry = self.is_false.data(), entry_at(self.entries, clause.place)
        literals = address(entry.literals[0])
        for i in range(HEAD, clause.size):
            offset = offset_of(literals[i])
            all_but_one = all_but_one & false_in(is_false, offset) | all_false
            all_but_one &= ~true_in(is_false, offset)
            all_false &= false_in(is_false, offset)
            if not some(all_but_one):
                # This literal has ruled out the last lanes. In the head, it may spare next visits.
                self.swaps += 1
                k = self.swaps % HEAD
                literals[i], literals[k], clause.head[k] = literals[k], literals[i], offset
                return False
        if clause.size <= HEAD:
            for k in range(HEAD):
                make_true(
                    is_false, clause.head[k], all_but_one & ~false_in(is_false, clause.head[k])
                )
        else:
            for literal in literals[: clause.size]:
                offset = offset_of(literal)
                make_true(is_false, offset, all_but_one & ~false_in(is_false, offset))
        self.note_lanes(all_but_one, all_false)
        clause.used = self.round
        return True

    def cool(self) -> int:
        """Drop the hot clauses that are dead, and make those cold that have not been of use."""
        kept = cast(cython.size_t, 0)
        for short in self.hot_short:
            if short.end > self.oldest and short.used + self.hot_rounds < self.round:
                self.cold_short.push_back(short)
            elif short.end > self.oldest:
                self.hot_short[kept], kept = short, kept + 1
        self.hot_short.resize(kept)
        kept = 0
        for long in self.hot_long:
            if long.end > self.oldest and long.used + self.hot_rounds < self.round:
                self.cold_long.push_back(long)
            elif long.end > self.oldest:
                self.hot_long[kept], kept = long, kept + 1
        self.hot_long.resize(kept)
        return 0

    def prune(self) -> None:
        """Drop the cold clauses that are dead."""
        kept, self.pruned_at = cast(cython.size_t, 0), self.oldest
        for short in self.cold_short:
            self.cold_short[kept], kept = short, kept + cast(cython.int, short.end > self.oldest)
        self.cold_short.resize(kept)
        kept = 0
        for long in self.cold_long:
            self.cold_long[kept], kept = long, kept + cast(cython.int, long.end > self.oldest)
        self.cold_long.resize(kept)
