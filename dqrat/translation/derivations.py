"""DQRAT as an IndExtQURes derivation. A refutation is trimmed, and Theorem 4 takes what is left."""

from __future__ import annotations

import io

from dqrat.checking.backward import check_backward
from dqrat.checking.forward import replay_proof
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.checking.verdict import verdict
from dqrat.errors import Error, RejectedError
from dqrat.formula.formula import formula_of
from dqrat.resolution.dag import Dag
from dqrat.result import Result
from dqrat.translation.theorem4 import Mirror


def derivation(problem: Problem) -> tuple[Result, Dag]:
    """Check the problem's DQRAT proof, and translate it. A wrong one raises `RejectedError`."""
    if problem.options.satisfaction:
        return satisfaction_derivation(problem)
    return refutation_derivation(problem)


def satisfaction_derivation(problem: Problem) -> tuple[Result, Dag]:
    from dqrat.translation.truth import Construction

    formula = problem.formula.kernel.prefix.copy()
    (replay,) = replay_proof(problem, journaling=True)
    result = verdict(problem, replay, replay.counts)
    if not result:
        raise RejectedError(problem.conclude(result))
    construction = Construction(replay.kernel, formula)
    construction.build(problem.monitor)
    return result, construction.dag


def refutation_derivation(problem: Problem) -> tuple[Result, Dag]:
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
    options = Options(binary=True, satisfaction=is_true)
    with Problem(formula_of(problem.formula), steps, options, problem.monitor) as inner:
        inner.read_dqrat()
        try:
            return derivation(inner)[1]
        except RejectedError as rejection:
            cause = f"the translation does not hold; please report it: {rejection.result.message}"
            raise Error(cause) from None
