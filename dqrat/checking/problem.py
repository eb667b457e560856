"""The start and the end that every check shares: open the files, load the formula, warn."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Self

from dqrat.checking.options import SCHEMES, Options
from dqrat.errors import Error, InputError, printable
from dqrat.io.diagnosis import diagnose, is_formula
from dqrat.io.dqdimacs import FormulaLoader
from dqrat.io.kinds import CLAUSE
from dqrat.io.proofs import Proof
from dqrat.io.records import batches
from dqrat.io.source import Readable, Source
from dqrat.io.text import TextScanner
from dqrat.kernel.steps import Kernel
from dqrat.monitor import Monitor
from dqrat.result import Result, replace

if TYPE_CHECKING:
    from dqrat.io.batch import Batch
    from dqrat.io.formula import Formula

    FormulaOrigin = Formula | Readable


class LoadedFormula:
    """A formula in the kernels, one for each job. With `keep`, its records stay at hand too."""

    def __init__(
        self, origin: FormulaOrigin, options: Options, monitor: Monitor, keep: bool = False
    ) -> None:
        self.kernels = [Kernel(SCHEMES.index(options.scheme)) for _ in range(options.jobs)]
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
                    self.warnings = loader.finish()
            except InputError as error:
                raise diagnose(error, source.head, is_proof=False) from None
        if scanner.unread_line:
            place = f"{printable(self.name)}:{scanner.unread_line}"
            self.warnings.append(f"{place}: the formula ended at '%', so the rest is not read")
        self.largest, self.clauses = loader.largest, loader.clauses
        self.prefix_lines, self.has_universals = loader.prefix_lines, loader.has_universals()
        self.header, self.is_qdimacs = loader.header, not loader.has_dependency_lines
        self.suits_depqbf = self.has_universals and self.is_qdimacs

    def matrix(self) -> list[list[int]]:
        """The clauses as they were written. It needs `keep`."""
        records = (batch.record(i) for batch in self.batches for i in range(len(batch)))
        return [names for kind, names, _ in records if kind == CLAUSE]

    def fresh_names(self) -> Iterator[int]:
        """Variable numbers that the formula does not use: those above its own, then the gaps."""
        yield from range(self.largest + 1, 2**31)
        yield from (v for v in range(1, self.largest) if not self.kernel.prefix.quantifier(v))


def as_readable(origin: FormulaOrigin) -> Readable:
    if isinstance(origin, str | os.PathLike) or hasattr(origin, "read"):
        return origin  # type: ignore[return-value]
    from dqrat.io.formula import Formula

    if not isinstance(origin, Formula):
        raise Error(f"expected a Formula, a path or a file object, not {type(origin).__name__}")
    file = io.BytesIO()
    origin.write(file)
    file.seek(0)
    return file


class Problem:
    """A loaded formula, and a proof that is ready to be read. Use it in `with`."""

    def __init__(
        self,
        formula: FormulaOrigin,
        proof: Readable,
        options: Options,
        monitor: Monitor,
        keep: bool = False,
    ) -> None:
        if formula == proof == "-":
            raise Error("the formula and the proof cannot both come from standard input")
        options.validate()
        self.options, self.monitor = options, monitor
        self.warnings: list[str] = []
        with ExitStack() as stack:
            source = stack.enter_context(closing(Source(proof)))
            try:
                self.formula = LoadedFormula(formula, options, monitor, keep)
            except InputError as error:
                if source.size and error.line is not None and is_formula(source.peek()):
                    cause = (
                        f"{error.cause}; formula and proof seem swapped: the formula comes first"
                    )
                    raise InputError(error.file, error.line, cause) from None
                raise
            self.warn(self.formula.warnings)
            loaded = self.formula
            self.proof = Proof(
                source,
                monitor,
                loaded.kernel.prefix,
                loaded.clauses,
                loaded.suits_depqbf,
                options.binary,
            )
            stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.proof.close()

    def warn(self, warnings: list[str]) -> None:
        if warnings and self.options.stop_at_warning:
            raise Error(f"{warnings[0]} (-W stops at the first warning)")
        self.warnings += warnings

    def conclude(self, result: Result) -> Result:
        return replace(result, warnings=tuple(self.warnings))
