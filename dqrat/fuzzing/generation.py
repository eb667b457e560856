"""Small random formulas, each with its answer.

A formula starts with a prefix, some gates and some equivalences. Random clauses are then added
until it turns false. For a true formula, that last clause is left out. So every formula is close to
the other answer, and a step that is not sound is likely to change its answer.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, count
from random import Random

from dqrat.fuzzing.cases import Case, ClauseCase, Line, Literals, joined
from dqrat.fuzzing.circuits import CircuitCase, Gate
from dqrat.fuzzing.corners import with_corners
from dqrat.fuzzing.truth import expander
from dqrat.kernel.kinds import DEPENDENCIES, EXISTENTIAL, UNIVERSALS

PLAIN_START = 200  # formulas without corners, so that a tool's logic is tested before its parser
CORNER_SHARE = 0.3  # of the later formulas


Known = tuple[Case, str]  # a case with its answer


def trivial_cases(kind: str) -> Iterator[Known]:
    """A true and a false formula, which any tool for this kind can take."""
    last = Line(DEPENDENCIES, (2, 1)) if kind == "dqbf" else Line(EXISTENTIAL, (2,))
    prefix = () if kind == "cnf" else (Line(UNIVERSALS, (1,)), last)
    if kind == "qcir":
        yield CircuitCase(prefix, {3: Gate("or", (1, 2))}, 3), "true"
        yield CircuitCase(prefix, {3: Gate("and", (1, 2))}, 3), "false"
    else:
        yield ClauseCase(prefix, ((1, 2),)), "true"
        yield ClauseCase(prefix, ((1, 2), (2,), (-2,))), "false"


def random_cases(kind: str, seed: int, plain: bool, skipped: int = 0) -> Iterator[Known]:
    """Each case depends only on the seed and on its place in the sequence."""
    for number in count(skipped):
        rng = Random(f"{seed} {number}")
        has_corners = number >= PLAIN_START and rng.random() < CORNER_SHARE and not plain
        answer = rng.choice(["true", "false"])
        case = None
        while case is None or case.kind != kind:  # a DQBF needs a `d` line
            if (draft := Draft(rng, kind, has_corners)).complete(answer):
                case = draft.circuit() if kind == "qcir" else draft.clause_case()
        yield with_corners(case, answer, rng) if has_corners else case, answer


def gate_clauses(g: int, gate: Gate) -> list[Literals]:
    """Those with -g come first."""
    if gate.keyword in ("xor", "ite"):
        first, second = gate.operands[:2]
        c, t, e = (first, -second, second) if gate.keyword == "xor" else gate.operands
        return [(-g, -c, t), (-g, c, e), (g, -c, -t), (g, c, -e)]
    if gate.keyword == "and":
        return [*((-g, k) for k in gate.operands), (g, *(-k for k in gate.operands))]
    return [(-g, *gate.operands), *((g, -k) for k in gate.operands)]


class Draft:
    """A formula in the making. Its universals have the lowest numbers."""

    def __init__(self, rng: Random, kind: str, has_corners: bool) -> None:
        self.rng, self.kind = rng, kind
        scale = rng.choice([1, 1, 1, 1, 2, 2, 3])
        fewest = rng.choice([1, 2, 2]) if kind == "dqbf" else 1  # incomparable sets need two
        self.universals = list(range(1, rng.randint(fewest, 2 + scale) + 1)) * (kind != "cnf")
        self.sets: dict[int, frozenset[int]] = {}
        self.gates: dict[int, Gate] = {}
        self.definitions, self.clauses = list[Literals](), list[Literals]()
        for _ in range(rng.randint(2, 5 * scale)):
            self.declare(self.random_set())
        # Most solvers for circuits read only `and` and `or`.
        has_all_gates = kind != "qcir" or has_corners
        for _ in range(rng.randint(0, 4 * scale)):
            self.add_gate(rng.choice(["and", "or"] + ["xor", "ite"] * has_all_gates))
        for _ in range(rng.choice([0, 0, 1, scale + 1])):
            self.add_equivalence()

    def add_equivalence(self) -> None:
        """It favours incomparable sets, which are hard to handle, and would otherwise be rare."""
        pairs, sets = list(combinations(self.sets, 2)), self.sets
        incomparable = [(x, y) for x, y in pairs if sets[x] - sets[y] and sets[y] - sets[x]]
        x, y = self.literals(
            list(self.rng.choice(self.rng.choice([pairs, incomparable or pairs]))), 2
        )
        self.clauses += [(x, -y), (-x, y)]

    def random_set(self) -> frozenset[int]:
        size = self.rng.randint(0, len(self.universals))
        if self.kind == "dqbf":
            return frozenset(self.rng.sample(self.universals, size))
        return frozenset(self.universals[:size])

    def declare(self, universals: frozenset[int]) -> int:
        self.sets[x := len(self.universals) + len(self.sets) + 1] = universals
        return x

    def literals(self, variables: list[int], most: int) -> Literals:
        chosen = self.rng.sample(variables, min(most, len(variables)))
        return tuple(self.rng.choice((v, -v)) for v in chosen)

    def add_gate(self, keyword: str) -> None:
        rng, variables = self.rng, [*self.universals, *self.sets]
        arity = {"xor": 2, "ite": 3}.get(keyword) or rng.choice([2, 2, 2, 3, 4])
        if len(operands := self.literals(variables, arity)) < arity:
            return
        seen = frozenset().union(*(self.sets.get(abs(k), {abs(k)}) for k in operands))
        if self.kind != "dqbf":
            seen = frozenset(self.universals[: max(seen, default=0)])
        clauses = gate_clauses(g := self.declare(seen), gate := Gate(keyword, operands))
        self.gates[g] = gate
        if self.kind != "qcir":  # some gates are faulty, to test a tool's detection of gates
            everything = frozenset(self.universals)
            self.sets[g] = rng.choices([seen, everything, self.random_set()], [6, 3, 1])[0]
            if rng.random() < 0.1:
                del clauses[rng.randrange(len(clauses))]
        self.definitions += clauses

    def complete(self, answer: str) -> bool:
        """Add clauses up to the given answer. Returns False if this draft is of no use."""
        rng, existentials = self.rng, list(self.sets)
        sizes = rng.choice([[1, 2, 2, 2, 2, 2, 3, 3], [2], [2, 2, 3], [2, 3, 3, 4]])
        with expander(self.sets) as expansion:
            expansion.add(self.definitions + self.clauses)
            if expansion.answer() != "true":
                return False
            while True:
                clause = self.literals(existentials, rng.choice(sizes))
                clause += self.literals(self.universals, rng.choice([0, 0, 1, 1, 1, 2]))
                expansion.add([clause])
                if (now := expansion.answer()) != "true":
                    break
                self.clauses.append(clause)
        self.clauses += [clause] * (answer == "false")
        return now == "false" and bool(self.clauses)

    def blocks(self, existentials: list[int]) -> tuple[Line, ...]:
        """The prefix of a QBF."""
        lines = []
        for level in range(len(self.universals) + 1):
            own = tuple(x for x in existentials if len(self.sets[x]) == level)
            lines += [Line(EXISTENTIAL, own), Line(UNIVERSALS, tuple(self.universals[level:][:1]))]
        return joined(lines)

    def clause_case(self) -> Case:
        rng, prefix = self.rng, self.blocks(list(self.sets))
        if self.kind == "dqbf":
            # As in real files, an `e` line may have those that depend on every universal.
            full = [x for x, seen in self.sets.items() if len(seen) == len(self.universals)]
            inner = tuple(full * rng.randrange(2))
            others = [(x, *sorted(seen)) for x, seen in self.sets.items() if x not in inner]
            lines = [Line(DEPENDENCIES, names) for names in others]
            prefix = joined(
                [Line(UNIVERSALS, tuple(self.universals)), *lines, Line(EXISTENTIAL, inner)]
            )
        clauses = self.definitions + self.clauses
        if rng.random() < 0.5:
            clauses = [tuple(rng.sample(c, len(c))) for c in rng.sample(clauses, len(clauses))]
        case = ClauseCase(() if self.kind == "cnf" else prefix, tuple(clauses))
        return self.finished(case)

    def circuit(self) -> Case:
        """The output is the conjunction of the clauses, or the negation of their dual."""
        gates, first = dict(self.gates), len(self.universals) + len(self.sets) + 1
        sign = self.rng.choice([1, -1])
        inner, outer = ["or", "and"][::sign]
        parts = range(first, first + len(self.clauses))
        for g, clause in zip(parts, self.clauses, strict=True):
            gates[g] = Gate(inner, tuple(sign * k for k in clause))
        gates[parts.stop] = Gate(outer, tuple(parts))
        gates[parts.stop + 1] = Gate("and", (sign * parts.stop,))
        prefix = self.blocks([x for x in self.sets if x not in self.gates])
        case = CircuitCase(prefix, gates, parts.stop + 1)
        unread = self.gates.keys() - reached(case)
        return self.finished(replace(case, gates={v: gates[v] for v in gates if v not in unread}))

    def finished(self, case: Case) -> Case:
        """Drop the variables that do not occur, and number the others from 1."""
        case = replace(case, prefix=case.prefix_without(set(case.variables) - case.occurring))
        numbers = list(range(1, len(case.variables) + 1))
        if self.kind != "qcir" and self.rng.random() < 0.3:
            self.rng.shuffle(numbers)
        return case.renamed(dict(zip(case.variables, numbers, strict=True)))


def reached(case: CircuitCase) -> set[int]:
    found = {abs(case.output)}
    for v, gate in reversed(case.gates.items()):
        found.update(map(abs, gate.operands if v in found else ()))
    return found
