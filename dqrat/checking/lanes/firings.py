"""A log of the clauses that were unit or false, with the lanes in which they were.

Read backward, it gives each lemma's chain: the clauses that its conflict rests on. That is conflict
analysis, for all lanes at once. A chain is only a guide for the kernel, so this is not trusted.
"""

import cython
from cython import address, cast, declare
from cython.cimports.dqrat.checking.lanes.firings import MOST_LINKS
from cython.cimports.dqrat.checking.lanes.vectors import NO_LANES, WIDTH, Lanes, list_lanes, some
from cython.cimports.dqrat.checking.lanes.window import Window, entry_at


class Firings:
    def __init__(self, window: Window) -> None:
        self.window = window

    def make_room(self, more: int) -> int:
        if self.size + more >= self.places.size():
            self.lanes.resize(self.size + more + 1)
            self.places.resize(self.size + more + 1)
        return 0

    def note(self, place: int, lanes: Lanes) -> None:
        """Log a firing, unless it has no lanes. That cannot be predicted, so there is no branch."""
        self.lanes[self.size], self.places[self.size] = lanes, place
        self.size += some(lanes)

    def find_chains(self) -> float:
        """Fill the window's chains, and empty the log. Returns the work, as the sweeps count it."""
        self.is_needed.assign(2 * self.window.variables, NO_LANES)
        self.reversed_chains.resize(WIDTH)
        is_needed, numbers = self.is_needed.data(), declare(cython.int[WIDTH])
        at_end = ~NO_LANES  # the lanes that have had no firing yet: the last one is the conflict
        work, links = 0.0, cast(cython.size_t, 0)
        while self.size > 0 and links < MOST_LINKS and not self.window.kernel.is_halted():
            self.size -= 1
            place, lanes = self.places[self.size], self.lanes[self.size]
            if place < 0:
                list_lanes(lanes, numbers)
                entry = entry_at(self.window.entries.data(), self.window.lemmas[~place].place)
                for literal in entry.literals[: entry.size]:
                    is_needed[literal] &= ~lanes
                self.finish_chain(~place, numbers[0])
                at_end |= lanes
                continue
            entry, used = entry_at(self.window.entries.data(), place), at_end
            for literal in entry.literals[: entry.size]:
                used |= is_needed[literal ^ 1]
            used, work = used & lanes, work + 6 + 0.5 * entry.size
            if some(used):
                at_end &= ~used
                for literal in entry.literals[: entry.size]:
                    is_needed[literal] |= used & ~is_needed[literal ^ 1]
                    is_needed[literal ^ 1] &= ~used
                for lane in numbers[: list_lanes(used, numbers)]:
                    self.reversed_chains[lane].push_back(entry.ref)
                    links += 1
        self.size = 0
        self.reversed_chains.clear()
        return work + 4 * links

    def finish_chain(self, number: int, lane: int) -> int:
        lemma, chain = address(self.window.lemmas[number]), address(self.reversed_chains[lane])
        lemma.chain_start = self.window.chains.size()
        if self.window.is_implied[lemma.step]:
            self.window.chains.insert(self.window.chains.end(), chain.rbegin(), chain.rend())
        lemma.chain_end = self.window.chains.size()
        chain.clear()
        return 0
