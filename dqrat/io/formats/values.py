"""An assignment as solvers print it: `v` or `V` lines of literals, perhaps with the answer."""

from __future__ import annotations

import re
from collections.abc import Iterator

from dqrat.errors import InputError, excerpt
from dqrat.runtime.monitor import Monitor

VALUE_LINE = rb"[vV](\s|$)"
ANSWER_LINE = rb"(?:[sr]\s+)?(UN)?SAT(?:ISFIABLE)?|s\s+cnf\s+(?:(0)|1)(?:\s+\d+\s+\d+)?"


def has_value_lines(lines: Iterator[bytes]) -> bool:
    first = next((line for line in lines if not re.fullmatch(ANSWER_LINE, line)), b"")
    return re.match(VALUE_LINE, first) is not None


class ValueFile:
    """`words` has each line's literals as written, and `answers` what the solver claims."""

    def __init__(self, name: str, data: bytes) -> None:
        self.words: list[tuple[list[bytes], int]] = []
        self.answers: list[tuple[bool, int]] = []
        is_closed = True
        for number, line in enumerate(Monitor().each(map(bytes.strip, data.split(b"\n"))), 1):
            if re.match(VALUE_LINE, line):
                # A circuit can have the name 0, so only a line's last word closes it.
                words = line.split()[1:]
                is_closed = words[-1:] == [b"0"]
                self.words.append((words[:-1] if is_closed else words, number))
            elif answer := re.fullmatch(ANSWER_LINE, line):
                self.answers.append((not any(answer.groups()), number))
            elif line and not line.startswith(b"c"):
                cause = f"expected a line of values or the answer, found '{excerpt(line)}'"
                raise InputError(name, number, cause)
        if not is_closed:
            cause = "the last line of values lacks its closing 0: the file looks truncated"
            raise InputError(name, self.words[-1][1], cause)
