"""FERAT: an expansion of the formula, and a DRAT refutation of that."""

from __future__ import annotations

import re
from itertools import islice
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.errors import Error, RejectedError
from dqrat.result import counted, replace

if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from dqrat.checking.made import Step
    from dqrat.checking.problem import Problem
    from dqrat.io.batch import Batch
    from dqrat.io.writer import Writer
    from dqrat.result import Result


class Ferat(Certificate):
    @staticmethod
    def recognises(problem: Problem) -> bool:
        """The `x` lines come first, if there are any. FRAT starts with `o` too, but has no `e`."""
        first = problem.head.first_line
        if re.match(rb"o\s+\d|e\s+0$", first):
            second = next(islice(problem.head.lines(), 1, None), b"")
            # Without `x` and `o` lines, the one instance is empty. No DQRAT step is `e 0`.
            return re.match(rb"[ex]\s" if first.startswith(b"o") else rb"0$", second) is not None
        return re.match(rb"x\s+[-+]?\d", first) is not None

    def check(self) -> Result:
        try:
            return self.translate(None)
        except RejectedError as rejection:
            return rejection.result

    def write_dqrat(self, writer: Writer, deleting: bool) -> Result:
        return self.translate(writer)  # the deletions stay in any case: a RAT step may need them

    def translate(self, writer: Writer | None) -> Result:
        """Check the file in its own numbers, then have the formula's kernel judge it as DQRAT."""
        from copy import copy

        from dqrat.checking.made import check_and_keep, steps_in
        from dqrat.formula.formula import Formula
        from dqrat.formula.loading import Loaded
        from dqrat.io.ferat import FeratProof
        from dqrat.translation.ferat import ClaimedExpansion

        problem, monitor = self.problem, self.problem.monitor
        if problem.options.scheme != "pure":
            raise Error("a FERAT proof takes no --scheme: its translation needs D^pure")
        problem.proof = proof = FeratProof(problem.head)
        problem.cleanup.callback(proof.close)
        claims = proof.read_expansion()
        expansion = ClaimedExpansion(problem, claims)
        instances = Formula(instance for instance, _ in monitor.each(claims.instances))
        drat = copy(problem)
        drat.options = problem.options._replace(satisfaction=False)
        drat.formula = Loaded(instances, monitor, jobs=len(drat.options.own_jobs))
        monitor.stage("proof", proof.source.size)
        result, steps = check_and_keep(drat, instances)
        self.judge(expansion.refutation(steps_in(steps, monitor)), writer)
        size = counted(len(instances), "instance")
        return replace(
            result,
            message=result.message.replace(": ", f": on its expansion to {size}, ", 1),
            steps={"Instance": len(instances), **result.steps},
            calculus="FERAT",
        )

    def judge(self, steps: Iterable[Step], writer: Writer | None) -> None:
        """The verdict rests on this alone: the steps are a DQRAT refutation of the formula."""
        from dqrat.checking.crew import replay_all
        from dqrat.checking.explain import spell_step
        from dqrat.checking.made import batched
        from dqrat.checking.options import Options
        from dqrat.checking.replay import Replay

        monitor = self.problem.monitor
        replay = Replay(self.problem.formula.kernel, Options())

        def written() -> Iterator[Batch]:
            for batch in batched(steps, monitor):
                if writer is not None:
                    writer.copy(batch)
                yield batch

        monitor.stage("translating", None, "")
        replay_all([replay], written(), monitor, Replay.run)
        if not replay.refuted():
            where = "at its end" if replay.last is None else f"at {spell_step(*replay.last[:2])}"
            raise Error(f"the translation to DQRAT fails {where}; please report this proof")
