"""What the operations ask of a certificate, whatever its format."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from dqrat.errors import InputError
from dqrat.io.records.batch import Batch
from dqrat.io.records.writer import Writer

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.resolution.dag import Dag
    from dqrat.result import Result
    from dqrat.strategy.strategy import Strategy
    from dqrat.translation.to_iqr.writing import IqrWriter

NO_STRATEGY = "this is no trace of DepQBF or Qute, and no other refutation gives a strategy"
MIN_PART_WORDS = 1 << 18  # a translation grows by at least this before a part is written


class Certificate(ABC):
    """A proof in one format. Its file is read once, so it can be checked or translated only once.

    Each format's module is imported to recognise a file. So it imports its checker only when that
    is needed, which keeps start-up light.
    """

    can_be_trimmed = False
    translation_includes_check = True  # `write_iqr` includes all that `check` does

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @staticmethod
    @abstractmethod
    def recognises(problem: Problem) -> bool:
        """Whether the start of the proof file has this format."""

    @abstractmethod
    def check(self) -> Result: ...

    @abstractmethod
    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        """Write the certificate as a refutation, or as a satisfaction proof if its answer is true.

        The caller drops the output if the result is `invalid`.
        """

    def derivation(self, output: IqrWriter | None) -> tuple[Result, Dag]:
        """Check the certificate, and return it in IndExtQURes, or raise `RejectedError`.

        The start of a long derivation may go to `output`, and is then no longer in the DAG.
        """
        from dqrat.translation.to_iqr.driver import derivation_of_steps

        result = self.write_dqrat(Writer(steps := Batch()), deleting=True)
        self.problem.require_verified(result)
        return result, derivation_of_steps(self.problem, steps, result.answer == "true", output)

    def write_iqr(self, writer: Writer, plain: bool = False, deleting: bool = True) -> Result:
        from dqrat.translation.to_iqr.writing import IqrWriter

        output = IqrWriter(writer, plain, deleting, self.problem.monitor, MIN_PART_WORDS)
        result, dag = self.derivation(output)
        output.write(dag)
        return result

    def strategy(self) -> tuple[Result, Strategy]:
        """Check the certificate, and return the winner's functions, or raise `RejectedError`."""
        from dqrat.strategy.extraction.skolem import SkolemExtractor
        from dqrat.strategy.strategy import Strategy

        variables, monitor = len(self.problem.formula.kernel.prefix), self.problem.monitor
        result, dag = self.derivation(None)
        if not dag.proves_truth:
            raise InputError(self.problem.head.name, None, NO_STRATEGY)
        extractor = SkolemExtractor(dag, monitor)
        inputs, outputs = extractor.extract(variables)
        return result, Strategy(extractor.aig, inputs, outputs, True, monitor)
