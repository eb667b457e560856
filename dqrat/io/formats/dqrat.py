"""The files of DQRAT, QRAT and DRAT, as text or binary."""

from collections.abc import Iterator

from dqrat.errors import InputError
from dqrat.io.diagnosis import solver_log
from dqrat.io.formats.foreign import is_frat
from dqrat.io.formats.preamble import Preamble
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.binary import BinaryScanner
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.scanning import dqrat_scanner


class DqratProof(Proof):
    def __init__(self, head: Head) -> None:
        scanner = BinaryScanner(head.name) if head.binary else dqrat_scanner(head.name)
        super().__init__(head, scanner, head.binary)

    def scan(self, chunks: Iterator[bytes]) -> Iterator[Buffer]:
        preamble = Preamble()
        yield from super().scan(chunks if self.binary else preamble.skip(chunks))
        if preamble.has_solver_lines and self.records == 0:
            raise InputError(self.name, None, f"there is no step: {solver_log(self.head.advice)}")

    def refuse_foreign(self) -> None:
        if is_frat(self.head.start):
            cause = "this looks like FRAT, with clause ids; ask the solver for DRAT instead"
            raise InputError(self.name, None, cause) from None
