"""Turn a stream of chunks into batches, and a batch into its steps."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from dqrat.io.records.text import TextScanner
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dqrat.io.records.batch import Batch

    class Scanner(Protocol):
        """Turns chunks into records. `TextScanner` says what each method does."""

        def feed(self, chunk: bytes) -> Batch: ...
        def finish(self) -> Batch: ...
        def check(self) -> bool: ...


def dqrat_scanner(name: str) -> TextScanner:
    return TextScanner(name, "step", b"adeu", b"", True)


def batches(scanner: Scanner, chunks: Iterator[bytes]) -> Iterator[Batch]:
    """The records of a stream. An error is raised only after all the records before it."""
    for chunk in chunks:
        yield scanner.feed(chunk)
        if not scanner.check():
            return
    yield scanner.finish()
    scanner.check()


def steps_in(batch: Batch) -> Iterator[tuple[int, list[int]]]:
    """The kind and the numbers of each record. It heeds the time limit."""
    return (batch.record(i)[:2] for i in Monitor().each(range(len(batch))))
