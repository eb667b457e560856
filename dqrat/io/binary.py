"""The scanner of binary DQRAT: a byte for the step, literals as varints, then a zero byte."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython import cast, pointer
from cython.cimports.dqrat.io.batch import LONGEST_RECORD, Batch
from cython.cimports.dqrat.kernel.types import DELETE, EXISTENTIAL, LEMMA, NONE, REDUCE, UNIVERSALS
from cython.cimports.libc.limits import INT_MAX

from dqrat.errors import InputError

if TYPE_CHECKING:
    from cython.cimports.dqrat.io.binary import (
        BAD_BYTE,
        OUT_OF_RANGE,
        RUNNING,
        TOO_LONG,
        UNFINISHED,
    )


class BinaryScanner:
    """It is used like a `TextScanner`. A record's line is its number."""

    if TYPE_CHECKING:
        state: int
        kind: int  # of the step being read, or NONE between steps
        value: int  # of the varint being read, and how many of its bits are known
        shift: int

    def __init__(self, name: str) -> None:
        self.name, self.batch, self.step = name, Batch(), 1

    def feed(self, chunk: bytes) -> Batch:
        data, size = cast(pointer[cython.uchar], chunk), len(chunk)
        with cython.nogil:
            self.scan(data, size)
        return self.batch.split()

    def finish(self) -> Batch:
        if self.state == RUNNING and self.kind != NONE:
            self.state = UNFINISHED
        return self.batch.split()

    def check(self) -> bool:
        if self.state == RUNNING:
            return True
        if self.state == BAD_BYTE:
            cause = f"starts with the byte 0x{self.kind:02x}, which is none of a, d, u, e and A"
        elif self.state == OUT_OF_RANGE:
            cause = f"has a number out of range: variables go from 1 to {INT_MAX}"
        elif self.state == TOO_LONG:
            cause = f"is too long: the limit is {LONGEST_RECORD} numbers"
        else:
            cause = "lacks its closing zero byte: the file looks truncated"
        raise InputError(self.name, self.step, f"binary step {self.step} {cause}")

    def scan(self, data: pointer[int], size: int) -> int:
        for i in range(size):
            byte = data[i]
            if self.state != RUNNING:
                break
            if self.kind == NONE:
                self.kind = byte
                if byte not in (LEMMA, DELETE, REDUCE, EXISTENTIAL, UNIVERSALS):
                    self.state = BAD_BYTE
                continue
            value = self.value | cast(cython.ulonglong, byte & 127) << self.shift
            if byte < 128 and (byte > 0 or self.shift == 0):
                self.value = self.shift = 0
                self.take_literal(value)
            elif byte == 0 or self.shift == 28:
                self.state = OUT_OF_RANGE
            else:
                self.value, self.shift = value, self.shift + 7
        return 0

    def take_literal(self, value: int) -> int:
        if value == 0:
            self.batch.end_record(self.kind, self.step)
            self.kind, self.step = NONE, self.step + 1
        elif not 0 < value >> 1 <= INT_MAX:
            self.state = OUT_OF_RANGE
        elif self.batch.numbers.size() - self.batch.finished == LONGEST_RECORD:
            self.state = TOO_LONG
        else:
            name = cast(cython.int, value >> 1)
            self.batch.numbers.push_back(-name if value & 1 else name)
        return 0
