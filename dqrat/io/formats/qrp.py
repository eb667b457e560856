"""A solver's Q-resolution trace, in memory: DepQBF's QRP, or Qute's dialect of it."""

import re

from cython import address, pointer
from cython.cimports.dqrat.io.formats.qrp import HEAD, LITERALS, PREMISES, Step
from cython.cimports.dqrat.io.records.buffer import Buffer, Record
from cython.cimports.dqrat.kernel.kinds import LEMMA

from dqrat.errors import InputError, excerpt

TRACE_HEADER = rb"p\s+qrp(\s+\+?\d+){0,2}([ \t]+c[^\r]*)?"
QDO_RESULTS = {b"1": b"SAT", b"0": b"UNSAT", b"-1": b"UNKNOWN"}


class Trace:
    """A trace's steps. Its prefix lines are skipped, since only the formula's prefix is trusted."""

    result: str | None
    goal: int

    def __init__(self, name: str, is_qute: bool) -> None:
        self.name, self.is_qute = name, is_qute

    def __len__(self) -> int:
        return self.steps.size()

    def read(self, buffer: Buffer) -> None:
        for i in range(buffer.records.size()):
            record = buffer.records[i]
            if record.kind == LEMMA:
                self.take(record, buffer.numbers.data() + record.start)
            elif self.part != HEAD:
                raise InputError(self.name, self.steps.back().line, "the step lacks its second 0")
            elif record.kind == ord("r"):
                self.read_result(buffer.text(i), record.line)
                return
            elif record.kind == ord("p"):
                self.read_header(buffer.text(i), record.line)

    def read_header(self, text: bytes, line: int) -> None:
        if not (self.steps.empty() and re.fullmatch(TRACE_HEADER, text.strip())):
            cause = f"expected one header 'p qrp VARIABLES CLAUSES', found '{excerpt(text)}'"
            raise InputError(self.name, line, cause)

    def read_result(self, text: bytes, line: int) -> None:
        """Under --qdo, DepQBF gives its answer as a QDIMACS solution line."""
        answer = text[1:].strip().upper()
        if qdo := re.fullmatch(rb"S\s+CNF\s+(1|0|-1)\s+\d+\s+\d+", answer):
            answer = QDO_RESULTS[qdo[1]]
        if answer not in (b"SAT", b"UNSAT"):
            cause = f"expected 'r SAT' or 'r UNSAT', found '{excerpt(text)}'"
            if answer == b"UNKNOWN":
                cause += ": the solver stopped without an answer"
            raise InputError(self.name, line, cause)
        self.result = answer.decode()

    def take(self, record: Record, numbers: pointer[int]) -> int:
        skipped = 0
        if self.part == HEAD:
            last = 0 if self.steps.empty() else self.steps.back().id
            if record.size == 0 or numbers[0] <= last:
                raise InputError(self.name, record.line, f"expected a step's id above {last}")
            is_term = self.is_qute and record.size > 1
            if is_term and numbers[1] != 1:
                raise InputError(self.name, record.line, "expected 0 or 1 after the step's id")
            self.steps.push_back(Step(numbers[0], is_term, 0, 0, self.numbers.size(), record.line))
            if self.is_qute and not is_term:
                self.part = LITERALS
                return 0
            skipped = 2 if is_term else 1
        self.numbers.insert(self.numbers.end(), numbers + skipped, numbers + record.size)
        step = address(self.steps[self.steps.size() - 1])
        if self.part == PREMISES:
            step.premises, self.part = record.size, HEAD
        else:
            step.size, self.part = record.size - skipped, PREMISES
        return 0

    def finish(self) -> bool:
        """Check that the trace is whole, and set `goal`. Returns whether it derives terms."""
        if self.part != HEAD:
            cause = "the last step lacks its second 0: the file looks truncated"
            raise InputError(self.name, self.steps.back().line, cause)
        if self.steps.empty():
            raise InputError(self.name, None, "the trace has no steps")
        if self.result is None and not self.is_qute:
            cause = "the result line is missing: the trace is truncated, or the solver was stopped"
            raise InputError(self.name, self.steps.back().line, cause)
        terms = self.steps.back().is_term if self.is_qute else self.result == "SAT"
        self.goal = self.steps.size() - 1
        if not terms and self.steps.back().size > 0:
            # A solver that meets an empty clause in its input still lists the rest of the input.
            for i in range(self.steps.size()):
                if self.steps[i].size == 0 and not self.steps[i].is_term:
                    self.goal = i
                    break
        return terms

    def find(self, id: int, before: int) -> int:
        """The position of the step with this id, if that is less than `before`; else -1."""
        low, high = 0, before
        while low < high:
            middle = (low + high) // 2
            if self.steps[middle].id < id:
                low = middle + 1
            else:
                high = middle
        return low if low < before and self.steps[low].id == id else -1
