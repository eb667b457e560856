"""Read the steps of LRAT, as text or binary. Ids have 64 bits, so they do not fit a `Buffer`."""

# mypy: disable-error-code="attr-defined,has-type", no-warn-return-any
import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.kernel.propagation import lowest_bit
from cython.cimports.dqrat.resolution.lrat.reading import (
    LONGEST_LRAT_STEP,
    Byte,
    eight_bytes,
    in_each_byte,
    value_of_digits,
)
from cython.cimports.libc.string import memchr
from cython.cimports.libcpp.vector import vector

from dqrat.errors import InputError, excerpt
from dqrat.io.diagnosis import BARE_RETURNS


def skip_blanks(at: pointer[int]) -> pointer[int]:
    while at[0] in b" \t\r":
        at += 1
    return at


class LratReader:
    """`feed` it a chunk, or None at the file's end. Then call `next_step` while it is true."""

    line: int  # of the current step; in a binary proof, its number
    id: int
    names: list[int]
    hints: list[int]

    def __init__(self, name: str, binary: bool, formula_clauses: int) -> None:
        self.name, self.binary, self.formula_clauses = name, binary, formula_clauses

    def feed(self, chunk: bytes | None) -> None:
        self.data.erase(self.data.begin(), self.data.begin() + self.start)
        self.start = self.end = 0
        if chunk is None:
            self.is_finished, chunk = True, b"" if self.binary else b"\n"
        # A step ends with one of these bytes, so a long one is not read anew for each chunk.
        if (last := chunk.rfind(b"\0" if self.binary else b"\n")) >= 0:
            self.end = self.data.size() + last + 1
        first = cast(pointer[Byte], chunk)
        self.data.insert(self.data.end(), first, first + len(chunk))
        if self.data.size() > LONGEST_LRAT_STEP:
            raise InputError(self.name, self.line + 1, "the step is too long: the limit is 1 GB")

    def next_step(self) -> bool:
        if self.next_binary_step() if self.binary else self.next_line():
            self.require_positive_ids()
            return True
        if self.is_finished and self.start < self.data.size():
            cause = "the last step lacks its closing 0: the file looks truncated"
            raise InputError(self.name, self.line + 1, cause)
        return False

    def require_positive_ids(self) -> int:
        if not self.is_deletion:
            if self.id <= 0:
                raise InputError(self.name, self.line, f"the id {self.id} is not positive")
            return 0
        for deleted in self.hints:
            if deleted < 0:
                raise InputError(self.name, self.line, f"the id {deleted} is not positive")
        return 0

    def next_line(self) -> bool:
        while self.start < self.end:
            self.line += 1
            at = skip_blanks(self.data.data() + self.start)
            is_step = cast(cython.bint, at[0] not in b"cs\n")  # `s` starts a solver's answer
            if is_step:
                at = skip_blanks(self.read_word(at, address(self.id)))
                self.is_deletion = at[0] == ord("d") and at[1] in b" \t"
                at = at + 1 if self.is_deletion else self.read_words(at, address(self.names))
                at = skip_blanks(self.read_words(at, address(self.hints)))
                if at[0] != ord("\n"):
                    cause = (
                        BARE_RETURNS if at[-1] == ord("\r") else "the line goes on after its step"
                    )
                    raise InputError(self.name, self.line, cause)
            else:
                at = cast(pointer[Byte], memchr(at, ord("\n"), self.data.data() + self.end - at))
            self.start = at + 1 - self.data.data()
            if is_step:
                return True
        return False

    def read_word(self, at: pointer[int], number: pointer[int]) -> pointer[int]:
        """Read one number, and return where it ends."""
        first = at + (at[0] == ord("-"))
        end, value = first, cast(cython.ulonglong, 0)
        while (digit := cast(cython.uint, end[0] - ord("0"))) < 10:
            value = 10 * value + digit
            end += 1
        if end == first or end - first > 18 or end[0] not in b" \n\t\r":
            self.refuse_word(at)
        number[0] = value if first == at else -cast(cython.longlong, value)
        return end

    def read_words(self, at: pointer[int], numbers: pointer[vector[int]]) -> pointer[int]:
        """Read numbers up to a 0, and return where that ends."""
        numbers.clear()
        number, end = declare(cython.longlong), self.data.data() + self.end
        while True:
            # Most words are a blank, up to seven digits and a blank. Those are read without a loop.
            first, size = at + 1 + (at + 10 < end and at[1] == ord("-")), 0
            if at + 10 < end and at[0] == ord(" "):
                digits = eight_bytes(first) ^ in_each_byte(ord("0"))
                others = ((digits + in_each_byte(128 - 10)) | digits) & in_each_byte(128)
                size = lowest_bit(others) // 8 if others != 0 else 0
            if size > 0 and first[size] == ord(" "):
                number = value_of_digits(digits << (64 - 8 * size))
                number, at = -number if at[1] == ord("-") else number, first + size
            else:
                at = self.read_word(skip_blanks(at), address(number))
            if number == 0:
                return at
            numbers.push_back(number)

    def refuse_word(self, at: pointer[int]) -> int:
        if at[0] == ord("\n"):
            raise InputError(self.name, self.line, "the step lacks its closing 0")
        rest = cast(bytes, at[: min(100, self.data.data() + self.end - at)])
        cause = f"expected a number of at most 18 digits, found '{excerpt(rest.split(b' ')[0])}'"
        raise InputError(self.name, self.line, cause)

    def next_binary_step(self) -> bool:
        if self.start >= self.end:
            return False
        at = self.data.data() + self.start
        if at[0] not in b"ad":
            cause = f"a binary step starts with the byte {at[0]:#04x}, which is neither a nor d"
            raise InputError(self.name, self.line + 1, cause)
        self.is_deletion = at[0] == ord("d")
        at = at + 1 if self.is_deletion else self.read_codes(at + 1, address(self.names))
        if (at := self.read_codes(at, address(self.hints))) == cython.NULL:
            return False
        self.start, self.line = at - self.data.data(), self.line + 1
        if not self.is_deletion:
            if self.names.empty():
                raise InputError(self.name, self.line, "the step has no id")
            # The id is coded like a literal, except by CaDiCaL 1, which writes it as it is.
            self.id = self.names[0]
            self.names.erase(self.names.begin())
            if not self.has_started:
                self.has_started, self.ids_are_doubled = True, self.id > self.formula_clauses
            if not self.ids_are_doubled:
                self.id = 2 * abs(self.id) + (self.id < 0)
        return True

    def read_codes(self, at: pointer[int], numbers: pointer[vector[int]]) -> pointer[int]:
        """Read numbers up to a zero byte. Returns where that ends, or NULL if it is yet to come."""
        numbers.clear()
        end = self.data.data() + self.end
        while at < end:
            if at[0] == 0:
                return at + 1
            # A number ends with its first byte below 128. Up to four bytes are read without a loop.
            last = ~eight_bytes(at) & in_each_byte(128) >> 32 if at + 8 < end else 0
            if last != 0:
                code = eight_bytes(at) & (last ^ (last - 1))
                code = (
                    code & 127
                    | code >> 1 & 127 << 7
                    | code >> 2 & 127 << 14
                    | code >> 3 & 127 << 21
                )
                at += lowest_bit(last) // 8
            else:
                code, shift = at[0] & 127, 7
                while at[0] > 127 and shift < 63:  # a zero byte stops this before `end`
                    at += 1
                    code |= cast(cython.ulonglong, at[0] & 127) << shift
                    shift += 7
            if at[0] > 127 or at[0] == 0 or code == 1:
                raise InputError(self.name, self.line + 1, "the step has a malformed number")
            at += 1
            number = cast(cython.longlong, code >> 1)
            numbers.push_back(-number if code & 1 else number)
        return cython.NULL
