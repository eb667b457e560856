"""An expansion proof that is needed to its end: a counter on n bits reaches its last value."""

from itertools import count
from pathlib import Path

from formulas import Circuit

from dqrat import Formula
from dqrat.io.records.writer import Writer
from dqrat.solving.instances import instances_under, normalized
from dqrat.translation.to_dqrat.expansion import Expansion, pure_dependencies, write_refutation


def counter(n: int) -> Formula:
    """An invariant holds of 0, and of v if it holds of u = v - 1. But it fails at the end."""
    circuit = Circuit()
    u, v, (now, later) = circuit.inputs(n), circuit.inputs(n), circuit.inputs(2)

    def differ(xs: list[int], ys: list[int]) -> list[int]:
        return [circuit.xor(x, y) for x, y in zip(xs, ys, strict=True)]

    carry, successor = u[0], [-u[0]]
    for bit in u[1:]:
        successor.append(circuit.xor(bit, carry))
        carry = circuit.conjunction(bit, carry)
    rules = [[*differ(u, v), now, -later], [*differ(successor, v), carry, -now, later]]
    formula = Formula([*circuit.clauses, *rules, [*u, now], [-carry, -now]]).forall(u, v)
    formula.exists(now, depends_on=u).exists(later, depends_on=v)
    return formula.exists(list(range(later + 1, circuit.count + 1)))


def write_counter(n: int, formula_path: Path, proof_path: Path) -> None:
    def assignment(u: int, v: int) -> frozenset[int]:
        return frozenset(i + 1 if (u | v << n) >> i & 1 else -i - 1 for i in range(2 * n))

    formula = normalized(counter(n))
    formula.write(formula_path)
    pairs = [assignment(u, v) for u in range(2**n) for v in (u, u + 1) if v < 2**n]
    instances, fresh = instances_under(formula, pairs), count(20 * n)
    with Writer(proof_path) as writer:
        expansion = Expansion(formula, pure_dependencies(formula), instances, fresh)
        write_refutation(formula, expansion, writer)
