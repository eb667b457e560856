"""The start and the end that every check shares: open the files, load the formula, warn."""

from __future__ import annotations

from contextlib import ExitStack, closing
from dataclasses import replace

from dqrat.checking.options import SCHEMES, Options
from dqrat.errors import Error
from dqrat.io.dqdimacs import FormulaLoader
from dqrat.io.proofs import Proof
from dqrat.io.records import batches
from dqrat.io.source import Readable, Source
from dqrat.io.text import TextScanner
from dqrat.kernel.steps import Kernel
from dqrat.monitor import Monitor
from dqrat.result import Result


def load_formula(source: Source, kernels: list[Kernel], monitor: Monitor) -> list[str]:
    """Read a formula into each kernel. Returns the warnings."""
    loaders = [FormulaLoader(source.name, kernel.prefix, kernel.store) for kernel in kernels]
    scanner = TextScanner(source.name, "clause or prefix line", b"aed", b"p%", False)
    monitor.stage("formula", source.size)
    for batch in batches(scanner, source.chunks()):
        monitor.pulse(source.position)
        for loader in loaders:
            loader.load(batch)
    return [loader.finish() for loader in loaders].pop()


class Problem:
    """A formula, loaded into a kernel for each job, and a proof that is ready to be read."""

    def __init__(
        self,
        stack: ExitStack,
        formula: Readable,
        proof: Readable,
        options: Options,
        monitor: Monitor,
    ) -> None:
        if formula == proof == "-":
            raise Error("the formula and the proof cannot both come from standard input")
        self.options, self.monitor = options, stack.enter_context(closing(monitor))
        self.formula = stack.enter_context(closing(Source(formula)))
        source = stack.enter_context(closing(Source(proof)))
        self.kernels = [Kernel(SCHEMES.index(options.scheme)) for _ in range(options.jobs)]
        self.warnings: list[str] = []
        self.warn(load_formula(self.formula, self.kernels, monitor))
        self.proof = Proof(source, monitor, options.binary)

    def warn(self, warnings: list[str]) -> None:
        if warnings and self.options.stop_at_warning:
            raise Error(f"{warnings[0]} (-W stops at the first warning)")
        self.warnings += warnings

    def conclude(self, result: Result) -> Result:
        return replace(result, warnings=tuple(self.warnings))
