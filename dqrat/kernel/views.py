"""sees(u) of a universal: the intersection of the dependency sets that hold u, less u itself.

A QBF with n levels has n sets, and most of them hold u. So that each u need not read them all, the
sets are indexed by a segment tree. A *block* is a range of ranks whose length is a power of two.
Each run of a set is cut into a few blocks, and each block caches the intersection of its sets. Then
sees(u) is the intersection over the few blocks that hold u. The index is built on first use.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.kernel.dependencies import (
    INTERSECTION,
    DependencySets,
    Runs,
    all_but,
    combine,
    subset,
)

if TYPE_CHECKING:
    from cython.cimports.dqrat.kernel.views import Block, Member, View
    from cython.cimports.libcpp.unordered_map import unordered_map
    from cython.cimports.libcpp.vector import vector


class Views:
    if TYPE_CHECKING:
        indexed: bool
        blocks: unordered_map[int, Block]  # the i-th block of length 2^h has the key 32i + h
        views: unordered_map[int, View]  # by rank: the last answer
        arrivals: vector[Member]  # new sets that are not in their blocks yet
        keys: vector[int]
        version: int  # changes whenever a set arrives or departs
        departures: int
        height: int  # of the segment tree
        scratch: Runs

    def __init__(self, sets: DependencySets) -> None:
        self.sets, self.version = sets, 1

    def arrive(self, number: int) -> int:
        """Take note of a set that has just got its first user."""
        self.version += 1
        if self.indexed:
            self.arrivals.push_back(Member(number, self.sets.sets[number].birth))
        return 0

    def depart(self, number: int) -> int:
        """Take note of a set that is about to lose its last user."""
        self.version += 1
        if not self.indexed:
            return 0
        self.departures += 1
        if self.departures > self.sets.sets.size():  # drop an index that is mostly out of date
            self.blocks.clear()
            self.arrivals.clear()
            self.indexed, self.departures = False, 0
        elif self.sets.sets[number].narrows:
            self.find_blocks(number)
            for key in self.keys:
                self.blocks[key].included = 0
        return 0

    def sees(self, rank: int) -> pointer[Runs]:
        view = address(self.views[rank])
        if view.version != self.version:
            self.update_index()
            all_but(rank, address(view.runs))
            for height in range(self.height):
                key = 32 * cast(cython.longlong, rank >> height) + height
                if self.blocks.count(key):
                    block = address(self.blocks[key])
                    self.update(block)
                    if block.included > 0:
                        self.narrow(address(view.runs), address(block.intersection))
            view.version = self.version
        return address(view.runs)

    def update_index(self) -> int:
        if not self.indexed:
            self.indexed = True
            for number in range(self.sets.sets.size()):
                self.arrive(number)
        for member in self.arrivals:
            if self.is_current(member):
                self.find_blocks(member.number)
                for key in self.keys:
                    self.blocks[key].members.push_back(member)
        self.arrivals.clear()
        return 0

    def is_current(self, member: Member) -> bool:
        shared = address(self.sets.sets[member.number])
        return shared.users > 0 and shared.birth == member.birth

    def find_blocks(self, number: int) -> int:
        """Set `keys` to the blocks into which a set's runs are cut."""
        self.keys.clear()
        runs = address(self.sets.sets[number].runs)
        for i in range(0, runs.size(), 2):
            low, high = cast(cython.longlong, runs[0][i]), cast(cython.longlong, runs[0][i + 1])
            height = 0
            while low < high:
                if low % 2 == 1:
                    self.keys.push_back(32 * low + height)
                if high % 2 == 1:
                    self.keys.push_back(32 * (high - 1) + height)
                low, high, height = (low + 1) // 2, high // 2, height + 1
            self.height = max(self.height, height)
        return 0

    def update(self, block: pointer[Block]) -> int:
        """Bring a block's intersection up to date, and drop the members that have departed."""
        while block.included < block.members.size():
            member = block.members[block.included]
            if not self.is_current(member):
                block.members[block.included] = block.members.back()
                block.members.pop_back()
                continue
            shared = address(self.sets.sets[member.number])
            if block.included == 0:
                block.intersection, shared.narrows = shared.runs, True
            elif self.narrow(address(block.intersection), address(shared.runs)):
                shared.narrows = True
            block.included += 1
        return 0

    def narrow(self, runs: pointer[Runs], other: pointer[Runs]) -> int:
        """Intersect a set with another. Returns whether that made it smaller."""
        if subset(runs, other):
            return False
        combine(runs, other, INTERSECTION, address(self.scratch))
        runs.swap(self.scratch)
        return True
