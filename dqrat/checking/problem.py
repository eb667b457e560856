"""The start and the end that every check shares: open the files, load the formula, warn."""

from __future__ import annotations

from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Self

from dqrat.checking.options import Options
from dqrat.errors import Error, InputError, RejectedError
from dqrat.formula.loading import Loaded
from dqrat.io.diagnosis import is_formula
from dqrat.io.formats.dqrat import DqratProof
from dqrat.io.head import Head
from dqrat.io.proof import Proof, RecordedProof
from dqrat.io.records.batch import Batch
from dqrat.io.streams.source import Readable, Source
from dqrat.kernel.memory import return_large_blocks
from dqrat.result import Result, replace
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaSource
    from dqrat.io.records.scanning import Scanner


class Problem:
    """A loaded formula, and the head of its proof. Use it in `with`.

    The code that recognises the proof's format calls `read` or `read_dqrat`, which sets `proof`.
    With the option `via`, `proof` is the preprocessor's log; `open_reduced` opens the main proof.
    """

    proof: Proof

    def __init__(
        self,
        formula: FormulaSource,
        proof: Readable | Batch,
        options: Options,
        monitor: Monitor,
        keep: bool = False,
    ) -> None:
        require_one_standard_input(formula, proof, options)
        options.validate()
        if options.last_task:
            return_large_blocks()
        self.reduced_files: tuple[FormulaSource, Readable, Options] | None = None
        self.warnings: list[str] = []
        if isinstance(proof, Batch):  # DQRAT of our own, which has no format to recognise
            self.options, self.monitor, self.cleanup = options, monitor, ExitStack()
            self.formula = Loaded(formula, monitor, options.scheme, len(options.own_jobs))
            self.proof = RecordedProof(proof)
            return
        if options.via is not None:
            self.reduced_files = options.via[1], proof, options._replace(via=None)
            proof, options = options.via[0], options.for_log()
        self.options, self.monitor = options, monitor
        with ExitStack() as stack:
            source = stack.enter_context(closing(Source(proof)))
            try:
                self.formula = Loaded(formula, monitor, options.scheme, len(options.own_jobs), keep)
            except InputError as error:
                if source.size and error.line is not None and is_formula(source.peek()):
                    cause = (
                        f"{error.cause}; formula and proof seem swapped: the formula comes first"
                    )
                    raise InputError(error.file, error.line, cause) from None
                raise
            self.warn(self.formula.warnings)
            self.head = Head(source, monitor, len(self.formula.kernel.prefix), options.binary)
            self.cleanup = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.cleanup.close()

    def open_reduced(self) -> Problem:
        """The reduced formula with its proof. It shares our warnings, and is closed with us."""
        assert self.reduced_files is not None
        reduced = self.cleanup.enter_context(Problem(*self.reduced_files, self.monitor, keep=True))
        self.warnings += reduced.warnings
        reduced.warnings = self.warnings
        return reduced

    def read(self, scanner: Scanner, binary: bool = False) -> None:
        proof = Proof(self.head, scanner, binary, self.formula.suits_depqbf)
        self.proof = self.cleanup.enter_context(closing(proof))

    def read_dqrat(self) -> None:
        proof = DqratProof(self.head, self.formula.clauses, self.formula.suits_depqbf)
        self.proof = self.cleanup.enter_context(closing(proof))

    def warn(self, warnings: list[str]) -> None:
        if warnings and self.options.stop_at_warning:
            raise Error(f"{warnings[0]} (-W stops at the first warning)")
        self.warnings += warnings

    def conclude(self, result: Result) -> Result:
        return replace(result, warnings=tuple(self.warnings))

    def require_verified(self, result: Result) -> None:
        if not result:
            raise RejectedError(self.conclude(result))


def require_one_standard_input(formula: object, proof: object, options: Options) -> None:
    piped = [
        isinstance(file, str) and file == "-" for file in (formula, proof, *(options.via or ()))
    ]
    if piped[0] and piped[1]:
        raise Error("the formula and the proof cannot both come from standard input")
    if sum(piped) > 1:
        raise Error("only one of the four files can come from standard input")
