"""sees(u) of a universal: the intersection of the dependency sets that contain u, less u itself.

A QBF with n levels has n sets, and most contain u. So that each u need not read them all, a segment
tree indexes them. A universal's *rank* is its position, a *run* is an interval of ranks, and a
*segment* is a run whose length is a power of two. Each run of a set is cut into a few segments, and
each segment caches the intersection of its sets. Then sees(u) is the intersection over the few
segments that contain u. The index is built on first use.
"""

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.kernel.dependencies import EMPTY, DependencySets, Set
from cython.cimports.dqrat.kernel.sees import Member, Seen, Segment
from cython.cimports.libc.limits import INT_MAX


class SeesIndex:
    def __init__(self, sets: DependencySets) -> None:
        self.sets, self.version = sets, 1

    def acquire(self, set: Set) -> int:
        """One more variable has this set."""
        if set == EMPTY:
            return 0
        self.usage.resize(self.sets.nodes.size())
        usage = address(self.usage[set])
        usage.users += 1
        if usage.users == 1:
            self.version += 1
            usage.narrows, usage.since = False, self.version
            if self.indexed:
                self.pending.push_back(Member(set, self.version))
        return 0

    def release(self, set: Set) -> int:
        """One variable less has this set."""
        if set == EMPTY:
            return 0
        assert self.usage[set].users > 0
        self.usage[set].users -= 1
        if self.usage[set].users > 0:
            return 0
        self.version += 1
        self.removed += self.indexed
        if self.removed > self.usage.size():  # the index is mostly out of date
            self.forget()
        elif self.indexed and self.usage[set].narrows:
            self.find_segments(set)
            for key in self.keys:
                self.segments[key].included = 0
        return 0

    def forget(self) -> None:
        """Drop the index, and all cached intersections."""
        self.segments.clear()
        self.pending.clear()
        self.indexed, self.removed, self.version = False, 0, self.version + 1

    def sees(self, rank: int) -> Set:
        seen = address(self.answers[rank])
        if seen.version != self.version:
            self.update_index()
            common = self.sets.run(0, INT_MAX)
            for height in range(self.height):
                key = 32 * cast(cython.longlong, rank >> height) + height
                if self.segments.count(key):
                    segment = address(self.segments[key])
                    self.update(segment)
                    if segment.included > 0:
                        common = self.sets.intersect(common, segment.intersection)
            seen[0] = Seen(self.sets.subtract(common, self.sets.run(rank, rank + 1)), self.version)
        return seen.set

    def update_index(self) -> int:
        if not self.indexed:
            self.indexed = True
            for set in range(self.usage.size()):
                self.pending.push_back(Member(set, self.usage[set].since))
        for member in self.pending:
            if self.is_current(member):
                self.find_segments(member.set)
                for key in self.keys:
                    self.segments[key].members.push_back(member)
        self.pending.clear()
        return 0

    def is_current(self, member: Member) -> bool:
        return self.usage[member.set].users > 0 and self.usage[member.set].since == member.since

    def find_segments(self, set: Set) -> int:
        """Set `keys` to the segments into which a set's runs are cut."""
        self.keys.clear()
        self.borders.clear()
        self.sets.list_runs(set, address(self.borders))
        for i in range(0, self.borders.size(), 2):
            low = cast(cython.longlong, self.borders[i])
            high, height = cast(cython.longlong, self.borders[i + 1]), 0
            while low < high:
                if low % 2 == 1:
                    self.keys.push_back(32 * low + height)
                if high % 2 == 1:
                    self.keys.push_back(32 * (high - 1) + height)
                low, high, height = (low + 1) // 2, high // 2, height + 1
            self.height = max(self.height, height)
        return 0

    def update(self, segment: pointer[Segment]) -> int:
        """Bring a segment's intersection up to date, and drop the members that have no user."""
        while segment.included < segment.members.size():
            member = segment.members[segment.included]
            if not self.is_current(member):
                segment.members[segment.included] = segment.members.back()
                segment.members.pop_back()
                continue
            if segment.included == 0:
                segment.intersection, self.usage[member.set].narrows = member.set, True
            elif not self.sets.subset(segment.intersection, member.set):
                segment.intersection = self.sets.intersect(segment.intersection, member.set)
                self.usage[member.set].narrows = True
            segment.included += 1
        return 0
