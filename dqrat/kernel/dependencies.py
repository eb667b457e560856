"""Sets of universals, each stored once however many variables have it.

A universal's *rank* is its place in the order of declaration. A set is its *runs* of ranks, as
sorted borders: [0, 3, 7, 8] is {0, 1, 2, 7}. Every set of a QBF is one run, so it takes two words
and is tested in constant time, whatever its size.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address, pointer
from cython.cimports.libc.limits import INT_MAX

if TYPE_CHECKING:
    from cython.cimports.dqrat.kernel.dependencies import EMPTY, Runs, Shared
    from cython.cimports.libcpp.map import map
    from cython.cimports.libcpp.vector import vector


def contains(runs: pointer[Runs], rank: int) -> bool:
    low, high = 0, runs.size()
    while low < high:
        middle = (low + high) // 2
        if runs[0][middle] <= rank:
            low = middle + 1
        else:
            high = middle
    return low % 2 == 1


def subset(a: pointer[Runs], b: pointer[Runs]) -> bool:
    if a == b:
        return True
    j = 0
    for i in range(0, a.size(), 2):
        while j < b.size() and b[0][j + 1] < a[0][i + 1]:
            j += 2
        if j == b.size() or b[0][j] > a[0][i]:
            return False
    return True


def combine(a: pointer[Runs], b: pointer[Runs], operation: int, out: pointer[Runs]) -> int:
    """Set `out` to the UNION or the INTERSECTION of `a` and `b`."""
    out.clear()
    i = j = 0
    while i < a.size() or j < b.size():
        border = min(a[0][i] if i < a.size() else INT_MAX, b[0][j] if j < b.size() else INT_MAX)
        if i < a.size() and a[0][i] == border:
            i += 1
        if j < b.size() and b[0][j] == border:
            j += 1
        if (i % 2 + j % 2 >= operation) != (out.size() % 2 == 1):
            out.push_back(border)
    return 0


def all_but(rank: int, out: pointer[Runs]) -> int:
    out.clear()
    if rank > 0:
        out.push_back(0)
        out.push_back(rank)
    out.push_back(rank + 1)
    out.push_back(INT_MAX)
    return 0


def complement(runs: pointer[Runs]) -> int:
    if not runs.empty() and runs.front() == 0:
        runs.erase(runs.begin())
    else:
        runs.insert(runs.begin(), 0)
    runs.push_back(INT_MAX)
    return 0


def cardinality(runs: pointer[Runs]) -> int:
    count = 0
    for i in range(0, runs.size(), 2):
        count += runs[0][i + 1] - runs[0][i]
    return count


class DependencySets:
    """The distinct sets that existentials have now, by number."""

    if TYPE_CHECKING:
        sets: vector[Shared]
        vacant: vector[int]
        numbers: map[Runs, int]
        births: int

    def __init__(self) -> None:
        self.sets.resize(1)

    def acquire(self, runs: pointer[Runs]) -> int:
        """Count one more user of a set, storing it if it is new. Returns the set's number."""
        if runs.empty():
            return EMPTY
        number = self.numbers[runs[0]]
        if number == EMPTY:
            if self.vacant.empty():
                self.vacant.push_back(self.sets.size())
                self.sets.resize(self.sets.size() + 1)
            number = self.vacant.back()
            self.vacant.pop_back()
            self.numbers[runs[0]] = number
            self.sets[number].runs = runs[0]
            self.sets[number].narrows, self.sets[number].birth = False, self.births
            self.births += 1
        self.sets[number].users += 1
        return number

    def release(self, number: int) -> int:
        if number == EMPTY:
            return 0
        shared = address(self.sets[number])
        assert shared.users > 0
        shared.users -= 1
        if shared.users == 0:
            self.numbers.erase(shared.runs)
            shared.runs.clear()
            self.vacant.push_back(number)
        return 0
