"""Models of the full expansion: a local search for one, and the functions that one gives."""

from collections import defaultdict
from itertools import count, cycle

from dqrat.runtime.children import Report
from dqrat.sat.solver import Model, renumbered
from dqrat.solving.gates import MatrixFunction
from dqrat.solving.learning.functions import Functions
from dqrat.solving.local_search import ProbSat
from dqrat.translation.to_dqrat.expansion import Expansion

FLIPS = 1 << 20  # in one round
BASES = (2.5, 30.0, 7.0, 60.0, 20.0)  # the best one depends on the formula, so they take turns


def local_search(expansion: Expansion, report: Report) -> Model | None:
    """Search for a model. If none exists, it runs for ever, unless preprocessing finds that out."""
    from pysat.process import Processor

    clauses, names = renumbered([list(c) for c in expansion.clauses])
    if [] in clauses:
        return None
    # Eliminating variables removes most auxiliary variables, which would hamper the local search.
    with Processor(bootstrap_with=clauses) as processor:
        simplified = processor.process()
        if simplified.status is False:
            return None
        searcher = ProbSat(simplified.clauses)
        for rounds, base in zip(count(), cycle(BASES)):
            report(rounds)
            if (model := searcher.search(FLIPS, base)) is not None:
                break
        return Model(names[k] for k in processor.restore(model))


def functions_of(circuit: MatrixFunction, expansion: Expansion, model: Model) -> Functions:
    functions = Functions(circuit, expansion.dependencies, {}, most_gates=0)
    tables = defaultdict(list)
    for (x, guard), copy in expansion.copies.items():
        tables[x].append((guard, copy))
    for x, (function, arguments) in zip(circuit.free, functions.uses, strict=True):
        true, false = list[int](), list[int]()
        for guard, copy in tables[x] if arguments else [(frozenset(), x)]:
            sample = function.domain.number(tuple(int(u in guard) for u in arguments))
            (true if copy in model else false).append(sample)
        function.fit(true, false)
    return functions
