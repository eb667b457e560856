"""Drive a scanner over a stream of chunks."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterator

    from dqrat.io.batch import Batch
    from dqrat.io.binary import BinaryScanner
    from dqrat.io.text import TextScanner


def batches(scanner: TextScanner | BinaryScanner, chunks: Iterator[bytes]) -> Iterator[Batch]:
    """The records of a stream. An error is raised only after all the records before it."""
    for chunk in chunks:
        yield scanner.feed(chunk)
        if not scanner.check():
            return
    yield scanner.finish()
    scanner.check()
