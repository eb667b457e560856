"""Bring a refutation into the form that `Prover` makes: each chain states exactly its resolvent.

Only then can its chains be spelled out as resolutions, since IndExtQURes has no weakening.
"""

from typing import TYPE_CHECKING

import cython
from cython import address, declare
from cython.cimports.dqrat.kernel.types import Lit
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.translation.to_iqr.prover import TRIVIAL, Prover
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor


def restated(dag: Dag, monitor: Monitor) -> Dag:
    """A copy of the DAG with each clause replaced by a subset, and no derived tautologies."""
    result = declare(Dag, Dag(dag.prefix))
    prover = declare(Prover, Prover(result))
    places, clause = declare(vector[cython.int]), declare(vector[Lit])
    monitor.begin("restating", dag.nodes.size(), " steps")
    for i in range(dag.nodes.size()):
        node, literals = dag.nodes[i], dag.clause(i)
        if node.kind in (NodeKind.REDUCTION, NodeKind.RESOLUTION, NodeKind.CHAIN):
            prover.start()
            for k in range(-node.reduced, node.size):
                prover.want(literals[k])
            for k in range(dag.premise_count(i)):
                prover.use(places[dag.premise(i, k)])
            places.push_back(prover.reduce(prover.prove(), literals - node.reduced, node.reduced))
        elif node.kind == NodeKind.DELETION:
            places.push_back(TRIVIAL)
        else:
            clause.assign(literals, literals + node.size)
            places.push_back(result.add(node.kind, address(clause)))
        if i % 4096 == 0:
            monitor.pulse(i)
    result.goals.push_back(places[dag.goals.at(0)])
    return result
