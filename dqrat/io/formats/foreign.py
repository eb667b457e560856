"""Recognise FRAT and LRAT, the SAT proof formats that dqrat does not read.

A valid DRAT proof can look like one of them, so these tests run only to explain a failed check.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

SAMPLE = 10  # steps


def is_frat(head: bytes) -> bool:
    """FRAT starts with the formula's clauses, each after an `o` and an id."""
    text = rb"(\s|c[^\n]*\n)*+o[ \t]+[1-9]\d*[ \t]+[-\d]"
    return re.match(text, head) is not None or re.match(rb"o[^\0 ][^\0]*\0", head) is not None


def is_lrat(lines: Iterator[bytes], clauses: int) -> bool:
    """A line is an id, a clause and the ids of its hints, or an id, `d` and the ids to delete."""
    number, last, seen = rb"-?[1-9]\d{0,17}", clauses, False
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


def is_binary_lrat(head: bytes, clauses: int) -> bool:
    """A lemma is `a`, an id, a clause, a zero byte, the ids of its hints and another zero byte."""
    lists = iter(head.split(b"\0")[:-1])
    last, is_no_drat = clauses, False
    for step in islice(lists, SAMPLE):
        if step.startswith(b"d"):
            continue
        hints = next(lists, None)
        if hints is None:
            break
        numbers = varints(step[1:])
        if not (step.startswith(b"a") and numbers):
            return False
        # Hints are doubled like literals. Some solvers double the lemma's id too, and some do not.
        if numbers[0] <= last or max(varints(hints), default=0) >= 2 * numbers[0]:
            return False
        last = numbers[0]
        is_no_drat |= hints != b"" and hints[0] not in b"adueA"
    return is_no_drat


def varints(data: bytes) -> list[int]:
    groups = re.findall(rb"[\x80-\xff]{0,9}[\0-\x7f]", data)
    return [sum((byte & 127) << 7 * i for i, byte in enumerate(group)) for group in groups]
