"""The scanner of the binary formats, DQRAT and QRP: lists of varints, each ended by a zero byte."""

import cython
from cython import cast, declare, pointer
from cython.cimports.dqrat.io.records.binary import LONGEST_RESULT, Next
from cython.cimports.dqrat.io.records.buffer import LONGEST_RECORD, Buffer, Stop
from cython.cimports.dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS
from cython.cimports.dqrat.kernel.types import NONE
from cython.cimports.libc.limits import INT_MAX

from dqrat.errors import InputError


class BinaryScanner:
    """A scanner with the interface of `TextScanner`. A record's line is its step's number."""

    def __init__(self, name: str, is_trace: bool = False) -> None:
        self.name, self.is_trace, self.buffer, self.step = name, is_trace, Buffer(), 1

    def feed(self, chunk: bytes) -> Buffer:
        data, size = cast(pointer[cython.uchar], chunk), len(chunk)
        with cython.nogil:
            self.scan(data, size)
        return self.buffer.split()

    def finish(self) -> Buffer:
        if self.state == Stop.RUNNING and self.part == Next.AT_RESULT:
            self.take_result(ord("\n"))
        elif self.state == Stop.RUNNING and self.kind != NONE:
            self.state = Stop.UNFINISHED
        return self.buffer.split()

    def check(self) -> bool:
        if self.state in (Stop.RUNNING, Stop.ENDED):
            return self.state == Stop.RUNNING
        if self.state == Stop.BAD_BYTE:
            cause = f"starts with the byte 0x{self.kind:02x}, which is none of a, d, u, e and A"
        elif self.state == Stop.BAD_LETTER:
            cause = "starts with a zero byte, but is neither a prefix line nor the result"
        elif self.state == Stop.LONG_RESULT:
            cause = f"is a result line that is too long: the limit is {LONGEST_RESULT} bytes"
        elif self.state == Stop.OUT_OF_RANGE:
            cause = f"has a number out of range: variables go from 1 to {INT_MAX}"
        elif self.state == Stop.TOO_LONG:
            cause = f"is too long: the limit is {LONGEST_RECORD} numbers"
        else:
            cause = "lacks its closing zero byte: the file looks truncated"
        raise InputError(self.name, self.step, f"binary step {self.step} {cause}")

    def scan(self, data: pointer[int], size: int) -> int:
        i = cast(cython.size_t, 0)
        while i < size and self.state == Stop.RUNNING:
            if self.kind != NONE and self.shift == 0 and not self.is_trace:
                i = self.scan_literals(data, i, size)
            byte = data[i]
            i += 1
            if self.kind == NONE and not self.is_trace:
                self.kind = byte
                if byte not in (LEMMA, DELETE, REDUCE, EXISTENTIAL, UNIVERSALS):
                    self.state = Stop.BAD_BYTE
                continue
            if self.part == Next.AT_RESULT:
                self.take_result(byte)
                continue
            value = self.value | cast(cython.ulonglong, byte & 127) << self.shift
            if byte < 128 and (byte > 0 or self.shift == 0):
                self.value = self.shift = 0
                if self.is_trace:
                    self.take_trace_number(value)
                else:
                    self.take_literal(value)
            elif byte == 0 or self.shift == 28:
                self.state = Stop.OUT_OF_RANGE
            else:
                self.value, self.shift = value, self.shift + 7
        return 0

    def scan_literals(self, data: pointer[int], i: int, size: int) -> int:
        """The fast path for literals of up to three bytes. It never takes the chunk's last byte."""
        names, count = declare(cython.int[64]), cast(cython.size_t, 0)
        room = min(64, LONGEST_RECORD - (self.buffer.numbers.size() - self.buffer.finished))
        while i + 3 < size and count < room:
            # A literal has up to three bytes here. Its length cannot be predicted, so no branch.
            second = cast(cython.int, data[i] >> 7)
            third = cast(cython.int, second & data[i + 1] >> 7)
            value = cast(cython.int, data[i] & 127 | second * (data[i + 1] & 127) << 7)
            value |= third * data[i + 2] << 14
            if not 0 < data[i + second + third] < 128 or value < 2:
                break
            names[count] = (value >> 1) * (1 - 2 * (value & 1))
            count, i = count + 1, i + 1 + second + third
        first = cast(pointer[cython.int], names)
        self.buffer.numbers.insert(self.buffer.numbers.end(), first, first + count)
        return i

    def take_trace_number(self, value: int) -> int:
        """Take a varint of binary QRP. The records match text QRP's, less header and prefix."""
        if self.part in (Next.AT_HEADER, Next.AT_VARIABLES):
            self.part = Next.AT_STEP if value == 0 else self.part
        elif self.part == Next.AT_STEP and value == 0:
            self.part = Next.AT_LETTER
        elif self.part == Next.AT_LETTER:
            if value in (ord("a"), ord("e")):
                self.part = Next.AT_VARIABLES
            elif value == ord("r"):
                self.part = Next.AT_RESULT
                self.take_result(ord("r"))
            else:
                self.state = Stop.BAD_LETTER
        elif value == 0:
            self.buffer.end_record(LEMMA, self.step)
            self.step += self.part == Next.AT_PREMISES
            self.part = Next.AT_STEP if self.part == Next.AT_PREMISES else Next.AT_PREMISES
            self.kind = NONE if self.part == Next.AT_STEP else LEMMA
        elif self.part == Next.AT_LITERALS:
            self.take_literal(value)
        else:  # an id, which has no sign
            self.kind, self.part = (
                LEMMA,
                Next.AT_LITERALS if self.part == Next.AT_STEP else Next.AT_PREMISES,
            )
            self.take_literal(2 * value)
        return 0

    def take_result(self, byte: int) -> int:
        """The result is a line of text, and ends the trace."""
        if byte == ord("\n"):
            self.buffer.end_record(ord("r"), self.step)
            self.state = Stop.ENDED
        elif self.buffer.numbers.size() - self.buffer.finished == LONGEST_RESULT:
            self.state = Stop.LONG_RESULT
        else:
            self.buffer.numbers.push_back(byte)
        return 0

    def take_literal(self, value: int) -> int:
        if value == 0:
            self.buffer.end_record(self.kind, self.step)
            self.kind, self.step = NONE, self.step + 1
        elif not 0 < value >> 1 <= INT_MAX:
            self.state = Stop.OUT_OF_RANGE
        elif self.buffer.numbers.size() - self.buffer.finished == LONGEST_RECORD:
            self.state = Stop.TOO_LONG
        else:
            name = cast(cython.int, value >> 1)
            self.buffer.numbers.push_back(-name if value & 1 else name)
        return 0
