"""The odd corners of the formats: what real files have, and parsers get wrong.

Each function changes a case, and keeps its answer.
"""

from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import Any

from dqrat.fuzzing.cases import LAYOUTS, Case, ClauseCase, Line, Literals
from dqrat.fuzzing.circuits import CircuitCase, Gate
from dqrat.kernel.kinds import DEPENDENCIES, EXISTENTIAL, UNIVERSALS


def with_corners(case: Case, answer: str, rng: Random) -> Case:
    corners = [*SHARED, *(OF_CLAUSES if isinstance(case, ClauseCase) else OF_CIRCUITS)]
    for corner in rng.sample(corners, rng.choice([1, 1, 2])):
        case = corner(case, answer, rng)
    return case


def new_variable(case: Case) -> int:
    return max(case.variables, default=0) + 1


def with_line(case: Case, kind: int, names: Literals, rng: Random) -> Case:
    """A CNF has no prefix, and gets none."""
    place = rng.randint(1, len(case.prefix)) if case.prefix else 0
    lines = (Line(kind, names),) * bool(case.prefix)
    return replace(case, prefix=case.prefix[:place] + lines + case.prefix[place:])


def with_clause(case: ClauseCase, clause: Literals, rng: Random) -> Case:
    place = rng.randint(0, len(case.clauses))
    return replace(case, clauses=(*case.clauses[:place], clause, *case.clauses[place:]))


def some_clause(case: ClauseCase, rng: Random) -> Literals:
    return rng.choice(case.clauses or [(1, -1)])


def gaps(case: Case, _: str, rng: Random) -> Case:
    numbers = rng.sample(range(1, 4 * len(case.variables) + 1), len(case.variables))
    return case.renamed(dict(zip(case.variables, numbers, strict=True)))


def unused_variable(case: Case, _: str, rng: Random) -> Case:
    return with_line(case, rng.choice([UNIVERSALS, EXISTENTIAL]), (new_variable(case),), rng)


def empty_block(case: Case, _: str, rng: Random) -> Case:
    return with_line(case, rng.choice([UNIVERSALS, EXISTENTIAL]), (), rng)


def split_blocks(case: Case, *_: object) -> Case:
    lines = list[Line]()
    for line in case.prefix:
        lines += (
            [line] if line.kind == DEPENDENCIES else [Line(line.kind, (v,)) for v in line.names]
        )
    return replace(case, prefix=tuple(lines))


def free_variables(case: Case, *_: object) -> Case:
    free = {x for x, universals in case.dependency_sets() if not universals}
    if isinstance(case, CircuitCase):
        is_first = case.prefix and case.prefix[0].kind == EXISTENTIAL
        return replace(case, free=frozenset(case.prefix[0].names if is_first else ()))
    return replace(case, prefix=case.prefix_without(free))


def tautology(case: ClauseCase, _: str, rng: Random) -> Case:
    clause = some_clause(case, rng) or (1,)
    return with_clause(case, (*clause[: rng.randint(1, len(clause))], -clause[0]), rng)


def repeated_literal(case: ClauseCase, _: str, rng: Random) -> Case:
    clauses = (c + c[:1] if rng.random() < 0.3 else c for c in case.clauses)
    return replace(case, clauses=tuple(clauses))


def repeated_clause(case: ClauseCase, _: str, rng: Random) -> Case:
    return with_clause(case, some_clause(case, rng)[::-1], rng)


def trivial_matrix(case: ClauseCase, answer: str, rng: Random) -> Case:
    """No clause; or one that is empty, or has only universals."""
    if answer == "true":
        return replace(case, clauses=())
    universals = [u for kind, names in case.prefix if kind == UNIVERSALS for u in names]
    return with_clause(case, tuple(universals[: rng.randrange(3)]), rng)


def layout(case: ClauseCase, _: str, rng: Random) -> Case:
    return replace(case, layout=rng.choice(list(LAYOUTS)[1:]))


def symbols(case: CircuitCase, *_: object) -> Case:
    return replace(case, symbols={v: f"{'vg'[v in case.gates]}_{v}" for v in case.variables})


def unreached_gate(case: CircuitCase, _: str, rng: Random) -> Case:
    gate = Gate("and", (rng.choice(case.variables), -rng.choice(case.variables)))
    return replace(case, gates=case.gates | {new_variable(case): gate})


def constant_gate(case: CircuitCase, _: str, rng: Random) -> Case:
    """`and()` is true and `or()` is false, so each changes nothing in a gate of its own kind."""
    v, gate = rng.choice([each for each in case.gates.items() if each[1].keyword in ("and", "or")])
    empty = new_variable(case)
    reader = gate._replace(operands=(*gate.operands, empty))
    return replace(case, gates={empty: Gate(gate.keyword, ())} | case.gates | {v: reader})


def repeated_operand(case: CircuitCase, _: str, rng: Random) -> Case:
    v, gate = rng.choice([each for each in case.gates.items() if each[1].keyword in ("and", "or")])
    return replace(case, gates=case.gates | {v: gate._replace(operands=gate.operands * 2)})


def negated_output(case: CircuitCase, *_: object) -> Case:
    output = new_variable(case)
    return replace(case, gates=case.gates | {output: Gate("or", (-case.output,))}, output=-output)


def quantified_gate(case: CircuitCase, *_: object) -> Case:
    """The innermost block moves into the circuit."""
    (kind, names), output = case.prefix[-1], new_variable(case)
    if len(case.prefix) == 1 or not names:
        return case
    gate = Gate("forall" if kind == UNIVERSALS else "exists", (case.output,), names)
    return replace(case, prefix=case.prefix[:-1], gates=case.gates | {output: gate}, output=output)


Corner = Callable[[Any, str, Random], Case]
SHARED: list[Corner] = [gaps, unused_variable, empty_block, split_blocks, free_variables]
OF_CLAUSES: list[Corner] = [tautology, repeated_literal, repeated_clause, trivial_matrix, layout]
OF_CIRCUITS: list[Corner] = [
    symbols,
    unreached_gate,
    constant_gate,
    repeated_operand,
    negated_output,
    quantified_gate,
]
