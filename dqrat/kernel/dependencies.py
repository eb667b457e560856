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
    from cython.cimports.dqrat.kernel.dependencies import EMPTY, INTERSECTION, Runs, Shared, View
    from cython.cimports.libcpp.map import map
    from cython.cimports.libcpp.unordered_map import unordered_map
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


class DependencySets:
    """The distinct sets that existentials have now, by number."""

    if TYPE_CHECKING:
        sets: vector[Shared]
        vacant: vector[int]
        numbers: map[Runs, int]
        views: unordered_map[int, View]
        arrivals: vector[int]
        scratch: Runs

    def __init__(self) -> None:
        self.sets.resize(1)

    def acquire(self, runs: pointer[Runs]) -> int:
        """The number of the set, which gains a user."""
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
            self.sets[number].narrowed = False
            if self.arrivals.size() > 2 * self.sets.size():
                self.forget_views()
            if not self.views.empty():
                self.arrivals.push_back(number)
        self.sets[number].users += 1
        return number

    def release(self, number: int) -> int:
        if number == EMPTY:
            return 0
        shared = address(self.sets[number])
        shared.users -= 1
        if shared.users == 0:
            self.numbers.erase(shared.runs)
            shared.runs.clear()
            self.vacant.push_back(number)
            if shared.narrowed:
                self.forget_views()
        return 0

    def sees(self, rank: int) -> pointer[Runs]:
        """The intersection of the sets that hold a universal, less that universal.

        It is cached as a view. A set that arrives can only narrow a view, and a set that goes can
        only widen one that it has narrowed.
        """
        known = self.views.count(rank)
        view = address(self.views[rank])
        if known:
            for i in range(view.arrivals, self.arrivals.size()):
                self.narrow(view, rank, self.arrivals[i])
        else:
            all_but(rank, address(view.runs))
            for i in range(self.sets.size()):
                self.narrow(view, rank, i)
        view.arrivals = self.arrivals.size()
        return address(view.runs)

    def narrow(self, view: pointer[View], rank: int, number: int) -> int:
        runs = address(self.sets[number].runs)
        if contains(runs, rank) and not subset(address(view.runs), runs):
            combine(address(view.runs), runs, INTERSECTION, address(self.scratch))
            view.runs.swap(self.scratch)
            self.sets[number].narrowed = True
        return 0

    def forget_views(self) -> None:
        if not self.views.empty():
            self.views.clear()
        self.arrivals.clear()
