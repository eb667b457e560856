"""The winner's functions, extracted from a checked trace."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.errors import Error
from dqrat.strategy.aig import Aig
from dqrat.strategy.game import NO_QBF
from dqrat.strategy.restriction import RestrictionExtractor
from dqrat.strategy.shadows import ShadowExtractor
from dqrat.strategy.strategy import Strategy
from dqrat.strategy.tabulation import shrunk

if TYPE_CHECKING:
    from dqrat.monitor import Monitor
    from dqrat.resolution.traces import Attempt


def strategy_of_trace(attempt: Attempt, monitor: Monitor) -> Strategy:
    checker = attempt.checker
    if not checker.levels.is_qbf:
        raise Error(NO_QBF)
    skolem: bool = checker.terms
    levels: dict[int, int] = checker.levels.by_name()
    names = [0, *levels]
    order = sorted(range(1, len(names)), key=lambda v: levels[names[v]])
    own = [v for v in monitor.each(order) if levels[names[v]] % 2 != skolem]
    others = [v for v in monitor.each(order) if levels[names[v]] % 2 == skolem]
    draft = Aig(len(levels))
    monitor.stage("extracting", len(checker.dag), " steps")
    extractor = ShadowExtractor if attempt.scheme == "trv" else RestrictionExtractor
    aig, literals = draft.compose(others, extractor(checker, draft).functions(own, monitor))
    aig, literals = shrunk(aig, literals, monitor)
    outputs = {names[v]: literal for v, literal in zip(own, literals, strict=True)}
    is_proven = attempt.scheme == "trv" or not checker.qu_pivots
    return Strategy(aig, [names[v] for v in others], outputs, skolem, monitor, is_proven)
