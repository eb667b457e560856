"""The files of DQRAT, QRAT and DRAT, as text or binary."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dqrat.errors import InputError
from dqrat.io.diagnosis import solver_log
from dqrat.io.formats.foreign import is_binary_lrat, is_frat, is_lrat
from dqrat.io.formats.preamble import Preamble
from dqrat.io.proof import Proof
from dqrat.io.records.batch import Batch
from dqrat.io.records.binary import BinaryScanner
from dqrat.io.records.scanning import dqrat_scanner

if TYPE_CHECKING:
    from dqrat.io.head import Head


class DqratProof(Proof):
    """A DQRAT proof. `clauses` is the formula's clause count, which helps to recognise LRAT."""

    def __init__(self, head: Head, clauses: int, suits_depqbf: bool) -> None:
        scanner = BinaryScanner(head.name) if head.binary else dqrat_scanner(head.name)
        super().__init__(head, scanner, head.binary, suits_depqbf)
        self.clauses = clauses
        self.may_be_lrat = not self.binary and is_lrat(head.lines(), clauses)

    def scan(self, chunks: Iterator[bytes]) -> Iterator[Batch]:
        preamble = Preamble()
        yield from super().scan(chunks if self.binary else preamble.skip(chunks))
        if preamble.has_solver_lines and self.records == 0:
            raise InputError(self.name, None, f"there is no step: {solver_log(self.suits_depqbf)}")

    def refuse_foreign(self) -> None:
        if is_frat(self.head.start):
            format = "FRAT, with clause ids"
        elif is_binary_lrat(self.head.start, self.clauses) if self.binary else self.may_be_lrat:
            format = "LRAT, with ids and hints"
        else:
            return
        cause = f"this looks like {format}; ask the solver for DRAT instead"
        raise InputError(self.name, None, cause) from None
