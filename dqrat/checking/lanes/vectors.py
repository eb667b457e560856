"""Sets of lanes. The type and its smallest operations are in the `.pxd`."""

import cython
from cython import cast, pointer
from cython.cimports.dqrat.checking.lanes.vectors import WIDTH, Lanes, bits_in, word_of
from cython.cimports.dqrat.kernel.propagation import lowest_bit


def count(lanes: Lanes) -> int:
    size = cast(cython.int, 0)
    for i in range(WIDTH // 64):
        size += bits_in(word_of(lanes, i))
    return size


def list_lanes(lanes: Lanes, numbers: pointer[int]) -> int:
    """Put the lanes' numbers into an array, and return how many there are."""
    size = cast(cython.int, 0)
    for i in range(WIDTH // 64):
        bits = word_of(lanes, i)
        while bits != 0:
            numbers[size], size, bits = 64 * i + lowest_bit(bits), size + 1, bits & (bits - 1)
    return size
