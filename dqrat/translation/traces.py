"""A solver's refutation to DQRAT: step by step where possible, else through its strategy."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

from dqrat.errors import Error
from dqrat.formula.formula import formula_of
from dqrat.io.writer import Writer
from dqrat.kernel.kinds import EXISTENTIAL, LEMMA, REDUCE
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
        raise Error(
            "the trace proves the formula true, and DQRAT only refutes; try `dqrat extract`"
        )
    try:
        orders = list(reduction_orders(checker, monitor)) if checker.merges else None
    except AnnotationError:
        write_by_strategy(problem, attempt, writer)
        return
    checker.relation.write_removals(writer)
    if orders is None:
        Translator(checker.dag, writer, deleting).advance(monitor)
    else:
        MergeTranslator(checker, writer, problem.formula.fresh_names()).run(
            orders, monitor, deleting
        )


def trace_derivation(problem: Problem, attempt: Attempt) -> Dag:
    """A verified refuting trace in IndExtQURes."""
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
        if rewrites > MOST_REWRITES and checker.levels.is_qbf and not checker.qu_pivots:
            write_by_strategy(problem, attempt, writer)
        else:
            convert_trace(problem, attempt, writer, deleting=True)
    return derivation_of_steps(problem, steps)


def write_by_strategy(problem: Problem, attempt: Attempt, writer: Writer) -> None:
    """Write a refutation from the trace's strategy.

    The variable `follows[i]` says that the first i universals follow the strategy. The strategy
    wins, so the SAT solver refutes the last of these. Then the last universal differs from its
    function, or the previous `follows` is false. Reducing both signs of the universal refutes that
    one too, and so on back to `follows[0]`, which is true.
    """
    from dqrat.sat.processes import race
    from dqrat.sat.refutation import refutation
    from dqrat.strategy.extraction import strategy_of_trace

    fresh = problem.formula.fresh_names()
    encoder, moves = strategy_of_trace(
        with_every_resolvent(problem, attempt), problem.monitor
    ).encoded(fresh)
    definitions, follows = encoder.take_definitions(), [encoder.true]
    for u, function in problem.monitor.each(moves):
        before, now = follows[-1], next(fresh)
        agree = [[now, -before, sign * u, sign * function] for sign in (1, -1)]
        definitions.append([*agree, [-now, before], [-now, u, -function], [-now, -u, function]])
        follows.append(now)
    clauses: list[list[int]] = []
    for definition in definitions:
        defined, *operands = map(abs, definition[0])
        writer.write(EXISTENTIAL, [defined, *operands])
        for clause in definition:
            writer.write(LEMMA, clause)
        clauses += definition
    problem.monitor.stage("solving", None, "")
    clauses.append([follows[-1]])
    found = race([lambda _: refutation([*formula_of(problem.formula), *clauses])], problem.monitor)
    if found is None:
        raise Error("the extracted strategy does not win; please report this trace")
    for kind, clause in found[1]:
        writer.write(kind, [*clause, -follows[-1]])
    for (u, function), before in reversed(list(zip(moves, follows, strict=False))):
        for sign in (1, -1):
            writer.write(LEMMA, [sign * u, sign * function, -before])
            writer.write(REDUCE, [sign * u, sign * function, -before])
        writer.write(LEMMA, [-before])
