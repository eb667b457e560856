"""The order in which the lanes visit the clauses. A poor order can only miss a conflict.

A *sweep* propagates a list of clauses in memory order, with no watches. Few clauses are ever unit
for a run of lemmas. These are *hot*, and are swept in every *round*. The cold ones are swept only
when enough lanes wait for them. A lane ends at a conflict, or when a round over all clauses assigns
nothing in it. The next lemma then takes its place.
"""

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.checking.lanes.firings import MOST_LINKS
from cython.cimports.dqrat.checking.lanes.propagation import GROUP, SHORT, LanePropagator, Long
from cython.cimports.dqrat.checking.lanes.sweeps import (
    COOLING_ROUNDS,
    HOT_ROUNDS,
    HOT_SHORT,
    LONG_HEAD,
    LONG_REST,
    PRUNING_LAG,
)
from cython.cimports.dqrat.checking.lanes.vectors import WIDTH, count, false_in, some, true_in
from cython.cimports.dqrat.checking.lanes.window import ENTRY_HEADER, Window, entry_at
from cython.cimports.libc.limits import INT_MAX


class Sweeper:
    @cython.locals(window=Window)
    def __init__(self, window: Window) -> None:
        self.window, self.propagator = window, LanePropagator(window)
        self.hot_rounds, self.cooling_rounds = HOT_ROUNDS, COOLING_ROUNDS
        if window.kernel.stressed:  # for tests: even a tiny proof then has clauses go cold
            self.hot_rounds, self.cooling_rounds = 0, 1

    def run(self, budget: float, rate: float) -> float:
        """Test the window's lemmas, and return the work that it took.

        It may do the work `budget`, plus `rate` for each lemma that it has decided. Beyond that it
        gives up, and cuts the window's steps off before the next lemma.
        """
        with cython.nogil:
            self.test_lemmas(budget, rate)
        if 0 < self.propagator.started < self.window.lemmas.size():
            self.window.is_implied.resize(self.window.lemmas[self.propagator.started].step)
        return self.work

    def fitting_lemmas(self) -> int:
        """How many lemmas a window may have, if their chains are as long as in the last one."""
        firings = self.propagator.firings
        if firings is None or firings.links == 0:
            return INT_MAX
        return int(min(0.75 * MOST_LINKS * firings.finished / firings.links, INT_MAX))

    def test_lemmas(self, budget: float, rate: float) -> int:
        """Do rounds until all lemmas are decided.

        A round's work is wasted on the lanes that are free, and on those that have stalled. A
        refill or a cold sweep is done once that waste has grown to a fixed share of its own cost.
        """
        self.propagator.begin()
        self.admitted, self.pruned_at, self.work = ENTRY_HEADER, 0, 0
        self.hot_short.clear()
        self.cold_short.clear()
        self.hot_long.clear()
        self.cold_long.clear()
        self.admit(0, False)
        width, free_waste, stalled_waste, cold_work = count(self.propagator.usable), 0.0, 0.0, 0.0
        while not (self.window.kernel.is_halted() or self.is_over(budget, rate)):
            refill_work = self.window.variables + 2 * width
            if not some(self.propagator.active) or free_waste > 0.3 * refill_work:
                self.refill()
                free_waste = 0
                if not some(self.propagator.active):
                    break
            self.propagator.start_round()
            before = self.work
            self.sweep_hot()
            lane_work = (self.work - before) / width
            stalled = self.propagator.active & ~self.propagator.moved
            stalled_waste += lane_work * count(stalled)
            if not some(self.propagator.active & ~stalled) or stalled_waste > 0.2 * cold_work:
                self.sweep_cold()
                self.propagator.give_up_unmoved()
                stalled_waste, cold_work = 0, self.cold_short.size() + 3 * self.cold_long.size()
            free_waste += lane_work * (width - count(self.propagator.active))
            if self.propagator.round % self.cooling_rounds == 0:
                self.cool()
            if self.propagator.firings is not None and self.propagator.firings.is_due():
                self.find_chains()
        self.propagator.conclude()
        return 0 if self.propagator.firings is None else self.find_chains()

    def find_chains(self) -> int:
        self.propagator.conclude()
        self.work += self.propagator.firings.find_chains(self.propagator.active)
        return 0

    def is_over(self, budget: float, rate: float) -> bool:
        if self.propagator.firings is not None and self.propagator.firings.is_full():
            return True
        return self.work > budget + rate * self.decided()

    def decided(self) -> int:
        """How many of the window's lemmas the lanes are done with."""
        return self.propagator.started - count(self.propagator.active)

    def refill(self) -> int:
        self.make_room(WIDTH)
        self.work += 0.5 * self.window.variables - self.propagator.oldest
        self.propagator.refill()
        self.work += self.propagator.started
        return self.admit(self.propagator.started - 1, True)

    def admit(self, lemma: int, is_hot: bool) -> int:
        """List the entries that come before a lemma's, unless no lemma may use them."""
        while lemma < self.window.lemmas.size() and self.admitted < self.window.lemmas[lemma].place:
            place, entry = self.admitted, entry_at(self.window.entries.data(), self.admitted)
            self.admitted += ENTRY_HEADER + entry.size
            self.work += 4
            if entry.first < entry.end and entry.size <= SHORT:
                shorts = address(self.hot_short) if is_hot else address(self.cold_short)
                shorts.push_back(self.propagator.as_short(place))
            elif entry.first < entry.end:
                longs = address(self.hot_long) if is_hot else address(self.cold_long)
                longs.push_back(self.propagator.as_long(place))
        return 0

    def sweep_hot(self) -> int:
        """Short clauses are swept both ways, so that a circuit propagates in both directions."""
        self.make_room(2 * self.hot_short.size() + self.hot_long.size())
        size = cast(cython.int, self.hot_short.size())
        if size > 0:
            self.propagator.propagate_short(self.hot_short.data(), size, 1)
            self.propagator.propagate_short(self.hot_short.data() + size - 1, size, -1)
        end = cast(cython.int, self.hot_long.size())
        self.work += WIDTH + 2 * HOT_SHORT * size + LONG_HEAD * end
        while end > 0:
            size, end = min(end, GROUP), max(0, end - GROUP)
            self.sweep_group(self.hot_long.data() + end, size)
        return 0

    def sweep_cold(self) -> int:
        """The clauses that are unit or false in some lane become hot."""
        is_false, shorts = self.propagator.is_false.data(), self.cold_short.data()
        now, end = self.propagator.round, cast(cython.int, self.cold_long.size())
        self.work += self.cold_short.size() + LONG_HEAD * end
        for i in range(cast(cython.int, self.cold_short.size()) - 1, -1, -1):
            x, y, z = shorts[i].literals[0], shorts[i].literals[1], shorts[i].literals[2]
            a, b, c = false_in(is_false, x), false_in(is_false, y), false_in(is_false, z)
            satisfied = true_in(is_false, x) | true_in(is_false, y) | true_in(is_false, z)
            if some((a & b | c & (a | b)) & self.propagator.active & ~satisfied):
                self.make_room(1)
                self.propagator.propagate_short(shorts + i, 1, 1)
                self.work += 4 * HOT_SHORT
                if shorts[i].used == now:
                    self.hot_short.push_back(shorts[i])
                    shorts[i] = self.cold_short.back()
                    self.cold_short.pop_back()
        longs = self.cold_long.data()
        while end > 0:
            size, end = min(end, GROUP), max(0, end - GROUP)
            self.make_room(GROUP)
            passed = self.sweep_group(longs + end, size)
            for i in range(end + size - 1 if passed else -1, end - 1, -1):
                if longs[i].used == now:
                    self.hot_long.push_back(longs[i])
                    longs[i] = self.cold_long.back()
                    self.cold_long.pop_back()
        if self.propagator.oldest > self.pruned_at + PRUNING_LAG * count(self.propagator.usable):
            self.prune()
        return 0

    def sweep_group(self, clauses: pointer[Long], size: int) -> int:
        """Propagate some long clauses, and count the work. Returns how many needed a full look."""
        read = self.propagator.rest_read
        passed = self.propagator.propagate_long(clauses, size)
        self.work += LONG_REST * passed + 0.3 * (self.propagator.rest_read - read)
        return passed

    def make_room(self, firings: int) -> int:
        return 0 if self.propagator.firings is None else self.propagator.firings.make_room(firings)

    def cool(self) -> int:
        """Drop the hot clauses that are dead, and make those cold that have long been of no use."""
        oldest, recent = self.propagator.oldest, self.propagator.round - self.hot_rounds
        kept = cast(cython.size_t, 0)
        for short in self.hot_short:
            if short.end > oldest and short.used < recent:
                self.cold_short.push_back(short)
            elif short.end > oldest:
                self.hot_short[kept], kept = short, kept + 1
        self.hot_short.resize(kept)
        kept = 0
        for long in self.hot_long:
            if long.end > oldest and long.used < recent:
                self.cold_long.push_back(long)
            elif long.end > oldest:
                self.hot_long[kept], kept = long, kept + 1
        self.hot_long.resize(kept)
        return 0

    def prune(self) -> None:
        """Drop the cold clauses that are dead."""
        kept, self.pruned_at = cast(cython.size_t, 0), self.propagator.oldest
        for short in self.cold_short:
            self.cold_short[kept], kept = short, kept + cast(cython.int, short.end > self.pruned_at)
        self.cold_short.resize(kept)
        kept = 0
        for long in self.cold_long:
            self.cold_long[kept], kept = long, kept + cast(cython.int, long.end > self.pruned_at)
        self.cold_long.resize(kept)
