"""Sets of lanes. The type and its smallest operations are in the `.pxd`."""

import cython
from cython import cast, declare, pointer
from cython.cimports.dqrat.checking.lanes.vectors import WORDS, Lanes, bits_in, word_of
from cython.cimports.dqrat.kernel.propagation import lowest_bit


def count(lanes: Lanes) -> int:
    size = cast(cython.int, 0)
    for i in range(WORDS):
        size += bits_in(word_of(lanes, i))
    return size


def list_lanes(lanes: Lanes, numbers: pointer[int]) -> int:
    """Put the lanes' numbers into an array, and return how many there are."""
    words, size = declare(cython.ulonglong[WORDS]), cast(cython.int, 0)
    unread = cast(cython.ulonglong, 0)  # a bit for each word that is not 0
    for i in range(WORDS):
        words[i] = word_of(lanes, i)
        unread |= cast(cython.ulonglong, words[i] != 0) << i
    while unread != 0:  # one loop for all words, since the end of a loop cannot be predicted
        k = lowest_bit(unread)
        numbers[size], size = 64 * k + lowest_bit(words[k]), size + 1
        words[k] &= words[k] - 1
        unread &= unread - cast(cython.int, words[k] == 0)
    return size
