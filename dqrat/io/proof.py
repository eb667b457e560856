"""A proof as a stream of records, whatever its format."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from dqrat.errors import InputError, TimeLimitError
from dqrat.io.diagnosis import diagnose
from dqrat.io.records.batch import Batch
from dqrat.io.records.scanning import batches

if TYPE_CHECKING:
    from dqrat.io.head import Head
    from dqrat.io.records.scanning import Scanner

TRAILING_CHUNKS = 16  # read beyond the end of a check, to see whether the proof goes on


class Proof:
    """A proof being read. With `suits_depqbf`, an error may suggest DepQBF's options."""

    def __init__(self, head: Head, scanner: Scanner, binary: bool, suits_depqbf: bool) -> None:
        self.head, self.source, self.name = head, head.source, head.name
        self.scanner, self.binary, self.suits_depqbf = scanner, binary, suits_depqbf
        self.reading: Iterator[Batch] = iter(())
        self.started = self.ended = False
        self.kept: Batch | None = None  # if it is set, the records are added to it
        self.records = 0
        self.substantial = 0  # the records so far, less deletions and empty clauses at their end

    def batches(self) -> Iterator[Batch]:
        """The records. They can be read once."""
        self.reading = self.scan(self.head.stream())
        return self.reading

    def scan(self, chunks: Iterator[bytes]) -> Iterator[Batch]:
        try:
            for batch in batches(self.scanner, chunks):
                if substantial := batch.substantial():
                    self.substantial = self.records + substantial
                self.records, self.started = self.records + len(batch), True
                self.head.monitor.pulse(self.source.position)
                if self.kept is not None:
                    self.kept.extend(batch)
                yield batch
        except InputError as error:
            self.ended = True
            self.refuse_foreign()
            raise diagnose(error, self.head.start, True, self.suits_depqbf) from None
        self.ended = True

    def goes_on(self, position: int) -> bool | None:
        """Whether more than deletions and empty clauses follow the first `position` records.

        None if that is not known without a wait or much reading.
        """
        further = int(not self.started) if self.source.may_wait() else TRAILING_CHUNKS
        with contextlib.suppress(InputError, TimeLimitError):  # the verdict stands
            for _ in islice(self.reading, further if self.substantial <= position else 0):
                if self.substantial > position:
                    break
        return self.substantial > position or (False if self.ended else None)

    def refuse_foreign(self) -> None:
        """Called after a failure. Raises if the proof seems to be in an unsupported format."""

    def close(self) -> None:
        self.reading = iter(())  # break the generator's reference cycle, to free memory now

    def place(self, line: int) -> str:
        return f"step {line}" if self.binary else f"line {line}"


class RecordedProof(Proof):
    """DQRAT steps that the package itself has written."""

    def __init__(self, steps: Batch) -> None:
        self.steps, self.name, self.binary = steps, "<steps>", True

    def batches(self) -> Iterator[Batch]:
        return iter([self.steps])

    def goes_on(self, position: int) -> bool:
        return bool(self.steps.substantial() > position)
