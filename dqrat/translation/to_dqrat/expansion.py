"""An unsatisfiable expansion to a DQRAT refutation.

A copy of an existential is an independent extension: it is declared, defined under its part of an
assignment, and freed of its dependencies. The instances of the clauses then follow, and the SAT
solver's proof over the copies ends the refutation.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from dqrat.formula.formula import Formula, records_of, with_clauses
from dqrat.formula.loading import Loaded
from dqrat.formula.schemes import ReducedPrefix
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE
from dqrat.runtime.monitor import Monitor
from dqrat.sat.refutation import Steps, refutation
from dqrat.sat.solver import Model

Assignment = frozenset[int]  # of universal literals
Dependencies = dict[int, frozenset[int]]
# A proof's core may allow fewer dependencies, but using them takes a second run of the SAT solver.
MOST_STEPS_TO_REDO = 10_000


class Instance(NamedTuple):
    """A clause under an assignment that falsifies its universals, and covers its dependencies."""

    clause: int
    assignment: Assignment


def pure_dependencies(formula: Formula) -> Dependencies:
    """The dependency sets under D^∀pure. Equal sets are one object."""
    prefix = ReducedPrefix(Loaded(records_of(formula), Monitor()), "pure", Monitor()).reduced
    universals = cache(lambda each: frozenset(prefix.names_in(each)))
    return {x: universals(prefix.set_of([x])) for x in prefix.existentials()}


class Expansion:
    def __init__(
        self,
        formula: Formula,
        dependencies: Dependencies,
        instances: Iterable[Instance],
        fresh: Iterator[int],
    ) -> None:
        self.dependencies, self.fresh = dependencies, fresh
        self.copies: dict[tuple[int, Assignment], int] = {}
        self.guards: dict[tuple[frozenset[int], Assignment], Assignment] = {}
        self.clauses: dict[frozenset[int], Instance] = {}
        self.take(formula, instances)

    def take(self, formula: Formula, instances: Iterable[Instance]) -> None:
        clauses, renamings = formula.clauses, dict[Assignment, Callable[[int], int]]()
        existential = cache(lambda i: [k for k in clauses[i] if abs(k) in self.dependencies])
        for instance in instances:
            i, assignment = instance
            if (rename := renamings.get(assignment)) is None:
                rename = renamings[assignment] = Renaming(self, assignment).__getitem__
            self.clauses.setdefault(frozenset(map(rename, existential(i))), instance)

    def copy(self, x: int, assignment: Assignment) -> int:
        seen = self.dependencies[x]
        if not seen:
            return x
        if (guard := self.guards.get((seen, assignment))) is None:
            guard = self.guards[seen, assignment] = frozenset(
                k for k in assignment if abs(k) in seen
            )
        if (copy := self.copies.get((x, guard))) is None:
            copy = self.copies[x, guard] = next(self.fresh)
        return copy

    def shrink(self) -> Steps | Model:
        """Keep just a core, and return its refutation; or else the expansion's model."""
        found = refutation(list(map(list, self.clauses)))
        if isinstance(found, set):
            return found
        self.clauses = {clause: self.clauses[clause] for clause in map(frozenset, found[0])}
        used = {abs(k) for clause in self.clauses for k in clause}
        self.copies = {key: copy for key, copy in self.copies.items() if copy in used}
        return found[1]


class Renaming(dict[int, int]):
    """The copy of each existential literal under one assignment, made when it is first needed."""

    def __init__(self, expansion: Expansion, assignment: Assignment) -> None:
        self.expansion, self.assignment = expansion, assignment

    def __missing__(self, literal: int) -> int:
        x = abs(literal)
        self[x] = self.expansion.copy(x, self.assignment)
        self[-x] = -self[x]
        return self[literal]


def write_refutation(formula: Formula, expansion: Expansion, writer: Writer) -> Model | None:
    """Write a DQRAT refutation from an expansion. If that has a model, return it instead.

    The expansion's dependencies are what D^∀pure leaves of the formula's.
    """
    dependencies, fresh = expansion.dependencies, expansion.fresh
    steps = expansion.shrink()
    if isinstance(steps, set):
        return steps
    # The core alone has fewer paths, so its copies may need shorter guards, and some may coincide.
    core, fewer = {instance.clause for instance in expansion.clauses.values()}, dependencies
    if len(steps) <= MOST_STEPS_TO_REDO:
        fewer = pure_dependencies(with_clauses(formula, [formula.clauses[i] for i in core]))
    if any(fewer[x] != dependencies[x] for x, _ in expansion.copies):
        expansion = Expansion(formula, fewer, list(expansion.clauses.values()), fresh)
        steps = expansion.shrink()
        assert isinstance(steps, list)
        for i, clause in enumerate(formula.clauses):
            if i not in core:
                writer.write(DELETE, clause)
    write_removals(formula, expansion, writer)
    write_instances(formula, expansion, writer)
    for kind, clause in steps:
        writer.write(kind, clause)
    return None


def write_removals(formula: Formula, expansion: Expansion, writer: Writer) -> None:
    """Write the removals grouped by universal, so that one pair of walks checks a group."""
    occurring = {abs(k) for i, _ in expansion.clauses.values() for k in formula.clauses[i]}
    occurring.update(x for x, _ in expansion.copies)
    removals, given = defaultdict(list), formula.dependencies
    for x in sorted(occurring.intersection(given)):
        for u in given[x] - expansion.dependencies[x]:
            removals[u].append(x)
    for u, existentials in removals.items():
        for x in existentials:
            writer.write(EXISTENTIAL, [x, -u])


def definition(copy: int, x: int, guard: Assignment) -> list[list[int]]:
    """Under the guard, the copy equals x."""
    condition = sorted((-k for k in guard), key=abs)
    return [[copy, -x, *condition], [-copy, x, *condition]]


def write_copy(writer: Writer, copy: int, x: int, guard: Assignment) -> None:
    writer.write(EXISTENTIAL, [copy, x])
    for clause in definition(copy, x, guard):
        writer.write(LEMMA, clause)
    writer.write(EXISTENTIAL, [copy, *(-u for u in sorted(map(abs, guard)))])


def delete_definition(writer: Writer, copy: int, x: int, guard: Assignment) -> None:
    for clause in definition(copy, x, guard):
        writer.write(DELETE, clause)


def write_instances(formula: Formula, expansion: Expansion, writer: Writer) -> None:
    """Derive the instances by assignment. Keep a copy's definition only from first to last use.

    Otherwise propagation under each assignment would visit the definitions of all the others.
    """
    groups = defaultdict(list)
    for literals, instance in expansion.clauses.items():
        groups[instance.assignment].append(
            (sorted(literals, key=abs), formula.clauses[instance.clause])
        )
    origins = {copy: key for key, copy in expansion.copies.items()}
    copies = [
        sorted(origins.keys() & {abs(k) for clause, _ in members for k in clause})
        for members in groups.values()
    ]
    last_use = {copy: i for i, used in enumerate(copies) for copy in used}
    undefined = set(last_use)
    for i, (assignment, members) in enumerate(groups.items()):
        variables = {abs(k) for _, original in members for k in original}
        needed = variables.union(*{expansion.dependencies.get(v, frozenset()) for v in variables})
        condition = sorted((-k for k in assignment if abs(k) in needed), key=abs)
        for copy in filter(undefined.__contains__, copies[i]):
            undefined.remove(copy)
            write_copy(writer, copy, *origins[copy])
        write_group(writer, [clause for clause, _ in members], condition, expansion.fresh)
        for copy in copies[i]:
            if last_use[copy] == i:
                delete_definition(writer, copy, *origins[copy])


def write_group(
    writer: Writer, instances: list[list[int]], condition: list[int], fresh: Iterator[int]
) -> list[list[int]]:
    """Derive the instances under one assignment, whose negation is `condition`.

    An instance is added with the condition, which is then reduced. Reducing k literals takes k
    steps of up to k literals. So they share one reduction: a selector implies each, the assignment
    implies the selector by DQRAT∃, and only that clause is reduced.

    Returns the clauses that the steps leave, from which the instances follow by propagation.
    """
    if not condition:
        return []
    conclusion, implications = instances[0], []
    if len(instances) > 1:
        selector = next(fresh)
        conclusion, implications = [selector], [[-selector, *clause] for clause in instances]
        writer.write(EXISTENTIAL, [selector])
        for clause in implications:
            writer.write(LEMMA, clause)
    writer.write(LEMMA, conclusion + condition)
    for i in range(len(condition)):
        writer.write(REDUCE, condition[i:] + conclusion)
    return [*implications, conclusion]
