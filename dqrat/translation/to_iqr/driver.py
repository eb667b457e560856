"""Check a DQRAT proof, and translate it to IndExtQURes. A refutation is trimmed first."""

from __future__ import annotations

from dqrat.checking.backward.driver import check_backward
from dqrat.checking.forward import replay_proof
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.checking.report.verdict import verdict
from dqrat.errors import Error, RejectedError
from dqrat.formula.loading import Loaded
from dqrat.io.records.batch import Batch
from dqrat.resolution.dag import Dag
from dqrat.result import Result
from dqrat.translation.to_iqr.refutation import Simulation
from dqrat.translation.to_iqr.writing import IqrWriter


def derivation(problem: Problem, output: IqrWriter | None) -> tuple[Result, Dag]:
    """Translate the problem's DQRAT proof. A wrong one raises `RejectedError`."""
    if problem.options.satisfaction:
        return satisfaction_derivation(problem, output)
    return refutation_derivation(problem, output)


def satisfaction_derivation(problem: Problem, output: IqrWriter | None) -> tuple[Result, Dag]:
    from dqrat.translation.to_iqr.satisfaction import ReverseSimulation

    formula = problem.formula.kernel.prefix.copy()
    (replay,) = replay_proof(problem, journaling=True)
    result = verdict(problem, replay, replay.counts)
    problem.require_verified(result)
    construction = ReverseSimulation(replay.kernel, formula, output)
    construction.build(problem.monitor)
    return result, construction.dag


def refutation_derivation(problem: Problem, output: IqrWriter | None) -> tuple[Result, Dag]:
    core, lemmas = Batch(), Batch()
    problem.options = problem.options._replace(core=core, lemmas=lemmas)
    result = check_backward(problem)
    problem.require_verified(result)
    kernel = Loaded(core, problem.monitor).kernel
    simulation = Simulation(kernel, problem.formula.kernel.prefix, output)
    problem.monitor.stage("translating", len(lemmas), " steps")
    if not simulation.run(lemmas, problem.monitor):
        raise Error("the trimmed proof is no refutation; please report this proof")
    return result, simulation.dag


def derivation_of_steps(
    problem: Problem, steps: Batch, is_true: bool, output: IqrWriter | None
) -> Dag:
    """The derivation for DQRAT steps that another translation has made for the same formula."""
    inner = Problem(problem.formula.records, steps, Options(satisfaction=is_true), problem.monitor)
    try:
        return derivation(inner, output)[1]
    except RejectedError as rejection:
        cause = f"the translation does not hold; please report it: {rejection.result.message}"
        raise Error(cause) from None
