"""Every formula and proof is written here: as text, as binary DQRAT, or into a buffer."""

from itertools import islice
from typing import TYPE_CHECKING, Self

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.io.records.buffer import Buffer
from cython.cimports.dqrat.io.records.writer import DIGITS, FLUSH_SIZE, FOUR_DIGITS, SLACK
from cython.cimports.dqrat.kernel.kinds import EXISTENTIAL, LEMMA, UNIVERSALS
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.types import NONE, Lit, Var
from cython.cimports.libc.string import memcpy

if TYPE_CHECKING:
    from collections.abc import Iterable

    from dqrat.io.streams.output import Writable


def fill_digits() -> int:
    if DIGITS[0] == 0:
        for n in range(cast(cython.int, FOUR_DIGITS)):
            rest = n
            for i in range(3, -1, -1):
                DIGITS[4 * n + i], rest = ord("0") + rest % 10, rest // 10
    return 0


def spell_decimal(out: pointer[int], name: int) -> pointer[int]:
    """Write a number and a blank, and return their end. Three more bytes may be overwritten.

    The digits are copied four at a time. A number's length is hard to predict, so that has no loop.
    """
    out[0] = ord("-")
    out += cast(cython.int, name < 0)
    value = cast(cython.uint, abs(name))
    upper = cast(cython.uint, value // FOUR_DIGITS)
    high = cast(cython.uint, upper // FOUR_DIGITS)
    middle, low = upper - high * FOUR_DIGITS, value - upper * FOUR_DIGITS
    first = cast(cython.int, high if high else middle if middle else low)
    zeros = cast(cython.int, first < 10) + cast(cython.int, first < 100)
    zeros += cast(cython.int, first < 1000)
    memcpy(out, address(DIGITS[4 * first + zeros]), 4)
    out += 4 - zeros
    memcpy(out, address(DIGITS[4 * middle]), 4)
    out += 4 * cast(cython.int, high > 0)
    memcpy(out, address(DIGITS[4 * low]), 4)
    out += 4 * cast(cython.int, upper > 0)
    out[0] = ord(" ")
    return out + 1


def spell_binary(out: pointer[int], name: int) -> pointer[int]:
    value = 2 * cast(cython.uint, abs(name)) + cast(cython.uint, name < 0)
    while value > 127:
        out[0] = value & 127 | 128
        out += 1
        value >>= 7
    out[0] = value
    return out + 1


class Writer:
    """Use it in `with`: the file appears when the block ends without an exception."""

    records: int
    size: int

    def __init__(self, target: Writable | Buffer, binary: bool = False) -> None:
        from dqrat.io.streams.output import Output  # a check that writes nothing starts faster

        if isinstance(target, Buffer):
            self.buffer = target
        else:
            fill_digits()
            self.pending.resize(FLUSH_SIZE + SLACK)
            self.output, self.binary = Output(target, binary), binary

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if self.buffer is not None:
            return
        if failure is not None:
            self.output.__exit__(failure)
            return
        with self.output:
            self.flush()

    def flush(self) -> int:
        self.output.write(self.pending.data()[: self.used])
        self.size += self.used
        self.used = 0
        return 0

    def line(self, text: str) -> None:
        """A header, or any other text."""
        if self.buffer is not None:
            self.buffer.append(ord(text[0]), text.encode())
        else:
            self.flush()
            self.output.write(f"{text}\n".encode())

    def comments(self, texts: Iterable[str]) -> None:
        """A comment line for each text. A buffer gets none."""
        lines = map("c {}".format, texts)
        while self.buffer is None and (part := "\n".join(islice(lines, 4096))):
            self.line(part)

    def write(self, kind: int, names: Iterable[int]) -> None:
        self.begin(kind)
        for name in names:
            self.number(name)
        self.end()

    def copy(self, buffer: Buffer, only: int = NONE) -> None:
        """Write a buffer's records, or those of one kind."""
        for i in range(buffer.records.size()):
            if only in (NONE, buffer.records[i].kind):
                self.copy_record(buffer, i)

    def copy_record(self, buffer: Buffer, i: int) -> int:
        record = buffer.records[i]
        if record.kind == ord("p"):
            self.line(buffer.text(i).decode())
            return 0
        self.begin(record.kind)
        self.numbers(buffer.numbers.data() + record.start, record.size)
        return self.end()

    def clause(self, kind: int, prefix: Prefix, literals: pointer[Lit], size: int) -> int:
        self.begin(kind)
        for literal in literals[:size]:
            self.number(prefix.name(literal))
        return self.end()

    def declaration(self, prefix: Prefix, v: Var) -> int:
        """An `a` line, or an `e` line with the variable's dependencies."""
        self.begin(UNIVERSALS if prefix.is_universal(v) else EXISTENTIAL)
        self.number(prefix.name(2 * v))
        self.dependencies(prefix, v)
        return self.end()

    def dependencies(self, prefix: Prefix, v: Var) -> int:
        """The universals in D(v), as part of a record."""
        borders = prefix.runs_in(prefix.dependencies(v))
        for i in range(0, borders.size(), 2):
            for rank in range(borders[i], borders[i + 1]):
                self.number(prefix.name(2 * prefix.universals[rank]))
        return 0

    def begin(self, kind: int) -> int:
        if self.buffer is not None:
            self.kind = kind
        elif self.binary:
            self.pending[self.used] = kind
            self.used += 1
        elif kind != LEMMA:
            self.pending[self.used] = ord("a") if kind == UNIVERSALS else kind
            self.pending[self.used + 1] = ord(" ")
            self.used += 2
        return 0

    def number(self, name: int) -> int:
        return self.numbers(address(name), 1)

    def numbers(self, names: pointer[int], size: int) -> int:
        if self.buffer is not None:
            self.buffer.numbers.insert(self.buffer.numbers.end(), names, names + size)
            return 0
        start, binary = self.pending.data(), self.binary
        out = start + self.used
        for name in names[:size]:
            out = spell_binary(out, name) if binary else spell_decimal(out, name)
            if out >= start + FLUSH_SIZE:
                self.used = out - start
                self.flush()
                out = start
        self.used = out - start
        return 0

    def end(self) -> int:
        if self.buffer is not None:
            self.buffer.end_record(self.kind, self.buffer.records.size() + 1)
        elif self.binary:
            self.pending[self.used] = 0
            self.used += 1
        else:
            self.pending[self.used], self.pending[self.used + 1] = ord("0"), ord("\n")
            self.used += 2
        self.records += 1
        return self.flush() if self.used >= FLUSH_SIZE else 0
