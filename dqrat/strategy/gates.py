"""A circuit's gates as functions in a graph, and their place in a strategy.

A strategy for a circuit has no inputs or outputs for gates, though the encoding has a variable for
each. `with_gates` and what it calls are part of the trusted base.
"""

from itertools import zip_longest

from dqrat.formula.circuit import QuantifiedCircuit
from dqrat.formula.loading import Loaded
from dqrat.io.formats.qcir import AND_GATE, EXISTS_GATE, FORALL_GATE, ITE_GATE, OR_GATE, XOR_GATE
from dqrat.strategy.aig import Aig
from dqrat.strategy.players import variables_of
from dqrat.strategy.strategy import Strategy


def define_gates(aig: Aig, circuit: QuantifiedCircuit, values: dict[int, int]) -> None:
    """Add each gate's literal in the graph to `values`. A variable without a value is false."""
    for gate, kind, operands in circuit.definitions():
        literals = [values.get(abs(k), 0) ^ (k < 0) for k in operands]
        if kind == XOR_GATE:
            values[gate] = aig.choice(literals[0], literals[1] ^ 1, literals[1])
        elif kind == ITE_GATE:
            values[gate] = aig.choice(*literals)
        elif kind == OR_GATE:
            values[gate] = balanced_conjunction(aig, [k ^ 1 for k in literals]) ^ 1
        elif kind in (AND_GATE, EXISTS_GATE, FORALL_GATE):  # a quantified gate equals its operand
            values[gate] = balanced_conjunction(aig, literals)
        else:
            raise ValueError("unknown kind of gate")


def balanced_conjunction(aig: Aig, literals: list[int]) -> int:
    """In a balanced tree, each operand is near the root, so its clause has a short proof."""
    while len(literals) > 1:
        pairs = zip_longest(literals[::2], literals[1::2], fillvalue=1)
        literals = [aig.conjunction(a, b) for a, b in pairs]
    return literals[0] if literals else 1


def with_gates(strategy: Strategy, formula: Loaded) -> Strategy:
    """The strategy for the encoding: to Skolem functions, add one that computes each gate."""
    if formula.circuit is None or not strategy.skolem:
        return strategy
    universals = variables_of(formula, existential=False)
    aig, values = Aig(len(universals)), {u: 2 * i for i, u in enumerate(universals, 1)}
    values = copied_outputs(strategy, aig, values) | values  # a universal keeps its own value
    define_gates(aig, formula.circuit, values)
    for u in universals:
        del values[u]
    return strategy._replace(aig=aig, inputs=universals, outputs=values)


def without_gates(strategy: Strategy, formula: Loaded) -> Strategy:
    """The strategy for the circuit, from one for its encoding.

    The functions for gates are dropped. Where a function reads a gate, it now computes the gate.
    """
    if formula.circuit is None:
        return strategy
    nodes = {v: i for i, v in enumerate(formula.circuit.variables, 1)}
    draft, values = Aig(len(nodes)), {v: 2 * node for v, node in nodes.items()}
    if not nodes.keys() >= set(strategy.inputs):
        define_gates(draft, formula.circuit, values)
    outputs = copied_outputs(strategy, draft, values)
    inputs = variables_of(formula, existential=not strategy.skolem)
    own = variables_of(formula, existential=strategy.skolem)
    # A gate may read the winner's earlier variables, which `compose` replaces by their functions.
    functions = {nodes[v]: outputs.get(v, 0) for v in own}
    aig, literals = draft.compose([nodes[v] for v in inputs], functions)
    return strategy._replace(aig=aig, inputs=inputs, outputs=dict(zip(own, literals, strict=True)))


def without_idle_inputs(strategy: Strategy, formula: Loaded) -> Strategy:
    """The strategy with a circuit's idle variables taken to be false. It wins if this one does."""
    inputs = [v for v in strategy.inputs if v not in formula.idle]
    if inputs == strategy.inputs:
        return strategy
    aig, values = Aig(len(inputs)), {v: 2 * i for i, v in enumerate(inputs, 1)}
    outputs = copied_outputs(strategy, aig, dict.fromkeys(formula.idle, 0) | values)
    return strategy._replace(aig=aig, inputs=inputs, outputs=outputs)


def copied_outputs(strategy: Strategy, aig: Aig, values: dict[int, int]) -> dict[int, int]:
    """Copy the strategy into another graph, in which its inputs have these values."""
    inputs, outputs = [values[v] for v in strategy.inputs], list(strategy.outputs.values())
    literals = aig.instantiate_all(strategy.aig, inputs, outputs)
    return dict(zip(strategy.outputs, literals, strict=True))
