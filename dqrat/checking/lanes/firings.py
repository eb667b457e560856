"""A log of the clauses that were unit or false, with the lanes in which they were.

Read backward, it gives each lemma's chain: the clauses that its conflict rests on. That is conflict
analysis, for all lanes at once. The kernel or an auditor checks each chain, so this is not trusted.
"""

import cython
from cython import address, cast, declare
from cython.cimports.dqrat.checking.lanes.firings import LEAST_FIRINGS, MOST_FIRINGS, MOST_LINKS
from cython.cimports.dqrat.checking.lanes.vectors import NO_LANES, WIDTH, Lanes, list_lanes, some
from cython.cimports.dqrat.checking.lanes.window import Window, entry_at


class Firings:
    def __init__(self, window: Window) -> None:
        self.window = window

    def begin(self) -> int:
        self.size = self.kept = self.links = self.finished = 0
        self.is_needed.assign(2 * self.window.variables, NO_LANES)
        self.reversed_chains.clear()
        self.reversed_chains.resize(WIDTH)
        return 0

    def make_room(self, more: int) -> int:
        if self.size + more >= self.places.size():
            self.lanes.resize(self.size + more + 1)
            self.places.resize(self.size + more + 1)
        return 0

    def note(self, place: int, lanes: Lanes) -> None:
        """Log a firing, unless it has no lanes. That cannot be predicted, so there is no branch."""
        self.lanes[self.size], self.places[self.size] = lanes, place
        self.size += some(lanes)

    def is_due(self) -> bool:
        """Whether to read the log now. A short one stays in the cache, and takes little memory."""
        return self.size >= 2 * self.kept + (0 if self.window.kernel.stressed else LEAST_FIRINGS)

    def is_full(self) -> bool:
        return self.kept > MOST_FIRINGS or self.links > MOST_LINKS

    def find_chains(self, undecided: Lanes) -> float:
        """Give the decided lemmas their chains. Returns the work, as the sweeps count it.

        The log then has only the firings of the lemmas that are now in the `undecided` lanes.
        """
        is_needed, numbers = self.is_needed.data(), declare(cython.int[WIDTH])
        log, places, entries = self.lanes.data(), self.places.data(), self.window.entries.data()
        at_end = ~NO_LANES  # the lanes that have had no firing yet: the last one is the conflict
        work, links, first_kept = 0.0, self.links, self.size
        for i in range(cast(cython.int, self.size) - 1, -1, -1):
            if self.links > MOST_LINKS or self.window.kernel.is_halted():
                break
            place, lanes, waiting = places[i], log[i] & ~undecided, log[i] & undecided
            log[first_kept - 1], places[first_kept - 1] = waiting, place
            first_kept -= some(waiting)
            if place < 0:
                undecided &= ~waiting
                at_end |= lanes
                if some(lanes):
                    self.finish_chain(~place, lanes)
                continue
            entry, used = entry_at(entries, place), at_end
            for literal in entry.literals[: entry.size]:
                used |= is_needed[literal ^ 1]
            used, work = used & lanes, work + 6 + 0.5 * entry.size
            if some(used):
                at_end &= ~used
                for literal in entry.literals[: entry.size]:
                    is_needed[literal] |= used & ~is_needed[literal ^ 1]
                    is_needed[literal ^ 1] &= ~used
                for lane in numbers[: list_lanes(used, numbers)]:
                    self.reversed_chains[lane].push_back(place)
                    self.links += 1
        self.size = self.kept = self.size - first_kept
        for k in range(self.size):
            log[k], places[k] = log[first_kept + k], places[first_kept + k]
        return work + 4 * (self.links - links)

    def finish_chain(self, number: int, lane: Lanes) -> int:
        """The log is read back to a lemma's start, where its literals were taken to be false."""
        numbers, lemma = declare(cython.int[WIDTH]), address(self.window.lemmas[number])
        list_lanes(lane, numbers)
        chain = address(self.reversed_chains[numbers[0]])
        self.need_no_more(lemma.place, lane)
        lemma.chain_start = self.window.chains.size()
        if self.window.is_implied[lemma.step]:
            self.window.chains.insert(self.window.chains.end(), chain.rbegin(), chain.rend())
        elif not chain.empty():
            # The lane met no conflict, but its last firing was read as one. That marked a true
            # literal as needed false, which would spoil the chain of the lane's previous lemma.
            self.need_no_more(chain.front(), lane)
        lemma.chain_end = self.window.chains.size()
        chain.clear()
        self.finished += 1
        return 0

    def need_no_more(self, place: int, lane: Lanes) -> None:
        entry = entry_at(self.window.entries.data(), place)
        for literal in entry.literals[: entry.size]:
            self.is_needed[literal] &= ~lane
