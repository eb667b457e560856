"""A solver's refutation to DQRAT: step by step where possible, else through its strategy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.errors import Error
from dqrat.formula.formula import formula_of
from dqrat.kernel.kinds import EXISTENTIAL, LEMMA, REDUCE
from dqrat.resolution.annotations import AnnotationError, reduction_orders
from dqrat.translation.merges import MergeTranslator
from dqrat.translation.theorem3 import Translator

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.writer import Writer
    from dqrat.resolution.traces import Attempt


def convert_trace(problem: Problem, attempt: Attempt, writer: Writer) -> None:
    """Translate a verified trace."""
    checker, monitor = attempt.checker, problem.monitor
    if checker.terms:
        raise Error(
            "the trace proves the formula true, and DQRAT only refutes; try `dqrat extract`"
        )
    deleting = not problem.options.ignore_deletions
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


def write_by_strategy(problem: Problem, attempt: Attempt, writer: Writer) -> None:
    """Write a refutation from the trace's strategy.

    The variable `follows[i]` says that the first i universals follow the strategy. The strategy
    wins, so the SAT solver refutes the last of these. Then the last universal differs from its
    function, or the previous `follows` is false. Reducing both signs of the universal refutes that
    one too, and so on back to `follows[0]`, which is true.
    """
    from dqrat.sat.processes import race
    from dqrat.sat.refutation import refutation
    from dqrat.strategy.strategy import Strategy

    fresh = problem.formula.fresh_names()
    encoder, moves = Strategy(attempt, problem.monitor).encoded(fresh)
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
