"""The syntax of QCIR and DQCIR: text to statements. This is part of the trusted base."""

import re

import cython
from cython import address, cast
from cython.cimports.dqrat.io.formats.qcir import (
    AND_GATE,
    DEPEND_LINE,
    END_OF_TEXT,
    EXISTS_BLOCK,
    EXISTS_GATE,
    FORALL_BLOCK,
    FORALL_GATE,
    FREE_BLOCK,
    ITE_GATE,
    OR_GATE,
    OUTPUT_LINE,
    XOR_GATE,
)
from cython.cimports.dqrat.io.records.buffer import Buffer
from cython.cimports.libcpp.string import string

from dqrat.errors import InputError, excerpt
from dqrat.runtime.monitor import Monitor

__all__ = [
    "AND_GATE",
    "EXISTS_GATE",
    "FORALL_GATE",
    "ITE_GATE",
    "OR_GATE",
    "OUTPUT_LINE",
    "XOR_GATE",
]

LINE_KEYWORDS = {
    b"free": FREE_BLOCK,
    b"exists": EXISTS_BLOCK,
    b"forall": FORALL_BLOCK,
    b"depend": DEPEND_LINE,
    b"henkin": DEPEND_LINE,
    b"output": OUTPUT_LINE,
}
GATE_KEYWORDS = {
    b"and": AND_GATE,
    b"or": OR_GATE,
    b"xor": XOR_GATE,
    b"ite": ITE_GATE,
    b"exists": EXISTS_GATE,
    b"forall": FORALL_GATE,
}


def is_qcir(start: bytes) -> bool:
    """Tell a circuit by its first line that is not blank. DQDIMACS starts with `c` or `p cnf`."""
    opening = rb"#|(?i:%s)\s*([(#]|$)|[^c=][^\s=]*\s*=" % b"|".join(LINE_KEYWORDS)
    return re.match(opening, start.lstrip()) is not None


class QcirReader:
    """Each name gets an id from 1, in the order of first occurrence. `names` has them by id.

    A statement is a record of its kind, its line, and the ids of its names from left to right, with
    a minus for a negation. So a gate's record starts with the gate's own id.
    """

    statements: Buffer

    def __init__(self, file: str, data: bytes) -> None:
        self.file, self.data = file, data
        self.text, self.size, self.line = self.data, len(data), 1
        self.statements, self.names = Buffer(), [""]
        while self.peek() != END_OF_TEXT:
            self.read_statement()

    def read_statement(self) -> int:
        self.statement_line = self.line
        word = self.read_word("a keyword or a gate's name")
        if self.accept(ord("=")):
            self.statements.numbers.push_back(self.id_of(word))
            kind = self.read_keyword(self.read_word("a kind of gate"), GATE_KEYWORDS)
        elif self.peek() == ord("("):
            kind = self.read_keyword(word, LINE_KEYWORDS)
        else:
            raise self.unexpected(f"'=' or '(' after '{excerpt(word)}'")
        self.expect(ord("("), "'('")
        count = self.read_list(kind in (OUTPUT_LINE, AND_GATE, OR_GATE, XOR_GATE, ITE_GATE))
        if kind in (EXISTS_GATE, FORALL_GATE):
            self.expect(ord(";"), "',' or ';'")
            self.read_literal(True)
            self.expect(ord(")"), "')'")
        else:
            self.expect(ord(")"), "',' or ')'")
        if kind == XOR_GATE and count != 2:
            raise self.error(f"xor takes two literals, not {count}")
        if kind == ITE_GATE and count != 3:
            raise self.error(f"ite takes three literals, not {count}")
        if kind == OUTPUT_LINE and count != 1:
            raise self.error(f"the output is one literal, not {count}")
        if kind == DEPEND_LINE and count == 0:
            raise self.error("a 'depend' line names no variable")
        return self.statements.end_record(kind, self.statement_line)

    def read_keyword(self, word: bytes, keywords: dict[bytes, int]) -> int:
        if (kind := keywords.get(word.lower())) is None:
            known = b", ".join(keywords).decode()
            raise self.error(f"expected one of {known}, found '{excerpt(word)}'")
        return kind

    def read_list(self, negations: bool) -> int:
        """Read literals with commas between them. Returns how many."""
        if self.peek() in (ord(")"), ord(";")):
            return 0
        count = 0
        while count == 0 or self.accept(ord(",")):
            self.read_literal(negations)
            count += 1
        return count

    def read_literal(self, negations: bool) -> int:
        sign = -1 if negations and self.accept(ord("-")) else 1
        self.statements.numbers.push_back(sign * self.id_of(self.read_word("a name")))
        return 0

    def id_of(self, word: string) -> int:
        id = address(self.ids[word])
        if id[0] == 0:
            id[0] = len(self.names)
            self.names.append(word.decode("utf-8", "surrogateescape"))
            if not self.names[-1].isprintable():
                raise self.error(f"the name '{excerpt(word)}' is not printable text in UTF-8")
        return id[0]

    def read_word(self, what: str) -> string:
        self.words += 1
        if self.words % 65536 == 0:
            Monitor().check()
        if self.peek() == ord("-"):
            raise self.unexpected(what)
        start = self.position
        while self.position < self.size and self.text[self.position] not in b" \t\r\n\f\v(),;=#":
            self.position += 1
        if self.position == start:
            raise self.unexpected(what)
        return string(cast(cython.p_char, self.text + start), self.position - start)

    def peek(self) -> int:
        """Skip blanks and comments. Returns the next byte."""
        in_comment = False
        while self.position < self.size:
            byte = self.text[self.position]
            if byte == ord("\n"):
                self.line, in_comment = self.line + 1, False
            elif byte == ord("#"):
                in_comment = True
            elif not in_comment and byte not in b" \t\r\f\v":
                return byte
            self.position += 1
        return END_OF_TEXT

    def accept(self, byte: int) -> bool:
        if self.peek() != byte:
            return False
        self.position += 1
        return True

    def expect(self, byte: int, what: str) -> int:
        if not self.accept(byte):
            raise self.unexpected(what)
        return 0

    def unexpected(self, what: str) -> InputError:
        if self.peek() == END_OF_TEXT:
            return self.error(f"expected {what}, found the end: the file looks truncated")
        found = excerpt(self.data[self.position : self.position + 99].split(b"\n")[0])
        place = "" if self.line == self.statement_line else f" on line {self.line}"
        return self.error(f"expected {what}, found '{found}'{place}")

    def error(self, cause: str) -> InputError:
        return InputError(self.file, self.statement_line, cause)
