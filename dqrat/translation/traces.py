"""A solver's trace to DQRAT: step by step where possible, else through its strategy."""

from dqrat.checking.inputs import Inputs
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.resolution.dag import Dag
from dqrat.resolution.traces.annotations import AnnotationError, reduction_orders
from dqrat.resolution.traces.driver import CheckedTrace, with_every_resolvent
from dqrat.translation.to_dqrat.merges import MergeTranslator
from dqrat.translation.to_dqrat.resolution import Translator
from dqrat.translation.to_iqr.writing import IqrWriter

MOST_REWRITES = 10**6  # universals times clauses


def convert_trace(inputs: Inputs, checked: CheckedTrace, writer: Writer, deleting: bool) -> None:
    checker, monitor = checked.checker, inputs.monitor
    if checker.terms:
        write_by_strategy(inputs, checked, writer, deleting)
        return
    try:
        orders = list(reduction_orders(checker, monitor)) if checker.merges else None
    except AnnotationError:
        write_by_strategy(inputs, checked, writer, deleting)
        return
    checker.relation.write_removals(writer)
    if orders is None:
        Translator(checker.dag, writer, deleting).advance(monitor)
    else:
        MergeTranslator(checker, writer, inputs.formula.fresh_names()).run(
            orders, monitor, deleting
        )


def trace_derivation(inputs: Inputs, checked: CheckedTrace, output: IqrWriter | None) -> Dag:
    from dqrat.translation.to_iqr.driver import derivation_of_steps
    from dqrat.translation.to_iqr.restating import restated

    checker = checked.checker
    # QU-Res is a part of IndExtQURes.
    if checked.scheme == "trv" and not (checker.merges or checker.terms):
        dag: Dag = restated(checker.dag, inputs.monitor)
        return dag
    # Translating one universal's removals may rederive every clause. A strategy has no removals.
    rewrites = checker.relation.universals_queried() * inputs.formula.clauses
    writer = Writer(steps := Buffer())
    may_use_strategy = checker.levels.is_qbf and not checker.qu_pivots
    if checker.terms or (rewrites > MOST_REWRITES and may_use_strategy):
        write_by_strategy(inputs, checked, writer)
    else:
        convert_trace(inputs, checked, writer, deleting=True)
    return derivation_of_steps(inputs, steps, checker.terms, output)


def write_by_strategy(
    inputs: Inputs, checked: CheckedTrace, writer: Writer, deleting: bool = True
) -> None:
    from dqrat.strategy.extraction.traces import strategy_of_trace
    from dqrat.translation.to_dqrat.strategies import write_strategy

    checked = with_every_resolvent(inputs, checked)
    strategy = strategy_of_trace(checked, inputs.formula, inputs.monitor)
    write_strategy(strategy, inputs.formula, writer, deleting)
