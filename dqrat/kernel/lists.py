"""Many growing lists in one pool, for the watches and the occurrences.

A formula can have millions of these, most with a few items. A `vector` for each would take 24
bytes, and `malloc` at least 32 more. Here an empty list takes nine bytes. A list's items lie in an
extent whose size is a power of two, and an extent that is outgrown is left for another list to use.
"""

import cython
from cython import address, cast, declare, pointer, sizeof
from cython.cimports.dqrat.kernel.lists import Extent
from cython.cimports.dqrat.kernel.memory import Zeroed, prefer_huge_pages
from cython.cimports.dqrat.kernel.types import NONE
from cython.cimports.libc.limits import UINT_MAX
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.libc.string import memcpy, memset


class Lists:
    """Any `append` may move the pool, and so makes pointers into all the lists invalid."""

    def __init__(self, width: int) -> None:
        self.width, self.growth = width, 2
        self.clear()

    def __dealloc__(self) -> None:
        free(self.pool)

    def fit(self, lists: int) -> int:
        assert lists >= self.extents.size()
        self.extents.resize(lists)
        self.orders.resize(lists)
        return 0

    def size(self, i: int) -> int:
        return self.extents[i].size

    def items(self, i: int) -> pointer[int]:
        return self.pool + self.extents[i].start

    def truncate(self, i: int, size: int) -> None:
        assert size <= self.extents[i].size
        self.extents[i].size = size

    def append(self, i: int) -> pointer[int]:
        """Make a list one item longer, and return where the caller must write that."""
        extent = address(self.extents[i])
        if extent.size == cast(cython.size_t, 1) << self.orders[i] >> 1:
            self.grow(i)
        extent.size += 1
        return self.pool + extent.start + (extent.size - 1) * self.width

    def grow(self, i: int) -> int:
        old, order = self.extents[i], self.orders[i]
        self.allocate(i, max(2, order + 1))
        if order > 0:
            memcpy(self.items(i), self.pool + old.start, old.size * self.width * sizeof(cython.int))
            self.free_extent(old.start, order)
        return 0

    def pop(self, i: int) -> None:
        """Drop the last item. A list that is then empty gives up its extent."""
        self.truncate(i, self.size(i) - 1)
        if self.size(i) == 0:
            self.free_extent(self.extents[i].start, self.orders[i])
            self.extents[i].start = self.orders[i] = 0

    def free_extent(self, start: int, order: int) -> None:
        self.pool[start], self.free_extents[order] = self.free_extents[order], start

    def clear(self) -> None:
        """Empty all lists."""
        self.end = self.width  # no extent starts at NONE
        memset(self.free_extents, 0, sizeof(self.free_extents))
        for i in range(self.extents.size()):
            if self.orders[i] > 0:
                self.extents[i].start = self.extents[i].size = self.orders[i] = 0

    def release(self) -> None:
        """Drop all lists, and give their memory back."""
        no_extents, no_orders = declare(Zeroed[Extent]), declare(Zeroed[cython.uchar])
        self.extents.swap(no_extents)
        self.orders.swap(no_orders)
        free(self.pool)
        self.pool = cython.NULL
        self.capacity = 0
        self.clear()

    def expect(self, i: int) -> None:
        """After `clear`: count an item that a list will get. Then call `reserve_expected`."""
        self.extents[i].size += 1

    def reserve_expected(self) -> int:
        """Give each list its extent at once. The lists then lie in order, and none has to move."""
        for i in range(self.extents.size()):
            order = cast(cython.int, 0)
            while cast(cython.size_t, 1) << order >> 1 < self.extents[i].size:
                order += 1
            if order > 0:
                self.extents[i].size = 0
                self.allocate(i, order)
        return 0

    def allocate(self, i: int, order: int) -> int:
        """Point a list at another extent."""
        start = cast(cython.size_t, self.free_extents[order])
        if start != NONE:
            self.free_extents[order] = self.pool[start]
        else:
            start, end = self.end, self.end + (self.width << order >> 1)
            if end > UINT_MAX:
                raise OverflowError
            if end > self.capacity:
                pool = realloc(self.pool, self.growth * end * sizeof(cython.int))
                if not pool:
                    raise MemoryError
                self.pool, self.capacity = cast(pointer[cython.int], pool), self.growth * end
                prefer_huge_pages(pool, self.capacity * sizeof(cython.int))
            self.end = end
        self.extents[i].start, self.orders[i] = start, order
        return 0
