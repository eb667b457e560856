"""An assignment as solvers print it: lines of literals, perhaps with the answer."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dqrat.errors import InputError, excerpt
from dqrat.runtime.monitor import Monitor

VALUE_LINE = rb"[vV](\s|$)"
ANSWER_LINE = rb"(?:[sr]\s+)?(UN)?SAT(?:ISFIABLE)?|s\s+cnf\s+(?:(0)|1)(?:\s+\d+\s+\d+)?"
COUNT_LINE = rb"s\s+SOLUTIONS\s+\d+"  # PicoSAT ends a list of all models with it
# In MiniSat's result file, the literals follow this line without a `v`. No other answer
# allows that: a DRUP proof can start with the line `UNSAT`.
MINISAT_ANSWER = b"SAT"
BARE_LINE = rb"[-+\d][-+\d\s]*"
QFUN_ANSWER = rb"s\s+cnf\s+[01]"  # one line follows it, with a sign on each name and no 0


def has_value_lines(lines: Iterator[bytes]) -> bool:
    previous = b""
    for line in lines:
        if not re.fullmatch(ANSWER_LINE, line):
            is_bare = previous == MINISAT_ANSWER and re.fullmatch(BARE_LINE, line)
            return bool(is_bare or re.match(VALUE_LINE, line))
        previous = line
    return False


class Values(NamedTuple):
    """One line's literals, as they are written."""

    words: list[bytes]
    line: int
    part: int  # tells models apart: it grows at each answer and each closing 0


class ValueFile:
    """`values` has the lines of literals, and `answers` what the solver claims, with its line."""

    def __init__(self, name: str, data: bytes) -> None:
        self.values: list[Values] = []
        self.answers: list[tuple[bool, int]] = []
        is_closed, last_answer, previous, part = True, b"", b"", 0
        lines = data.split(b"\n")
        for number, line in enumerate(Monitor().each(map(bytes.strip, lines)), 1):
            if not line or line.startswith(b"c") or re.fullmatch(COUNT_LINE, line):
                continue
            if answer := re.fullmatch(ANSWER_LINE, line):
                self.answers.append((not any(answer.groups()), number))
                last_answer, previous, part = line, line, part + 1
                continue
            if re.match(VALUE_LINE, line):
                words = line.split()[1:]
            elif last_answer == MINISAT_ANSWER and re.fullmatch(BARE_LINE, line):
                words = line.split()
            else:
                cause = f"expected a line of values or the answer, found '{excerpt(line)}'"
                raise InputError(name, number, cause)
            # A circuit can have the name 0, so only a line's last word closes it.
            if is_closed := words[-1:] == [b"0"]:
                words.pop()
            elif re.fullmatch(QFUN_ANSWER, previous) and all(word[0] in b"+-" for word in words):
                is_closed = number < len(lines)  # a line feed follows
                words = [word.removeprefix(b"+") for word in words]
            self.values.append(Values(words, number, part))
            previous, part = line, part + is_closed
        if not is_closed:
            cause = "the last line of values lacks its closing 0: the file looks truncated"
            raise InputError(name, self.values[-1].line, cause)
