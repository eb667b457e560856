"""FERAT: an expansion of the formula, and a DRAT refutation of that."""

from __future__ import annotations

import re
from itertools import islice
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.errors import Error, RejectedError
from dqrat.io.records.batch import Batch
from dqrat.io.records.writer import Writer
from dqrat.result import Result, counted, replace

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem


class Ferat(Certificate):
    @staticmethod
    def recognises(problem: Problem) -> bool:
        """The `x` lines come first, if there are any. FRAT starts with `o` too, but has no `e`."""
        first = problem.head.first_line
        if re.match(rb"o\s+\d|e\s+0$", first):
            second = next(islice(problem.head.lines(), 1, None), b"")
            # Without `x` and `o` lines, each instance is empty. No DQRAT step is `e 0`.
            return (
                re.match(rb"[ex]\s" if first.startswith(b"o") else rb"(e\s+)?0$", second)
                is not None
            )
        return re.match(rb"x\s+[-+]?\d", first) is not None

    def check(self) -> Result:
        try:
            return self.translate(None)
        except RejectedError as rejection:
            return rejection.result

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        return self.translate(writer)  # the deletions stay in any case: a RAT step may need them

    def translate(self, writer: Writer | None) -> Result:
        """Check the expansion and its DRAT proof, translate both to DQRAT, and check that."""
        from copy import copy

        from dqrat.checking.recording import check_and_keep
        from dqrat.formula.formula import records_of
        from dqrat.formula.loading import Loaded
        from dqrat.io.formats.ferat import FeratProof
        from dqrat.translation.to_dqrat.ferat import ClaimedExpansion

        problem, monitor = self.problem, self.problem.monitor
        if problem.options.scheme != "pure":
            raise Error("a FERAT proof takes no --scheme: its translation needs D^pure")
        problem.proof = proof = FeratProof(problem.head)
        problem.cleanup.callback(proof.close)
        claims = proof.read_expansion()
        expansion = ClaimedExpansion(problem, claims)
        instances = [instance for instance, _ in claims.instances]
        drat = copy(problem)
        drat.options = problem.options._replace(satisfaction=False)
        drat.formula = Loaded(
            records_of(monitor.each(instances)), monitor, jobs=len(drat.options.own_jobs)
        )
        monitor.stage("proof", proof.source.size)
        result, steps = check_and_keep(drat)
        monitor.stage("translating", None, "")
        expansion.write_refutation(steps, Writer(refutation := Batch()))
        self.judge(refutation)
        if writer is not None:
            writer.copy(refutation)
        size = counted(len(instances), "instance")
        return replace(
            result,
            message=result.message.replace(": ", f": on its expansion to {size}, ", 1),
            steps={"Instance": len(instances), **result.steps},
            calculus="FERAT",
        )

    def judge(self, steps: Batch) -> None:
        """Check that the steps refute the formula in DQRAT. The verdict trusts only this check."""
        from dqrat.checking.options import Options
        from dqrat.checking.replay import Replay
        from dqrat.checking.report.evidence import spell_step
        from dqrat.checking.threads import replay_all

        replay = Replay(self.problem.formula.kernel, Options())
        replay_all([replay], iter([steps]), self.problem.monitor)
        if not replay.refuted():
            where = "at its end" if replay.last is None else f"at {spell_step(*replay.last[:2])}"
            raise Error(f"the translation to DQRAT fails {where}; please report this proof")
