"""The winner's functions, extracted from a checked trace."""

from dqrat.errors import Error
from dqrat.formula.loading import Loaded
from dqrat.resolution.traces.driver import CheckedTrace
from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aig import Aig
from dqrat.strategy.extraction.linear import LinearExtractor
from dqrat.strategy.extraction.tabulation import shrunk
from dqrat.strategy.extraction.under_scheme import SchemeExtractor
from dqrat.strategy.gates import without_gates
from dqrat.strategy.strategy import Strategy
from dqrat.strategy.validation.game import NO_QBF


def strategy_of_trace(checked: CheckedTrace, formula: Loaded, monitor: Monitor) -> Strategy:
    checker = checked.checker
    if not checker.levels.is_qbf:
        raise Error(NO_QBF)
    skolem: bool = checker.dual
    levels: dict[int, int] = checker.levels.by_name()
    names = [0, *levels]
    order = sorted(range(1, len(names)), key=lambda v: levels[names[v]])
    own = [v for v in monitor.each(order) if levels[names[v]] % 2 != skolem]
    others = [v for v in monitor.each(order) if levels[names[v]] % 2 == skolem]
    draft = Aig(len(levels))
    monitor.begin("extracting", len(checker.dag), " steps")
    extractor = LinearExtractor if checked.scheme == "trv" else SchemeExtractor
    aig, literals = draft.compose(others, extractor(checker, draft).functions(own, monitor))
    aig, literals = shrunk(aig, literals, monitor)
    outputs = {names[v]: literal for v, literal in zip(own, literals, strict=True)}
    is_proven = checked.scheme == "trv" or not checker.qu_pivots
    strategy = Strategy(aig, [names[v] for v in others], outputs, skolem, monitor, is_proven)
    if checker.formula.is_negation:
        # The Herbrand functions of a circuit's negation are its Skolem functions.
        return without_gates(strategy._replace(skolem=True), formula)
    return strategy
