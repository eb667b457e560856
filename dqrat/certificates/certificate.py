"""What the operations ask of a certificate, whatever its format."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from dqrat.checking.inputs import Inputs
from dqrat.errors import InputError, require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.resolution.dag import Dag
    from dqrat.strategy.strategy import Strategy
    from dqrat.translation.to_iqr.writing import IqrWriter

NO_STRATEGY = "this is no trace of DepQBF or Qute, and no other refutation gives a strategy"
MIN_PART_WORDS = 1 << 18  # a translation grows by at least this before a part is written


def iqr_output(
    writer: Writer, monitor: Monitor, plain: bool = False, deleting: bool = True
) -> IqrWriter:
    from dqrat.translation.to_iqr.writing import IqrWriter

    return IqrWriter(writer, plain, deleting, monitor, MIN_PART_WORDS)


class Certificate(ABC):
    """Each subclass is a format, and an instance is a proof in that format.

    The proof's file is read once, so it can be checked or translated only once. A method may
    raise `RejectedError` instead of returning a negative verdict. Each format's module is imported
    to recognise a file, so it imports its checker only when that is needed.
    """

    name: str  # for --format
    title: str  # for messages
    suffixes: tuple[str, ...] = ()  # by these, a batch finds its files
    flags: tuple[str, ...] = ()  # those of `Request.flags` that it heeds
    can_be_trimmed = False
    translation_includes_check = True  # if so, an audit need not call `check` first

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        """Whether the file starts in this format. By default, only --format chooses it."""
        return False

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        return Proof(head)

    @staticmethod
    def advice(formula: Loaded) -> list[str]:
        """How to get this format from a solver, for a user whose file has no proof in it."""
        return []

    @abstractmethod
    def check(self) -> Verdict: ...

    @abstractmethod
    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        """Write the certificate as a refutation, or as a satisfaction proof if its answer is true.

        The caller drops the output if the verdict is `invalid`.
        """

    def checked_steps(self, deleting: bool) -> tuple[Verdict, Buffer]:
        """Check the certificate, and return DQRAT steps that pass a plain forward check."""
        return require_verified(self.write_dqrat(Writer(steps := Buffer()), deleting)), steps

    def derivation(self, output: IqrWriter | None) -> tuple[Verdict, Dag]:
        """Check the certificate, and return it in IndExtQURes.

        The start of a long derivation may go to `output`, and is then no longer in the DAG.
        """
        from dqrat.translation.to_iqr.driver import derivation_of_steps

        verdict, steps = self.checked_steps(deleting=True)
        return verdict, derivation_of_steps(self.inputs, steps, verdict.answer == "true", output)

    def write_iqr(self, output: IqrWriter) -> Verdict:
        verdict, dag = self.derivation(output)
        output.write(dag)
        return verdict

    def strategy(self) -> tuple[Verdict, Strategy]:
        """Check the certificate, and return the winner's functions."""
        verdict, dag = self.derivation(None)
        return verdict, self.skolem_functions(dag)

    def skolem_functions(self, dag: Dag) -> Strategy:
        from dqrat.strategy.extraction.skolem import SkolemExtractor
        from dqrat.strategy.strategy import Strategy

        if not dag.proves_truth:
            raise InputError(self.inputs.proof.name, None, NO_STRATEGY)
        extractor = SkolemExtractor(dag, self.inputs.monitor)
        inputs, outputs = extractor.extract(len(self.inputs.formula.prefix))
        return Strategy(extractor.aig, inputs, outputs, True, self.inputs.monitor)
