"""Turn a stream of chunks into buffers, and a buffer into its steps."""

from collections.abc import Iterator
from typing import Protocol

from dqrat.io.records.buffer import Buffer
from dqrat.io.records.text import TextScanner
from dqrat.runtime.monitor import Monitor


class Scanner(Protocol):
    """Turns chunks into records. `TextScanner` says what each method does."""

    def feed(self, chunk: bytes) -> Buffer: ...
    def finish(self) -> Buffer: ...
    def check(self) -> bool: ...


def dqrat_scanner(name: str) -> TextScanner:
    return TextScanner(name, "step", b"adeu", b"", True)


def buffers(scanner: Scanner, chunks: Iterator[bytes]) -> Iterator[Buffer]:
    """The records of a stream. An error is raised only after all the records before it."""
    for chunk in chunks:
        yield scanner.feed(chunk)
        if not scanner.check():
            return
    yield scanner.finish()
    scanner.check()


def steps_in(buffer: Buffer) -> Iterator[tuple[int, list[int]]]:
    """The kind and the numbers of each record. It heeds the time limit."""
    return (buffer.record(i)[:2] for i in Monitor().each(range(len(buffer))))
