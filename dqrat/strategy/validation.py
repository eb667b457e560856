"""Whether a strategy is legal and wins, judged without the proof that it came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from dqrat.monitor import Monitor
from dqrat.result import spell
from dqrat.sat import Clauses, new_solver, race, renumbered
from dqrat.strategy.strategy import Encoding, Strategy

if TYPE_CHECKING:
    from dqrat.checking.problem import LoadedFormula


def validate(strategy: Strategy, formula: LoadedFormula, monitor: Monitor) -> str | None:
    """What is wrong with the strategy for this formula, or None."""

    def matrix() -> Iterator[list[int]]:
        yield from formula.matrix()  # only when asked, and so in the process that can be stopped

    return objection(strategy, matrix(), formula.fresh_names(), monitor)


def objection(
    strategy: Strategy, matrix: Iterable[list[int]], fresh: Iterator[int], monitor: Monitor
) -> str | None:
    """What is wrong with the strategy, or None. All the work is in the solver's process."""
    monitor.stage("validating", None, "")
    return race(
        [lambda _: illegal_move(strategy) or lost_play(strategy, list(matrix), fresh)], monitor
    )


def illegal_move(strategy: Strategy) -> str | None:
    rightmost = [(-1, 0), *((strategy.levels[v], v) for v in strategy.inputs)]
    for _, a, b in strategy.gates():
        rightmost.append(max(rightmost[a // 2], rightmost[b // 2]))
    for v, literal in strategy.outputs.items():
        level, read = rightmost[literal // 2]
        if level > strategy.levels[v]:
            return f"the function of {v} reads {read}, which is to its right"
    return None


def lost_play(strategy: Strategy, matrix: Clauses, fresh: Iterator[int]) -> str | None:
    encoding = Encoding(strategy, fresh)
    clauses = [clause for definition in encoding.definitions() for clause in definition]
    for v, function in encoding.moves():
        clauses += [[v, -function], [-v, function]]
    if strategy.skolem:  # the opponent needs one false clause
        selectors = [next(fresh) for _ in matrix]
        clauses += [[-s, -k] for s, clause in zip(selectors, matrix, strict=True) for k in clause]
        clauses.append([*selectors, -encoding.true])
    else:
        clauses += [clause or [-encoding.true] for clause in matrix]
    dense, names = renumbered(clauses)
    with new_solver(dense) as solver:
        if not solver.solve():
            return None
        true = {names[k] for k in solver.get_model() if k > 0}
    return f"it loses against {spell([v if v in true else -v for v in strategy.inputs])}"
