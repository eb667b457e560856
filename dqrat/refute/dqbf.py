"""A formula as plain data, and its expansion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from dqrat.checking.options import Options
from dqrat.checking.problem import LoadedFormula
from dqrat.io.formula import Formula
from dqrat.monitor import Monitor
from dqrat.sat import Clauses
from dqrat.schemes import ReducedPrefix

Assignment = frozenset[int]  # of universal literals
Dependencies = dict[int, frozenset[int]]


class Instance(NamedTuple):
    """A clause under an assignment that falsifies its universals, and covers its dependencies."""

    clause: int
    assignment: Assignment


@dataclass
class Dqbf:
    universals: list[int]
    dependencies: Dependencies
    clauses: Clauses  # no tautologies

    @staticmethod
    def load(formula: LoadedFormula, monitor: Monitor) -> Dqbf:
        prefix = ReducedPrefix(formula.kernel, "trv", monitor)
        sets = [set(clause) for clause in formula.matrix()]
        clauses = [sorted(c, key=abs) for c in sets if not any(-k in c for k in c)]
        return Dqbf(prefix.universals(), shared_sets(prefix), clauses)

    def pure(self, clauses: Clauses) -> Dependencies:
        """What D^∀pure leaves of the dependencies, given just these clauses."""
        formula = Formula(clauses).forall(*self.universals)
        for x, universals in self.dependencies.items():
            formula.exists(x, depends_on=universals)
        kernel = LoadedFormula(formula, Options(), Monitor()).kernel
        return shared_sets(ReducedPrefix(kernel, "pure", Monitor()))

    def open_universals(self, clause: list[int], dependencies: Dependencies) -> frozenset[int]:
        """Those on which a clause's instances differ."""
        seen = frozenset().union(*{dependencies[abs(k)] for k in clause if abs(k) in dependencies})
        return seen.difference(map(abs, clause))

    def expansion_size(self, dependencies: Dependencies) -> int:
        return sum(1 << len(self.open_universals(c, dependencies)) for c in self.clauses)

    def all_instances(self, dependencies: Dependencies) -> Iterator[Instance]:
        for i, clause in enumerate(self.clauses):
            false = frozenset(-k for k in clause if abs(k) not in dependencies)
            for choice in product(*((u, -u) for u in self.open_universals(clause, dependencies))):
                yield Instance(i, false.union(choice))

    def instances(self, assignments: list[Assignment]) -> Iterator[Instance]:
        for assignment in assignments:
            for i, clause in enumerate(self.clauses):
                if assignment.isdisjoint(clause):
                    yield Instance(i, assignment)


def shared_sets(prefix: ReducedPrefix) -> Dependencies:
    distinct: dict[frozenset[int], frozenset[int]] = {}
    sets = ((x, frozenset(universals)) for x, universals in prefix.existentials())
    return {x: distinct.setdefault(universals, universals) for x, universals in sets}
