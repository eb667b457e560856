"""Recognise FRAT, and LRAT inside a FERAT file. dqrat reads neither.

A valid DRAT proof can look like one of them, so these tests run only to explain a failed check.
"""

import re
from collections.abc import Iterator
from itertools import islice

SAMPLE = 10  # steps


def is_frat(head: bytes) -> bool:
    """FRAT starts with the formula's clauses, each after an `o` and an id."""
    text = rb"(\s|c[^\n]*\n)*+o[ \t]+[1-9]\d*[ \t]+[-\d]"
    return re.match(text, head) is not None or re.match(rb"o[^\0 ][^\0]*\0", head) is not None


def is_lrat(lines: Iterator[bytes]) -> bool:
    """A line is an id, a clause and the ids of its hints, or an id, `d` and the ids to delete."""
    number, last, seen = rb"-?[1-9]\d{0,17}", 0, False
    for line in islice(lines, SAMPLE):
        shape = re.fullmatch(
            rb"(%s) (?:d|(?:%s )*0(?= -?[1-9])) ((?:%s )*)0" % ((number,) * 3),
            b" ".join(line.split()),
        )
        if shape is None:
            return False
        step, hints = int(shape[1]), [abs(int(hint)) for hint in shape[2].split()]
        if step < last or max(hints, default=0) > step:
            return False
        last, seen = step, True
    return seen
