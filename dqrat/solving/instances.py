"""A formula's expansion: the instances of its clauses under assignments to the universals."""

from collections.abc import Iterator
from functools import cache
from itertools import product, repeat

from dqrat.formula.formula import Formula, with_clauses
from dqrat.translation.to_dqrat.expansion import Assignment, Dependencies, Instance


def normalized(formula: Formula) -> Formula:
    """The formula without tautologies and repeated literals, and with each clause sorted."""
    sets = map(set, formula)
    return with_clauses(formula, [sorted(c, key=abs) for c in sets if not any(-k in c for k in c)])


def open_universals(clause: list[int], dependencies: Dependencies) -> frozenset[int]:
    """The universals on which a clause's instances differ."""
    seen = frozenset().union(*{dependencies[abs(k)] for k in clause if abs(k) in dependencies})
    return seen.difference(map(abs, clause))


def expansion_size(formula: Formula, dependencies: Dependencies, enough: int) -> int:
    """The number of clauses in the full expansion, counted until there are more than `enough`."""
    size = 0
    for clause in formula:
        if (size := size + (1 << len(open_universals(clause, dependencies)))) > enough:
            break
    return size


def all_instances(formula: Formula, dependencies: Dependencies) -> Iterator[Instance]:
    @cache
    def completions(false: Assignment, universals: frozenset[int]) -> list[Assignment]:
        return [false.union(choice) for choice in product(*((u, -u) for u in universals))]

    for i, clause in enumerate(formula):
        false = frozenset(-k for k in clause if abs(k) not in dependencies)
        yield from map(
            Instance, repeat(i), completions(false, open_universals(clause, dependencies))
        )


def instances_under(formula: Formula, assignments: list[Assignment]) -> Iterator[Instance]:
    for assignment in assignments:
        for i, clause in enumerate(formula.clauses):
            if assignment.isdisjoint(clause):
                yield Instance(i, assignment)


def instances_of(
    formula: Formula, dependencies: Dependencies, assignments: list[Assignment] | None
) -> Iterator[Instance]:
    """The instances under these assignments, or all of them for None."""
    if assignments is None:
        return all_instances(formula, dependencies)
    return instances_under(formula, assignments)
