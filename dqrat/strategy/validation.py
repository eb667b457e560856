"""Whether a strategy is legal and wins, judged without the proof that it came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from dqrat.formula.formula import formula_of
from dqrat.formula.levels import Levels
from dqrat.monitor import Monitor
from dqrat.result import spell
from dqrat.sat.processes import race
from dqrat.sat.solver import Clauses, new_solver, renumbered
from dqrat.strategy.strategy import Strategy

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded


def validate_strategy(strategy: Strategy, formula: Loaded, monitor: Monitor) -> str | None:
    """What is wrong with the strategy for this formula, or None."""
    return objection(
        strategy,
        formula_of(formula),
        formula.fresh_names(),
        monitor,
        Levels(formula.kernel.prefix).by_name(),
    )


def objection(
    strategy: Strategy,
    matrix: Iterable[list[int]],
    fresh: Iterator[int],
    monitor: Monitor,
    levels: dict[int, int],
) -> str | None:
    """What is wrong with the strategy, or None. All the work is in the solver's process."""
    monitor.stage("validating", None, "")
    return race(
        [lambda _: illegal_move(strategy, levels) or lost_play(strategy, list(matrix), fresh)],
        monitor,
    )


def illegal_move(strategy: Strategy, levels: dict[int, int]) -> str | None:
    rightmost = [(-1, 0), *((levels[v], v) for v in strategy.inputs)]
    for _, a, b in strategy.gates():
        rightmost.append(max(rightmost[a // 2], rightmost[b // 2]))
    for v, literal in strategy.outputs.items():
        level, read = rightmost[literal // 2]
        if level > levels[v]:
            return f"the function of {v} reads {read}, which is to its right"
    return None


def lost_play(strategy: Strategy, matrix: Clauses, fresh: Iterator[int]) -> str | None:
    encoder, moves = strategy.encoded(fresh)
    clauses = [clause for definition in encoder.take_definitions() for clause in definition]
    for v, function in moves:
        clauses += [[v, -function], [-v, function]]
    if strategy.skolem:  # the opponent needs one false clause
        selectors = [next(fresh) for _ in matrix]
        clauses += [[-s, -k] for s, clause in zip(selectors, matrix, strict=True) for k in clause]
        clauses.append([*selectors, -encoder.true])
    else:
        clauses += [clause or [-encoder.true] for clause in matrix]
    dense, names = renumbered(clauses)
    with new_solver(dense) as solver:
        if not solver.solve():
            return None
        true = {names[k] for k in solver.get_model() if k > 0}
    return f"it loses against {spell([v if v in true else -v for v in strategy.inputs])}"
