"""The lines of an IndExtQURes file: check their form, and hand each to its rule."""

from typing import TYPE_CHECKING

from cython import pointer
from cython.cimports.dqrat.io.records.buffer import Buffer, Record
from cython.cimports.dqrat.kernel.kinds import (
    CHAIN_LINE,
    DELETE,
    EXISTENTIAL,
    EXTENSION_LINE,
    LEMMA,
    SKOLEM_LINE,
    UNIVERSALS,
)
from cython.cimports.dqrat.resolution.iqr.rules import IndExtChecker
from cython.cimports.libc.limits import INT_MAX

from dqrat.errors import InputError, excerpt

if TYPE_CHECKING:
    from collections.abc import Callable


class IqrLines:
    """Feeds records to the checker. A line with premises is two records, maybe in two buffers."""

    on_step: Callable[[], None] | None
    line: int
    position: int
    pending: int

    def __init__(self, name: str, checker: IndExtChecker) -> None:
        self.name, self.checker = name, checker

    def run(self, buffer: Buffer) -> None:
        """Check a buffer's lines. It stops at the one that completes the proof."""
        was_complete = self.checker.complete
        for i in range(buffer.records.size()):
            record = buffer.records[i]
            numbers = buffer.numbers.data() + record.start
            self.position += 1
            if self.pending:
                self.require(record.kind == LEMMA, "the line lacks its second 0")
                id, self.pending, self.closing, self.closing_at = self.pending, 0, buffer, i
                if self.kind == CHAIN_LINE:
                    self.checker.chain(id, numbers, record.size)
                else:
                    self.checker.infer(id, numbers, record.size)
            else:
                self.line, self.kind = record.line, record.kind
                self.opening, self.opening_at, self.closing = buffer, i, None
                if record.kind == ord("p"):
                    self.read_header(buffer.text(i))
                else:
                    self.open_line(record, numbers)
            if self.on_step is not None and not self.pending and self.kind != ord("p"):
                self.on_step()
            if self.checker.complete and not was_complete:
                return

    def read_header(self, text: bytes) -> None:
        words = text.split()
        if self.position > 1 or words not in ([b"p", b"iqr"], [b"p", b"iqr", b"true"]):
            cause = f"expected one header 'p iqr' or 'p iqr true', found '{excerpt(text)}'"
            raise InputError(self.name, self.line, cause)
        if len(words) == 3:
            self.checker.begin_proof_of_truth()

    def open_line(self, record: Record, numbers: pointer[int]) -> int:
        size = record.size
        if record.kind in (LEMMA, CHAIN_LINE):
            self.require(size > 0, "a line starts with 0, where an id is needed")
            self.checker.state(numbers[0], numbers + 1, size - 1)
            self.pending = numbers[0]
        elif record.kind == DELETE:
            self.checker.delete(numbers, size)
        elif record.kind == EXTENSION_LINE:
            self.require(size >= 4, "an 'x' line needs an id, n, a and b")
            self.require(numbers[0] <= INT_MAX - 2, "an id is out of range: the limit is 2^31 - 1")
            self.checker.extend(numbers, size)
        elif record.kind == SKOLEM_LINE:
            self.require(size == 3, "an 's' line has an id, an existential and a literal")
            self.require(numbers[0] < INT_MAX, "an id is out of range: the limit is 2^31 - 1")
            self.checker.define(numbers[0], numbers[1], numbers[2])
        elif record.kind in (UNIVERSALS, EXISTENTIAL):
            self.require(size > 0 or record.kind != EXISTENTIAL, "an 'e' line names no variable")
            self.checker.weaken(record.kind == UNIVERSALS, numbers, size)
        else:
            raise ValueError("unknown kind of line")
        return 0

    def require(self, condition: bool, cause: str) -> int:
        if not condition:
            raise InputError(self.name, self.line, cause)
        return 0

    def last_step(self) -> tuple[int, list[int], list[int] | None]:
        """The kind and the numbers of the last step, and its premises if it has any."""
        premises = None if self.closing is None else self.closing.names(self.closing_at)
        return self.kind, self.opening.names(self.opening_at), premises
