"""The scanner of all text formats: an optional letter, then numbers up to a 0, make a record.

It is fed chunks that may end anywhere, so its state between them is explicit.
"""

import cython
from cython import cast, pointer
from cython.cimports.dqrat.io.records.buffer import LONGEST_RECORD, Buffer, Stop
from cython.cimports.dqrat.io.records.text import (
    COMMENT,
    LONGEST_NUMBER,
    LONGEST_VERBATIM,
    LONGEST_WORD,
    TOKENS,
    VERBATIM,
    is_digit,
    is_space,
)
from cython.cimports.dqrat.kernel.kinds import LEMMA, UNIVERSALS
from cython.cimports.dqrat.kernel.types import NONE
from cython.cimports.libc.limits import INT_MAX

from dqrat.errors import InputError, printable


class TextScanner:
    """Records start with one of `letters`, or with a number. A line that starts with one of
    `verbatim` is a record of its bytes; a `%` line ends the input. With `trailing_comments`,
    any other word after a 0 makes the rest of the line a comment.
    """

    unread_line: int

    def __init__(
        self, name: str, noun: str, letters: bytes, verbatim: bytes, trailing_comments: bool
    ) -> None:
        self.name, self.noun, self.trailing_comments = name, noun, trailing_comments
        self.buffer, self.carry, self.line = Buffer(), b"", 1
        for letter in letters + verbatim:
            self.kinds[letter] = UNIVERSALS if letter == ord("a") else letter
            self.is_verbatim[letter] = letter in verbatim

    def feed(self, chunk: bytes) -> Buffer:
        """The records that this chunk completes. Call `check` once they are dealt with."""
        if self.state == Stop.RUNNING:
            text = self.carry + chunk
            data, size = cast(pointer[cython.uchar], text), len(text)
            with cython.nogil:
                stop = self.scan(data, size)
            self.carry = text[stop:]
        return self.buffer.split()

    def finish(self) -> Buffer:
        buffer = self.feed(b"\n")
        if self.state == Stop.RUNNING and self.kind != NONE:
            self.state = Stop.UNFINISHED
        return buffer

    def check(self) -> bool:
        """Raise the error at which scanning stopped, if any. Returns whether to read on."""
        if self.state in (Stop.RUNNING, Stop.ENDED):
            return self.state == Stop.RUNNING
        whole = self.carry.split(maxsplit=1)[0] if self.carry else b""
        word = printable(whole[:LONGEST_WORD]) + ("..." if len(whole) > LONGEST_WORD else "")
        line = self.line if self.state in (Stop.BAD_WORD, Stop.OUT_OF_RANGE) else self.record_line
        if self.state == Stop.BAD_WORD:
            cause = f"expected a number, found '{word}'"
        elif self.state == Stop.OUT_OF_RANGE:
            cause = f"the number {word} is out of range: variables go from 1 to {INT_MAX}"
        elif self.state == Stop.TOO_LONG:
            cause = f"the {self.noun} is too long: the limit is {LONGEST_RECORD} numbers"
        elif self.state == Stop.LONG_LINE:
            what = "header" if self.kind == ord("p") else f"'{chr(self.kind)}' line"
            cause = f"the {what} is too long: the limit is {LONGEST_VERBATIM} bytes"
        elif word:
            cause = f"the {self.noun} lacks its closing 0 before the '{word}' on line {self.line}"
        else:
            cause = f"the last {self.noun} lacks its closing 0: the file looks truncated"
        raise InputError(self.name, line, cause, whole if self.state == Stop.BAD_WORD else None)

    def scan(self, data: pointer[int], size: int) -> int:
        """Scan a chunk. Returns where it stopped: at the end, a cut-off word, or a fault."""
        i = cast(cython.size_t, 0)
        while i < size and self.state == Stop.RUNNING:
            if self.mode != TOKENS:
                i = self.finish_line(data, i, size)
                continue
            if self.past_end:
                i = self.scan_past_end(data, i)
                continue
            i = self.scan_numbers(data, i)
            if self.state != Stop.RUNNING:
                break
            end = i
            while end < size and end - i <= LONGEST_WORD and not is_space(data[end]):
                end += 1
            if end == size and end - i <= LONGEST_WORD:
                break
            i += self.take_word(data + i, end - i)
        if self.buffer.numbers.size() - self.buffer.finished > LONGEST_RECORD:
            self.state = Stop.TOO_LONG
        return i

    def scan_numbers(self, data: pointer[int], i: int) -> int:
        """Read white space and well-formed numbers. The NUL that ends all `bytes` stops it."""
        while True:
            while is_space(data[i]):
                self.line += data[i] == ord("\n")
                i += 1
            negative = cast(cython.uint, data[i] == ord("-"))
            start = end = i + negative
            value = cast(cython.ulonglong, 0)
            while is_digit(data[end]):
                value = 10 * value + (data[end] - ord("0"))
                end += 1
            if not (
                0 < end - start <= LONGEST_NUMBER
                and is_space(data[end])
                and negative <= value <= INT_MAX
            ):
                return i
            if self.kind == NONE:
                self.kind, self.record_line = LEMMA, self.line
            self.token_line = self.line
            if value != 0:
                number = cast(cython.int, value)
                number = -number if negative else number
                self.buffer.numbers.push_back(number)
            elif self.buffer.numbers.size() - self.buffer.finished > LONGEST_RECORD:
                self.state = Stop.TOO_LONG
                return i
            else:
                self.end_record()
                self.zero_line = self.line
            self.line += data[end] == ord("\n")
            i = end + 1

    def scan_past_end(self, data: pointer[int], i: int) -> int:
        """Take one byte. SATLIB puts a 0 after its `%`; anything more is worth a warning."""
        self.line += data[i] == ord("\n")
        if data[i] == ord("c"):
            self.mode = COMMENT
        elif not is_space(data[i]) and data[i] != ord("0"):
            self.state, self.unread_line = Stop.ENDED, self.line
        return i + 1

    def take_word(self, word: pointer[int], length: int) -> int:
        """Deal with a token at which `scan_numbers` stopped. Returns how many bytes are done."""
        starts_line = cast(cython.bint, self.token_line != self.line)
        self.token_line = self.line
        digits = sign = cast(cython.size_t, word[0] in (ord("-"), ord("+")))
        while digits < length and is_digit(word[digits]):
            digits += 1
        is_letter = cast(cython.bint, length == 1 and self.kinds[word[0]] != NONE)
        if word[0] == ord("c") and (starts_line or length == 1):
            self.mode = COMMENT
        elif sign < digits == length:
            if word[0] == ord("+"):
                return 1  # a rare sign, so it is kept out of the hot loop
            self.state = Stop.OUT_OF_RANGE
        elif is_letter and (starts_line or not self.is_verbatim[word[0]]):
            if self.kind != NONE:
                self.state = Stop.UNFINISHED
            else:
                self.kind, self.record_line = self.kinds[word[0]], self.line
                self.mode = VERBATIM if self.is_verbatim[word[0]] else TOKENS
        elif (
            self.kind == NONE
            and self.zero_line == self.line
            and (self.trailing_comments or word[0] == ord("c"))
        ):
            self.mode = COMMENT
        else:
            self.state = Stop.BAD_WORD
        return length if self.state == Stop.RUNNING and self.mode != VERBATIM else 0

    def finish_line(self, data: pointer[int], i: int, size: int) -> int:
        while i < size and data[i] != ord("\n"):
            if self.mode == VERBATIM:
                if self.buffer.numbers.size() - self.buffer.finished == LONGEST_VERBATIM:
                    self.state = Stop.LONG_LINE
                    return i
                self.buffer.numbers.push_back(data[i])
            i += 1
        if i < size:
            if self.mode == VERBATIM:
                self.past_end = self.kind == ord("%")
                self.end_record()
            self.mode = TOKENS
        return i

    def end_record(self) -> int:
        self.buffer.end_record(self.kind, self.record_line)
        self.kind = NONE
        return 0
