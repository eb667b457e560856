"""Read a formula's file into kernels. Every formula that is checked passes through here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing

from dqrat.errors import InputError, printable
from dqrat.io.diagnosis import diagnose
from dqrat.io.formats.dqdimacs import FormulaLoader
from dqrat.io.records.batch import Batch
from dqrat.io.records.scanning import batches
from dqrat.io.records.text import TextScanner
from dqrat.io.streams.source import Readable, Source
from dqrat.kernel import SCHEMES
from dqrat.kernel.steps import Kernel
from dqrat.runtime.monitor import Monitor

FormulaSource = Readable | Batch


class Loaded:
    """Kernels that hold a formula, one for each job, and what messages need to know of its file.

    A check needs nothing else. With `keep`, the formula's `records` stay too, and can be loaded
    again.
    """

    def __init__(
        self,
        origin: FormulaSource,
        monitor: Monitor,
        scheme: str = "pure",
        jobs: int = 1,
        keep: bool = False,
    ) -> None:
        self.kernels = [Kernel(SCHEMES.index(scheme)) for _ in range(jobs)]
        self.kernel = self.kernels[0]
        self.records = origin if isinstance(origin, Batch) else Batch()
        self.name, self.warnings = "<stream>", list[str]()
        if isinstance(origin, Batch):
            monitor.stage("formula", None)
            loader = self.load([origin])
        else:
            loader = self.read(origin, monitor, keep)
        self.largest, self.clauses, self.repeats = loader.largest, loader.clauses, loader.repeats
        self.repeated, self.with_repeated_literals = loader.repeated, loader.with_repeated_literals
        self.prefix_lines = loader.prefix_lines
        assert loader.header is not None
        self.header, self.is_qdimacs = loader.header, not loader.has_dependency_lines
        self.suits_depqbf = self.kernel.prefix.has_universals() and self.is_qdimacs

    def load(self, records: Iterable[Batch]) -> FormulaLoader:
        loaders = [FormulaLoader(self.name, k.prefix, k.store) for k in self.kernels]
        for batch in records:
            for loader in loaders:
                loader.load(batch)
        for loader in loaders:
            self.warnings = loader.finish()
        return loader

    def read(self, file: Readable, monitor: Monitor, keep: bool) -> FormulaLoader:
        def scanned() -> Iterator[Batch]:
            for batch in batches(scanner, source.chunks()):
                monitor.pulse(source.position)
                yield batch
                if keep:
                    self.records.extend(batch)

        with closing(Source(file)) as source:
            self.name = source.name
            scanner = TextScanner(self.name, "clause or prefix line", b"aed", b"p%", False)
            monitor.stage("formula", source.size)
            try:
                loader = self.load(scanned())
            except InputError as error:
                raise diagnose(error, source.head, is_proof=False) from None
        if scanner.unread_line:
            place = f"{printable(self.name)}:{scanner.unread_line}"
            self.warnings.append(f"{place}: the formula ended at '%', so the rest is not read")
        return loader

    def fresh_names(self) -> Iterator[int]:
        """Variable numbers that the formula does not use: those above its own, then the gaps."""
        yield from range(self.largest + 1, 2**31)
        yield from (v for v in range(1, self.largest) if not self.kernel.prefix.quantifier(v))
