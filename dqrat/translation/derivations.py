"""A DQRAT refutation as an IndExtQURes derivation: trim it, and apply Theorem 4 to what is left."""

from __future__ import annotations

import io

from dqrat.checking.backward import check_backward
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.errors import Error, RejectedError
from dqrat.formula.formula import formula_of
from dqrat.resolution.dag import Dag
from dqrat.result import Result
from dqrat.translation.theorem4 import Mirror


def refutation_derivation(problem: Problem) -> tuple[Result, Dag]:
    """Check the problem's proof backward, and translate it. A wrong one raises `RejectedError`."""
    core, lemmas = io.BytesIO(), io.BytesIO()
    problem.options = problem.options._replace(core=core, lemmas=lemmas, binary_lemmas=True)
    result = check_backward(problem)
    if not result:
        raise RejectedError(problem.conclude(result))
    core.seek(0)
    lemmas.seek(0)
    with Problem(core, lemmas, Options(binary=True), problem.monitor) as trimmed:
        return result, mirrored(trimmed, problem, lemmas.getbuffer().nbytes).dag


def mirrored(trimmed: Problem, original: Problem, size: int | None = None) -> Mirror:
    """Run Theorem 4 on a valid proof. Its new variables avoid all names in the original."""
    trimmed.read_dqrat()
    trimmed.monitor.stage("translating", size)
    mirror: Mirror = Mirror(trimmed.formula.kernel, original.formula.kernel.prefix)
    if not any(mirror.run(batch, trimmed.monitor) for batch in trimmed.proof.batches()):
        raise Error("the trimmed proof is no refutation; please report this proof")
    return mirror


def derivation_of_steps(problem: Problem, steps: io.BytesIO, is_true: bool = False) -> Dag:
    """The same for binary DQRAT that another translation has made for the problem's formula."""
    steps.seek(0)
    with Problem(
        formula_of(problem.formula), steps, Options(binary=True), problem.monitor
    ) as inner:
        inner.read_dqrat()
        try:
            return refutation_derivation(inner)[1]
        except RejectedError as rejection:
            cause = f"the translation does not hold; please report it: {rejection.result.message}"
            raise Error(cause) from None
