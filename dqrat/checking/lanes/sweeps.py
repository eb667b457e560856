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
from cython import address, bint, cast, declare, pointer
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
    count,
    insert,
    some,
    word_of,
)
from cython.cimports.dqrat.checking.lanes.window import (
    ENTRY_HEADER,
    FIRST_VARIABLE,
    Window,
    entry_at,
    thread_time,
)
from cython.cimports.dqrat.kernel.propagation import FALSE, lowest_bit
from cython.cimports.libcpp.vector import vector


class Sweeper:
    @cython.locals(window=Window)
    def __init__(self, window: Window) -> None:
        self.window, self.usable, self.hot_rounds = window, ~NO_LANES, HOT_ROUNDS
        if window.kernel.stressed:  # for tests: a tiny proof then reuses lanes, and cools clauses
            self.usable, self.hot_rounds = NO_LANES, 0
            for lane in range(5):
                insert(self.usable, lane * (WIDTH - 1) // 4)

    def run(self, seconds: float, rate: float) -> int:
        """Test the window's lemmas. Returns how many of its steps that has dealt with.

        It gives up after `seconds`, and `rate` more for each lemma that it has started.
        """
        deadline, per_lemma = cast(cython.double, thread_time() + seconds), cast(cython.double, rate)
        with cython.nogil:
            self.test_lemmas(deadline, per_lemma)
        if self.started < self.window.lemmas.size():
            return self.window.lemmas[self.started].step
        return self.window.is_implied.size()

    def test_lemmas(self, deadline: float, rate: float) -> int:
        """Refills and cold sweeps are put off until idle lanes have wasted about what they cost."""
        self.begin()
        lanes, width = declare(cython.int[WIDTH]), count(self.usable)
        free_waste = stalled_waste = 0.0
        while not self.window.kernel.is_halted():
            if not some(self.active) or free_waste > width * (0.5 * self.window.variables + width):
                if thread_time() > deadline + rate * self.started:
                    break
                self.refill()
                free_waste = 0
                if not some(self.active):
                    break
            self.round += 1
            self.moved = self.conflicting = NO_LANES
            work = self.sweep_hot()
            stalled_waste += work * count(self.active & ~self.moved)
            cold_work = self.cold_short.size() + 3 * self.cold_long.size()
            if not some(self.active & self.moved) or 3 * stalled_waste > width * cold_work:
                self.sweep_cold()
                self.active &= self.moved  # the others are at their fixpoint, so not implied
                stalled_waste = 0
            for lane in lanes[: self.list_lanes(lanes, self.conflicting)]:
                self.window.is_implied[self.window.lemmas[self.lemma_in[lane]].step] = True
            free_waste += work * (width - count(self.active))
            if self.round % 4 == 0:
                self.cool()
        return 0

    def begin(self) -> int:
        self.entries, self.admitted = self.window.entries.data(), ENTRY_HEADER
        self.is_false.resize(2 * self.window.variables)
        self.active = NO_LANES
        self.oldest = self.started = self.round = self.pruned_at = 0
        self.hot_short.clear()
        self.cold_short.clear()
        self.hot_long.clear()
        self.cold_long.clear()
        return 0 if self.window.lemmas.empty() else self.admit(self.window.lemmas[0].place, False)

    def refill(self) -> int:
        """Clear the lanes that have ended, and give each the negation of the next lemma."""
        lanes, is_false = declare(cython.int[WIDTH]), self.is_false.data()
        active, self.oldest = NO_LANES, self.started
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
        self.from_lemma.assign(self.started - self.oldest + 1, NO_LANES)
        from_lemma, later = self.from_lemma.data(), NO_LANES
        for lane in lanes[: self.list_lanes(lanes, active)]:
            insert(from_lemma[self.lemma_in[lane] - self.oldest], lane)
        for i in range(self.started - self.oldest - 1, -1, -1):
            later |= from_lemma[i]
            from_lemma[i] = later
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
                    short.literals[i] = entry.literals[i] if i < entry.size else padding
                short.first, short.end, short.used = entry.first, entry.end, self.round
                (address(self.hot_short) if is_hot else address(self.cold_short)).push_back(short)
            else:
                for i in range(HEAD):
                    long.head[i] = entry.literals[i] if i < entry.size else FALSE
                long.place, long.first, long.end = place, entry.first, entry.end
                long.used = self.round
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
        return (
            self.from_lemma[min(max(first, self.oldest), self.started) - self.oldest]
            & ~self.from_lemma[min(max(end, self.oldest), self.started) - self.oldest]
        )

    def sweep_hot(self) -> float:
        """Returns a measure of the work. Short clauses are swept both ways, to follow circuits."""
        visits, clauses, size = self.visits, self.hot_short.data(), self.hot_short.size()
        for i in range(size):
            self.visit_short(address(clauses[i]))
        for i in range(size):
            self.visit_short(address(clauses[size - 1 - i]))
        self.sweep_long(address(self.hot_long))
        return 4 * size + 2 * self.hot_long.size() + 10 * (self.visits - visits) + WIDTH

    def sweep_cold(self) -> int:
        """The clauses that propagate become hot."""
        is_false, clauses = self.is_false.data(), self.cold_short.data()
        for i in range(cast(cython.int, self.cold_short.size()) - 1, -1, -1):
            x, y, z = clauses[i].literals[0], clauses[i].literals[1], clauses[i].literals[2]
            a, b, c = is_false[x], is_false[y], is_false[z]
            satisfied = is_false[x ^ 1] | is_false[y ^ 1] | is_false[z ^ 1]
            if some((a & b | c & (a | b)) & self.active & ~satisfied) and self.visit_short(
                address(clauses[i])
            ):
                self.hot_short.push_back(clauses[i])
                clauses[i] = self.cold_short.back()
                self.cold_short.pop_back()
        self.sweep_long(address(self.cold_long))
        if self.oldest > self.pruned_at + 4 * count(self.usable):
            self.prune()
        return 0

    def visit_short(self, clause: pointer[Short]) -> bool:
        """Propagate a short clause, without a branch. Returns whether it was unit or false."""
        is_false = self.is_false.data()
        x, y, z = clause.literals[0], clause.literals[1], clause.literals[2]
        a, b, c = is_false[x], is_false[y], is_false[z]
        satisfied = is_false[x ^ 1] | is_false[y ^ 1] | is_false[z ^ 1]
        all_but_one = (a & b | c & (a | b)) & ~satisfied
        all_but_one &= self.active & self.live_in(clause.first, clause.end)
        is_false[x ^ 1] |= all_but_one & ~a
        is_false[y ^ 1] |= all_but_one & ~b
        is_false[z ^ 1] |= all_but_one & ~c
        self.conflicting |= all_but_one & a & b & c
        self.active &= ~self.conflicting
        self.moved |= all_but_one
        clause.used += (self.round - clause.used) * some(all_but_one)
        return some(all_but_one)

    def sweep_long(self, clauses: pointer[vector[Long]]) -> int:
        """Visit the clauses whose head leaves them unit or false in some lane, the newest first.

        Whether a head does cannot be predicted, so a group of them is sifted without a branch.
        """
        is_false, first = self.is_false.data(), clauses.data()
        passed, passed_in = declare(cython.int[GROUP]), declare(Lanes[GROUP])
        end = cast(cython.int, clauses.size())
        while end > 0:
            start, size, active = max(0, end - GROUP), cast(cython.int, 0), self.active
            for i in range(start, end):
                head = address(first[i].head[0])
                all_false, all_but_one, satisfied = active, active, NO_LANES
                for k in range(HEAD):
                    all_but_one = all_but_one & is_false[head[k]] | all_false
                    all_false &= is_false[head[k]]
                    satisfied |= is_false[head[k] ^ 1]
                passed[size], passed_in[size] = i, all_but_one & ~satisfied
                size += some(all_but_one & ~satisfied)
            self.visits, end = self.visits + size, start
            for j in range(size - 1, -1, -1):
                clause = address(first[passed[j]])
                if self.visit_long(clause, passed_in[j]) and clauses == address(self.cold_long):
                    self.hot_long.push_back(clause[0])
                    clause[0] = clauses.back()
                    clauses.pop_back()
        return 0

    def visit_long(self, clause: pointer[Long], lanes: Lanes) -> bool:
        """Propagate a long clause in some lanes. Returns whether it was unit or false in one."""
        is_false, entry = self.is_false.data(), entry_at(self.entries, clause.place)
        all_false = all_but_one = lanes & self.active & self.live_in(clause.first, clause.end)
        if not some(all_but_one):
            return False
        literals = address(entry.literals[0])
        for i in range(entry.size):
            literal = literals[i]
            all_but_one = (all_but_one & is_false[literal] | all_false) & ~is_false[literal ^ 1]
            all_false &= is_false[literal]
            if i >= HEAD and not some(all_but_one):
                # This literal has ruled out the last lanes. In the head, it may spare next visits.
                k = (self.visits + clause.place) % HEAD
                literals[i], literals[k], clause.head[k] = literals[k], literal, literal
                return False
        if not some(all_but_one):
            return False
        for literal in literals[: entry.size]:
            is_false[literal ^ 1] |= all_but_one & ~is_false[literal]
        self.conflicting |= all_false
        self.active &= ~all_false
        self.moved |= all_but_one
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
