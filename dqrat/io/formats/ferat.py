"""The files of FERAT: an expansion, and then a DRAT proof."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from dqrat.errors import InputError
from dqrat.io.formats.foreign import is_lrat
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.text import TextScanner
from dqrat.kernel.kinds import DELETE, LEMMA

COPIES, ORIGINS, INSTANCE = b"xoe"
THREE_LISTS = "an 'x' line needs three lists, each with its 0: copies, originals and assignment"


class CopyLine(NamedTuple):
    copies: list[int]
    originals: list[int]
    assignment: list[int]
    line: int


class Claims(NamedTuple):
    """What the file says of its expansion. Each origin and instance comes with its line."""

    copies: list[CopyLine]
    origins: list[tuple[int, int]]
    instances: list[tuple[list[int], int]]


class FeratProof(Proof):
    """Call `read_expansion` first. After that, this is the DRAT proof alone."""

    def __init__(self, head: Head) -> None:
        super().__init__(head, TextScanner(head.name, "line", b"deox", b"", False))
        self.may_be_lrat = is_lrat(line for line in head.lines() if line[0] not in b"xoe")
        self.rest = self.scan(head.stream())
        self.first = Buffer()  # the DRAT steps that share a buffer with the expansion's end

    def read_expansion(self) -> Claims:
        claims = Claims([], [], [])
        records = self.expansion_records()
        for kind, numbers, line in records:
            if kind == INSTANCE:
                claims.instances.append((numbers, line))
            elif kind == ORIGINS:
                claims.origins.extend((number, line) for number in numbers)
            else:
                originals, assignment = next(records, None), next(records, None)
                if not (originals and assignment and originals[0] == assignment[0] == LEMMA):
                    raise InputError(self.name, line, THREE_LISTS)
                claims.copies.append(CopyLine(numbers, originals[1], assignment[1], line))
        return claims

    def expansion_records(self) -> Iterator[tuple[int, list[int], int]]:
        awaited = 0  # how many lists of an `x` line are still to come; they look like lemmas
        for buffer in self.rest:
            for i in range(len(buffer)):
                record = buffer.record(i)
                if record[0] in (LEMMA, DELETE) and not awaited:
                    buffer.drop(i)
                    self.first, self.records = buffer, len(buffer)
                    self.substantial = buffer.substantial()
                    return
                awaited = 2 if record[0] == COPIES else max(0, awaited - 1)
                yield record
        self.records = self.substantial = 0

    def buffers(self) -> Iterator[Buffer]:
        self.reading = map(self.only_drat, chain([self.first], self.rest))
        return self.reading

    def only_drat(self, buffer: Buffer) -> Buffer:
        for kind, _, line in map(buffer.record, range(len(buffer))):
            if kind not in (LEMMA, DELETE):
                cause = f"an '{chr(kind)}' line after the start of the DRAT proof"
                raise InputError(self.name, line, cause)
        return buffer

    def refuse_foreign(self) -> None:
        if self.may_be_lrat:
            cause = "the expansion's refutation looks like LRAT; run ferat without --lrat"
            raise InputError(self.name, None, cause) from None

    def close(self) -> None:
        super().close()
        self.rest = iter(())
