"""A solver's trace to DQRAT: step by step where possible, else through its strategy."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from dqrat.io.writer import Writer
from dqrat.resolution.annotations import AnnotationError, reduction_orders
from dqrat.resolution.traces import with_every_resolvent
from dqrat.translation.merges import MergeTranslator
from dqrat.translation.theorem3 import Translator

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.resolution.dag import Dag
    from dqrat.resolution.traces import Attempt

MOST_REWRITES = 10**6  # universals times clauses


def convert_trace(problem: Problem, attempt: Attempt, writer: Writer, deleting: bool) -> None:
    """Translate a verified trace."""
    checker, monitor = attempt.checker, problem.monitor
    if checker.terms:
        write_by_strategy(problem, attempt, writer, deleting)
        return
    try:
        orders = list(reduction_orders(checker, monitor)) if checker.merges else None
    except AnnotationError:
        write_by_strategy(problem, attempt, writer, deleting)
        return
    checker.relation.write_removals(writer)
    if orders is None:
        Translator(checker.dag, writer, deleting).advance(monitor)
    else:
        MergeTranslator(checker, writer, problem.formula.fresh_names()).run(
            orders, monitor, deleting
        )


def trace_derivation(problem: Problem, attempt: Attempt) -> Dag:
    """A verified trace in IndExtQURes."""
    from dqrat.translation.derivations import derivation_of_steps
    from dqrat.translation.restating import restated

    checker = attempt.checker
    if attempt.scheme == "trv" and not (
        checker.merges or checker.terms
    ):  # QU-Res is a part of IndExtQURes
        dag: Dag = restated(checker.dag, problem.monitor)
        return dag
    # The witness of a universal's removals may rewrite every clause. A strategy needs no removal.
    rewrites = checker.relation.walked_universals() * problem.formula.clauses
    steps = io.BytesIO()
    with Writer(steps, binary=True) as writer:
        if checker.terms or (
            rewrites > MOST_REWRITES and checker.levels.is_qbf and not checker.qu_pivots
        ):
            write_by_strategy(problem, attempt, writer)
        else:
            convert_trace(problem, attempt, writer, deleting=True)
    return derivation_of_steps(problem, steps, checker.terms)


def write_by_strategy(
    problem: Problem, attempt: Attempt, writer: Writer, deleting: bool = True
) -> None:
    from dqrat.strategy.extraction import strategy_of_trace
    from dqrat.translation.strategies import write_strategy

    strategy = strategy_of_trace(with_every_resolvent(problem, attempt), problem.monitor)
    write_strategy(strategy, problem.formula, writer, deleting)
