"""Read a formula's file into kernels. Every formula that is checked passes through here."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from dqrat.errors import InputError, printable
from dqrat.io.diagnosis import diagnose
from dqrat.io.dqdimacs import FormulaLoader
from dqrat.io.records import batches
from dqrat.io.source import Readable, Source, is_readable
from dqrat.io.text import TextScanner
from dqrat.kernel import SCHEMES
from dqrat.kernel.steps import Kernel
from dqrat.monitor import Monitor

if TYPE_CHECKING:
    from collections.abc import Iterable

    from dqrat.formula.formula import Formula
    from dqrat.io.batch import Batch

    FormulaOrigin = Readable | Formula | Iterable[Iterable[int]]


class Loaded:
    """Kernels that hold a formula, one for each job, and what messages need to know of its file.

    A check needs nothing else. With `keep`, the file's records stay in `batches` too.
    """

    def __init__(
        self,
        origin: FormulaOrigin,
        monitor: Monitor,
        scheme: str = "pure",
        jobs: int = 1,
        keep: bool = False,
    ) -> None:
        self.kernels = [Kernel(SCHEMES.index(scheme)) for _ in range(jobs)]
        self.kernel = self.kernels[0]
        self.batches: list[Batch] = []
        with closing(Source(as_readable(origin))) as source:
            self.name = source.name
            loaders = [FormulaLoader(self.name, k.prefix, k.store) for k in self.kernels]
            scanner = TextScanner(self.name, "clause or prefix line", b"aed", b"p%", False)
            monitor.stage("formula", source.size)
            try:
                for batch in batches(scanner, source.chunks()):
                    monitor.pulse(source.position)
                    for loader in loaders:
                        loader.load(batch)
                    if keep:
                        self.batches.append(batch)
                for loader in loaders:
                    self.warnings: list[str] = loader.finish()
            except InputError as error:
                raise diagnose(error, source.head, is_proof=False) from None
        if scanner.unread_line:
            place = f"{printable(self.name)}:{scanner.unread_line}"
            self.warnings.append(f"{place}: the formula ended at '%', so the rest is not read")
        self.largest, self.clauses, self.repeats = loader.largest, loader.clauses, loader.repeats
        self.repeated, self.with_repeated_literals = loader.repeated, loader.with_repeated_literals
        self.prefix_lines, self.has_universals = (
            loader.prefix_lines,
            self.kernel.prefix.has_universals(),
        )
        assert loader.header is not None
        self.header, self.is_qdimacs = loader.header, not loader.has_dependency_lines
        self.suits_depqbf = self.has_universals and self.is_qdimacs

    def fresh_names(self) -> Iterator[int]:
        """Variable numbers that the formula does not use: those above its own, then the gaps."""
        yield from range(self.largest + 1, 2**31)
        yield from (v for v in range(1, self.largest) if not self.kernel.prefix.quantifier(v))


def as_readable(origin: FormulaOrigin) -> Readable:
    """A formula that is made in Python is written out, so that there is one reader to trust."""
    if is_readable(origin):
        return origin
    from dqrat.formula.formula import as_file

    return as_file(origin)
