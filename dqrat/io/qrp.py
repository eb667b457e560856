"""A solver's Q-resolution trace, in memory: DepQBF's QRP, or Qute's dialect of it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address, pointer
from cython.cimports.dqrat.io.batch import Batch, Record
from cython.cimports.dqrat.kernel.types import LEMMA

from dqrat.errors import InputError, printable

if TYPE_CHECKING:
    from cython.cimports.dqrat.io.qrp import HEAD, LITERALS, PREMISES, Step
    from cython.cimports.libcpp.vector import vector


class Trace:
    """Its prefix lines are skipped: only the formula's count."""

    if TYPE_CHECKING:
        result: str | None  # of DepQBF's last line
        steps: vector[Step]
        numbers: vector[int]
        part: int

    def __init__(self, name: str, is_qute: bool) -> None:
        self.name, self.is_qute = name, is_qute

    def __len__(self) -> int:
        return self.steps.size()

    def read(self, batch: Batch) -> None:
        for i in range(batch.records.size()):
            record = batch.records[i]
            if record.kind == LEMMA:
                self.take(record, batch.numbers.data() + record.start)
            elif self.part != HEAD:
                raise InputError(self.name, self.steps.back().line, "the step lacks its second 0")
            elif record.kind == ord("r"):
                self.result = batch.text(i)[1:].strip().upper().decode("latin-1")
                if self.result not in ("SAT", "UNSAT"):
                    cause = (
                        f"expected 'r SAT' or 'r UNSAT', found '{printable(batch.text(i)[:40])}'"
                    )
                    raise InputError(self.name, record.line, cause)
                return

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
        """Returns whether the last step is a term."""
        if self.part != HEAD:
            cause = "the last step lacks its second 0: the file looks truncated"
            raise InputError(self.name, self.steps.back().line, cause)
        if self.steps.empty():
            raise InputError(self.name, None, "the trace has no steps")
        if self.is_qute:
            return self.steps.back().is_term
        if self.result is None:
            cause = "the result line is missing: the trace is truncated, or the solver was stopped"
            raise InputError(self.name, self.steps.back().line, cause)
        return self.result == "SAT"

    def find(self, id: int, before: int) -> int:
        """The place of a step among the first so many, or -1."""
        low, high = 0, before
        while low < high:
            middle = (low + high) // 2
            if self.steps[middle].id < id:
                low = middle + 1
            else:
                high = middle
        return low if low < before and self.steps[low].id == id else -1
