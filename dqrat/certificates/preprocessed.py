"""A preprocessor's log, with a certificate of any format for the formula that it leaves."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.certificates.dqrat import Dqrat
from dqrat.certificates.formats import recognise
from dqrat.checking.forward import replay_proof
from dqrat.checking.matching import Matching, MismatchError
from dqrat.checking.problem import Problem
from dqrat.checking.recording import check_and_keep
from dqrat.checking.report.verdict import verdict
from dqrat.errors import Error, InputError, RejectedError, printable
from dqrat.formula.formula import formula_of
from dqrat.formula.loading import Loaded
from dqrat.io.records.batch import Batch
from dqrat.io.records.writer import Writer
from dqrat.result import Result, counted, replace

if TYPE_CHECKING:
    from dqrat.strategy.strategy import Strategy


class Preprocessed(Certificate):
    """`problem` has the original formula and the log; `reduced`, the log's output and its proof."""

    translation_includes_check = False  # the translation matches the prefixes more strictly

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        if not isinstance(recognise(problem), Dqrat):
            raise InputError(problem.head.name, None, "a preprocessor's log must be QRAT or DQRAT")
        self.reduced = problem.open_reduced()
        self.certificate = recognise(self.reduced)
        self.formula = formula_of(self.reduced.formula)
        self.prefix = self.reduced.formula.kernel.prefix.copy()  # checking changes the original
        self.needs_truth = False

    @staticmethod
    def recognises(problem: Problem) -> bool:
        return problem.reduced_files is not None

    def check(self) -> Result:
        result = self.certificate.check()
        return self.carry_over(result, exact=False)[0] if result else of_reduced(result)

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        from dqrat.translation.to_dqrat.joining import JoinedProof

        try:
            result, steps = self.reduced_steps(deleting)
        except RejectedError as rejection:
            raise RejectedError(of_reduced(rejection.result)) from None
        if self.needs_truth and result.answer == "false":
            raise Error(
                "a preprocessor's log gives no Herbrand functions; "
                "`dqrat convert --via` writes a refutation of the original formula"
            )
        self.problem.proof.kept = log = Batch()
        result, matching = self.carry_over(result, exact=True)
        self.problem.require_verified(result)
        writer.copy(log)
        if matching is not None:
            writer.copy(matching.taken)
            if not matching.replay.stopped:
                self.problem.monitor.stage("joining", None, "")
                JoinedProof(matching, steps, writer).write()
        return result

    def strategy(self) -> tuple[Result, Strategy]:
        self.needs_truth = True
        problem, found = self.problem, super().strategy()
        # A validation reads the formula from its kernel, which the log has changed.
        problem.formula = Loaded(problem.formula.origin, problem.monitor)
        return found

    def reduced_steps(self, deleting: bool) -> tuple[Result, Batch]:
        """Check the reduced formula's certificate, and get it as DQRAT."""
        if isinstance(self.certificate, Dqrat):
            return check_and_keep(self.reduced)
        result = self.certificate.write_dqrat(Writer(steps := Batch()), deleting)
        self.problem.require_verified(result)
        return result, steps

    def carry_over(self, reduced: Result, exact: bool) -> tuple[Result, Matching | None]:
        """The verdict on the original formula, given that of the reduced one."""
        problem, is_true = self.problem, reduced.answer == "true"
        problem.options = problem.options._replace(satisfaction=is_true)
        problem.monitor.stage("log", problem.head.source.size)
        (replay,) = replay_proof(problem)
        log = verdict(problem, replay, replay.counts)
        steps = Counter(log.steps)
        steps.update(reduced.steps)
        if log.status == "invalid":
            kind = "a satisfaction proof" if is_true else "the start of a refutation"
            note = f"the reduced formula is {reduced.answer}, so the log is judged as {kind}"
            return replace(log, message=f"{log.message}\n  note: {note}"), None
        if log:
            message = f"{log.message}\nthe log alone shows that"
            return replace(log, message=message, steps=dict(steps)), None
        length = counted(replay.position, "step")
        matching = Matching(
            replay,
            self.formula,
            self.prefix,
            is_true,
            exact,
            problem.formula.symbols,
            problem.monitor,
        )
        try:
            matching.run()
        except MismatchError as mismatch:
            name = printable(self.reduced.formula.name)
            title = f"{name} is not the formula that {printable(problem.head.name)} leads to"
            message = "\n  ".join([title, *mismatch.lines])
            return Result(status="invalid", message=message, evidence=mismatch.evidence), None
        message = f"the formula is {reduced.answer}: the log leads to the reduced one in {length}"
        result = replace(
            reduced,
            message=f"{message}\n{of_reduced(reduced).message}",
            steps=dict(steps),
            calculus=f"DQRAT+D^{problem.options.scheme}, then {reduced.calculus}",
        )
        return result, matching


def of_reduced(result: Result) -> Result:
    return replace(result, message=result.message.replace("the formula", "the reduced formula"))
