"""Grow a set of universal assignments by counterexamples.

A model of the expansion so far is a partial table for each free existential. A decision tree makes
a function of it. An assignment on which those functions fail is new, and joins the expansion.
"""

from __future__ import annotations

from itertools import count

from dqrat.sat.processes import Report
from dqrat.solving.gates import Circuit
from dqrat.solving.oracle import Oracle
from dqrat.strategy.aig import Aig
from dqrat.translation.expansion import Assignment, Dependencies

MOST_COPIES = 1 << 26
ROUNDS_PER_VERIFIER = 40  # a new solver then takes over, without the old functions' gates


def refine(circuit: Circuit, dependencies: Dependencies, report: Report) -> list[Assignment]:
    """Returns assignments whose expansion is unsatisfiable, or none if the formula is true."""
    universals = circuit.universals
    inputs = {u: 2 * i for i, u in enumerate(universals, 1)}
    expansion, fresh = Oracle(MOST_COPIES), count(2, 2)
    copies: dict[tuple[int, Assignment], int] = {}
    assignments: list[Assignment] = []
    rows: list[list[int]] = []  # for each assignment, the copies of the free existentials
    guards: list[int] = []
    columns = dict.fromkeys(universals, 0)  # as bits, the assignments in which a universal is true
    while expansion.solve(*guards):
        report(len(rows))
        if len(rows) % ROUNDS_PER_VERIFIER == 0:
            verifier = Oracle(len(universals))
        functions = []
        for f, x in enumerate(circuit.free):
            true = sum(expansion.value(row[f]) << i for i, row in enumerate(rows))
            features = [(inputs[u], columns[u]) for u in sorted(dependencies[x])]
            functions.append(decision_tree(verifier.aig, features, (1 << len(rows)) - 1, true))
        if not verifier.solve(circuit.failure(verifier.aig, list(inputs.values()), functions)):
            return []
        bits = {u: verifier.value(inputs[u]) for u in universals}
        for u, bit in bits.items():
            columns[u] |= bit << len(rows)
        assignments.append(frozenset(u if bit else -u for u, bit in bits.items()))
        keys = [(x, assignments[-1] & dependencies[x]) for x in circuit.free]
        rows.append([copies.get(key) or copies.setdefault(key, next(fresh)) for key in keys])
        guards.append(circuit.failure(expansion.aig, list(bits.values()), rows[-1]) ^ 1)
    core = set(expansion.solver.get_core() or ())
    needed = {
        guard: a
        for guard, a in zip(guards, assignments, strict=True)
        if expansion.encode(guard) in core
    }
    return list(needed.values()) or assignments


def decision_tree(aig: Aig, features: list[tuple[int, int]], rows: int, true: int) -> int:
    """A function that is true on just the `true` ones of the rows. Sets of rows are bits."""

    def impurity(part: int) -> float:
        size, positive = part.bit_count(), (part & true).bit_count()
        return positive * (size - positive) / size

    splits, order = {}, [rows]
    for part in order:
        if part & true not in (0, part):
            useful = (feature for feature in features if part & feature[1] not in (0, part))
            literal, column = min(
                useful, key=lambda f: impurity(part & f[1]) + impurity(part & ~f[1])
            )
            splits[part] = literal, part & column, part & ~column
            order += splits[part][1:]
    functions: dict[int, int] = {}
    for part in reversed(order):
        if part in splits:
            literal, then, otherwise = splits[part]
            functions[part] = aig.choice(literal, functions[then], functions[otherwise])
        else:
            functions[part] = int(part & true != 0)
    return functions[rows]
