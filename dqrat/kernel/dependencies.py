"""Sets of universals. Each is stored once, so a set is a number, and equal sets are equal numbers.

A universal's *rank* is its place in the order of declaration, and a *run* is a range of ranks. A
set that is a run is a single node. Every set of a QBF is one, and is tested in constant time.

A set of two runs is cut between them. So a first removal from a QBF's set takes constant time.

Any other set is cut in two at the highest bit in which its members differ, as in a Patricia tree.
The halves are sets in turn. Similar sets share most of their nodes, and the answers for recent
pairs of nodes are cached. So an operation on sets that are similar to earlier ones is quick.
"""

from __future__ import annotations

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.kernel.dependencies import (
    DIFFERENCE,
    EMPTY,
    INTERSECTION,
    SUBSET,
    UNION,
    Answer,
    Set,
    SetNode,
    leading_zeros,
)
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.vector import vector

__all__ = ["EMPTY", "DependencySets"]


def middle_of(low: int, high: int) -> int:
    """The rank at which a set is cut, if its members go from `low` to below `high`."""
    bit = 31 - leading_zeros(low ^ (high - 1))
    return (high - 1) >> bit << bit


def hash_pair(a: int, b: int) -> int:
    bits = (cast(cython.ulonglong, a) << 32 | b) * cast(cython.ulonglong, 0x2545F4914F6CDD1D)
    return (bits ^ bits >> 32) * cast(cython.ulonglong, 0x2545F4914F6CDD1D) >> 32


class DependencySets:
    def __init__(self, original: DependencySets | None = None) -> None:
        """A copy of `original` has each set under the same number."""
        self.nodes.resize(1)
        if original is not None:
            other = cast(DependencySets, original)
            self.nodes, self.vacant, self.count = other.nodes, other.vacant, other.count
        self.rebuild_table()

    def size(self, a: Set) -> int:
        return self.nodes[a].size

    def has_two_runs(self, a: Set) -> bool:
        node = address(self.nodes[a])
        if node.left == EMPTY:
            return False
        return self.nodes[node.left].left == EMPTY and self.nodes[node.right].left == EMPTY

    def contains(self, a: Set, rank: int) -> bool:
        while self.nodes[a].left != EMPTY:
            left = self.nodes[a].left
            a = left if rank < self.nodes[left].high else self.nodes[a].right
        return self.nodes[a].low <= rank < self.nodes[a].high

    def count_below(self, a: Set, rank: int) -> int:
        node = self.nodes[a]
        if rank <= node.low or rank >= node.high:
            return 0 if rank <= node.low else node.size
        if node.left == EMPTY:
            return rank - node.low
        return self.count_below(node.left, rank) + self.count_below(node.right, rank)

    def list_runs(self, a: Set, borders: pointer[vector[int]]) -> int:
        """Append the start and the end of each run: {0, 1, 2, 7} gives 0, 3, 7 and 8."""
        node = self.nodes[a]
        if node.left != EMPTY:
            self.list_runs(node.left, borders)
            return self.list_runs(node.right, borders)
        if a != EMPTY:
            if not borders.empty() and borders.back() == node.low:
                borders.pop_back()
            else:
                borders.push_back(node.low)
            borders.push_back(node.high)
        return 0

    def subset(self, a: Set, b: Set) -> bool:
        if self.plainly_subset(a, b):
            return True
        part, whole = self.nodes[a], self.nodes[b]
        if part.low < whole.low or part.high > whole.high or part.size >= whole.size:
            return False
        if part.left == EMPTY:
            return self.count_below(b, part.high) - self.count_below(b, part.low) == part.size
        if self.has_two_runs(a):
            return self.subset(part.left, b) and self.subset(part.right, b)
        if self.has_two_runs(b):  # the gap between them must have no member of `a`
            start, end = self.nodes[whole.left].high, self.nodes[whole.right].low
            return self.count_below(a, start) == self.count_below(a, end)
        middle = middle_of(whole.low, whole.high)
        if part.high <= middle or part.low >= middle:
            return self.subset(a, whole.left if part.low < middle else whole.right)
        known = self.cache_slot(SUBSET, a, b)
        if not (known.operation == SUBSET and known.a == a and known.b == b):
            both = self.subset(part.left, whole.left) and self.subset(part.right, whole.right)
            known[0] = Answer(SUBSET, a, b, both)
        return known.result

    def run(self, low: int, high: int) -> Set:
        """The ranks from `low` to below `high`."""
        return self.store(SetNode(low, high, high - low, EMPTY, EMPTY)) if low < high else EMPTY

    def of_runs(self, borders: pointer[int], count: int) -> Set:
        """The inverse of `list_runs`. It overwrites the borders."""
        if count <= 2:
            return self.run(borders[0], borders[1]) if count == 2 else EMPTY
        middle, i = middle_of(borders[0], borders[count - 1]), cast(cython.size_t, 0)
        while borders[i + 1] <= middle:
            i += 2
        if borders[i] >= middle:
            left = self.of_runs(borders, i)
        else:  # this run has members in both halves
            end, borders[i + 1] = borders[i + 1], middle
            left = self.of_runs(borders, i + 2)
            borders[i], borders[i + 1] = middle, end
        return self.join(left, self.of_runs(borders + i, count - i))

    def unite(self, a: Set, b: Set) -> Set:
        return self.combine(UNION, a, b)

    def intersect(self, a: Set, b: Set) -> Set:
        return self.combine(INTERSECTION, a, b)

    def subtract(self, a: Set, b: Set) -> Set:
        return self.combine(DIFFERENCE, a, b)

    def unite_all(self, sets: pointer[Set], count: int) -> Set:
        """Unite in pairs. Adding one set after another would store every partial union."""
        if count < 2:
            return sets[0] if count == 1 else EMPTY
        first = self.unite_all(sets, count // 2)
        return self.unite(first, self.unite_all(sets + count // 2, count - count // 2))

    def plainly_subset(self, a: Set, b: Set) -> bool:
        """A test in constant time. It may miss that `a` is a subset, unless `b` is a run."""
        if a in (b, EMPTY):
            return True
        inner, outer = address(self.nodes[a]), address(self.nodes[b])
        return outer.left == EMPTY and outer.low <= inner.low and inner.high <= outer.high

    def combine(self, operation: int, a: Set, b: Set) -> Set:
        if self.plainly_subset(a, b):
            return b if operation == UNION else a if operation == INTERSECTION else EMPTY
        if operation != DIFFERENCE and self.plainly_subset(b, a):
            return a if operation == UNION else b
        first, second = self.nodes[a], self.nodes[b]
        low, high = min(first.low, second.low), max(first.high, second.high)
        overlap = min(first.high, second.high) - max(first.low, second.low)
        if operation != UNION and overlap <= 0:
            return a if operation == DIFFERENCE else EMPTY
        if first.left == EMPTY and second.left == EMPTY and overlap >= 0:
            if operation == UNION:
                return self.run(low, high)
            if operation == DIFFERENCE and second.low <= first.low:
                return self.run(second.high, first.high)
            if operation == DIFFERENCE and second.high >= first.high:
                return self.run(first.low, second.low)
            if operation == DIFFERENCE:
                return self.join(self.run(first.low, second.low), self.run(second.high, first.high))
        known = self.cache_slot(operation, a, b)[0]
        if known.operation == operation and known.a == a and known.b == b:
            return known.result
        middle = middle_of(low, high)
        left = self.combine(operation, self.half(a, middle, False), self.half(b, middle, False))
        right = self.combine(operation, self.half(a, middle, True), self.half(b, middle, True))
        result = self.join(left, right)
        self.cache_slot(operation, a, b)[0] = Answer(operation, a, b, result)
        return result

    def half(self, a: Set, middle: int, upper: bool) -> Set:
        """The members below `middle`, or those from it on.

        If `a` has members on both sides and more than two runs, `middle` must be where it is cut.
        """
        node = self.nodes[a]
        if node.high <= middle or node.low >= middle:
            return a if (node.low >= middle) == upper else EMPTY
        if self.has_two_runs(a):
            left = self.half(node.left, middle, upper)
            return self.join(left, self.half(node.right, middle, upper))
        if node.left != EMPTY:
            return node.right if upper else node.left
        return self.run(middle, node.high) if upper else self.run(node.low, middle)

    def join(self, left: Set, right: Set) -> Set:
        """The set that has these halves, or these two runs."""
        if left == EMPTY or right == EMPTY:
            return left or right
        low, high = self.nodes[left].low, self.nodes[right].high
        size = self.size(left) + self.size(right)
        if size == high - low:
            return self.run(low, high)
        first, second = self.nodes[left], self.nodes[right]
        if first.high == second.low and first.left == EMPTY and self.has_two_runs(right):
            left, right = self.run(low, self.nodes[second.left].high), second.right
        elif first.high == second.low and second.left == EMPTY and self.has_two_runs(left):
            left, right = first.left, self.run(self.nodes[first.right].low, high)
        return self.store(SetNode(low, high, size, left, right))

    def cache_slot(self, operation: int, a: Set, b: Set) -> pointer[Answer]:
        return address(self.answers[(hash_pair(a, b) + operation) & (self.answers.size() - 1)])

    def slot(self, node: SetNode) -> pointer[Set]:
        """The place in the table that has this node, or else the empty one where it belongs."""
        mask = self.table.size() - 1
        i = hash_pair(node.low, node.high) + hash_pair(node.left, node.right)
        while self.table[i & mask] != EMPTY:
            other = address(self.nodes[self.table[i & mask]])
            same_range = cast(cython.bint, other.low == node.low and other.high == node.high)
            if same_range and other.left == node.left and other.right == node.right:
                break
            i += 1
        return address(self.table[i & mask])

    def store(self, node: SetNode) -> Set:
        if 2 * self.count > self.table.size():
            self.rebuild_table()
        slot = self.slot(node)
        if slot[0] == EMPTY:
            if self.vacant.empty():
                if self.nodes.size() == INT_MAX:
                    raise OverflowError
                self.nodes.push_back(node)
                self.vacant.push_back(self.nodes.size() - 1)
            slot[0] = self.vacant.back()
            self.vacant.pop_back()
            self.nodes[slot[0]] = node
            self.count += 1
        return slot[0]

    def rebuild_table(self) -> int:
        size = cast(cython.size_t, 256)
        while size < 3 * self.count:
            size *= 2
        self.table.assign(size, EMPTY)
        self.answers.assign(size // 4, Answer(0, EMPTY, EMPTY, 0))
        for a in range(self.nodes.size()):
            if self.nodes[a].size > 0:
                self.slot(self.nodes[a])[0] = a
        return 0

    def mark(self, a: Set) -> int:
        """Keep a set through the next call of `free_unmarked`."""
        self.is_marked.resize(self.nodes.size())
        if not self.is_marked[a]:
            self.is_marked[a] = True
            self.mark(self.nodes[a].left)
            self.mark(self.nodes[a].right)
        return 0

    def free_unmarked(self) -> int:
        self.mark(EMPTY)
        for a in range(self.nodes.size()):
            if self.nodes[a].size > 0 and not self.is_marked[a]:
                self.nodes[a] = self.nodes[EMPTY]
                self.vacant.push_back(a)
                self.count -= 1
        self.is_marked.clear()
        return self.rebuild_table()
