"""A test case: a formula as its file has it, with the edits that make it smaller.

A `Formula` would not do. It hides empty blocks, the order of the prefix and the file's layout, and
a tool may fail on just those.
"""

import io
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby
from typing import Any, NamedTuple, Self

from dqrat.formula.formula import formula_of
from dqrat.formula.loading import Loaded
from dqrat.io.records.scanning import steps_in
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import CLAUSE, DEPENDENCIES, EXISTENTIAL, UNIVERSALS
from dqrat.result import counted
from dqrat.runtime.monitor import Monitor

KINDS = {"dqbf": ".dqdimacs", "qbf": ".qdimacs", "cnf": ".cnf", "qcir": ".qcir"}  # with suffixes
TRUE = 1 << 32  # stands where a literal can; -TRUE is false
MOST_TO_MERGE = 24  # variables; the pairs of more would take too long
LAYOUTS: dict[str, Callable[[bytes], bytes]] = {
    "plain": lambda text: text,
    "comment": lambda text: b"c 1 2 0\nc\n" + text,
    "blanks": lambda text: text.replace(b" 0\n", b"  \t0 \n"),
    "no last line feed": lambda text: text.removesuffix(b"\n"),
}

Literals = tuple[int, ...]
Values = dict[int, int]  # for each variable, the literal or the constant that replaces it


class Line(NamedTuple):
    kind: int
    names: Literals


class Edit(NamedTuple):
    """One way to shrink a case. `apply` takes any part of the `items`, and edits them at once."""

    items: Sequence[Any]
    apply: Callable[[Sequence[Any]], "Case"]


def value_of(literal: int, values: Values) -> int:
    return values.get(literal, literal) if literal > 0 else -values.get(-literal, -literal)


@dataclass(frozen=True)
class Case(ABC):
    """The kinds of the prefix's lines are those of DQDIMACS."""

    prefix: tuple[Line, ...]

    @property
    @abstractmethod
    def text(self) -> bytes: ...

    @property
    @abstractmethod
    def kind(self) -> str:
        """One of `KINDS`."""

    @property
    @abstractmethod
    def occurring(self) -> set[int]:
        """The variables and gates outside the prefix."""

    @abstractmethod
    def __len__(self) -> int:
        """The number of clauses, or of gates."""

    @abstractmethod
    def describe(self) -> str:
        """The size in words."""

    @abstractmethod
    def matrix_size(self) -> int: ...

    @abstractmethod
    def oddities(self) -> set[str]:
        """Unusual features, such as an empty clause. Shrinking must not add one."""

    @abstractmethod
    def matrix_edits(self) -> Iterator[Edit]: ...

    @abstractmethod
    def substituted(self, values: Values) -> Self: ...

    @abstractmethod
    def renamed(self, names: Values) -> Self:
        """The case with new numbers for all its variables."""

    @abstractmethod
    def cleaned(self) -> Iterator[Self]:
        """Variants that differ only in spelling, and are easier to read."""

    @cached_property
    def variables(self) -> list[int]:
        """Those of the prefix in their order, and then the rest."""
        declared = dict.fromkeys(v for line in self.prefix for v in line.names)
        return [*declared, *sorted(self.occurring - declared.keys())]

    def size(self) -> tuple[int, int, int]:
        """Each edit that the shrinker takes makes this smaller."""
        pairs = universals = 0
        for kind, names in self.prefix:
            universals += len(names) if kind == UNIVERSALS else 0
            pairs += len(names) * universals if kind == EXISTENTIAL else 0
            pairs += len(names) - 1 if kind == DEPENDENCIES else 0
        return self.matrix_size(), len(self.variables), pairs

    def coarse_edits(self) -> Iterator[Edit]:
        yield from self.matrix_edits()
        for constant in (TRUE, -TRUE):
            yield self.substitution([(v, constant) for v in self.variables])

    def fine_edits(self) -> Iterator[Edit]:
        """These have many items, so they wait until the coarse edits have done their work."""
        if any(line.kind == DEPENDENCIES for line in self.prefix):
            pairs = [(x, u) for x, universals in self.dependency_sets() for u in universals]
            yield Edit(pairs, self.without_dependencies)
        else:
            yield Edit([x for x, seen in self.dependency_sets() if seen], self.moved_outward)
        for i, kept in enumerate(self.variables if len(self.variables) <= MOST_TO_MERGE else ()):
            for literal in (kept, -kept):
                yield self.substitution([(v, literal) for v in self.variables[i + 1 :]])

    def substitution(self, pairs: list[tuple[int, int]]) -> Edit:
        return Edit(pairs, lambda part: self.substituted(dict(part)))

    def spellings(self) -> Iterator[Self]:
        for order in (sorted(self.variables), self.variables):  # a bug may rest on their order
            yield self.renamed({v: number for number, v in enumerate(order, 1)})
        yield replace(self, prefix=joined(self.prefix))
        yield from self.cleaned()

    def dependency_sets(self) -> Iterator[tuple[int, Literals]]:
        universals: Literals = ()
        for kind, names in self.prefix:
            if kind == UNIVERSALS:
                universals += names
            elif kind == DEPENDENCIES:
                yield names[0], names[1:]
            else:
                yield from ((x, universals) for x in names)

    def without_dependencies(self, pairs: Sequence[tuple[int, int]]) -> Self:
        """An existential of an `e` line that loses a dependency gets a `d` line."""
        lost, changed = set(pairs), {x for x, _ in pairs}
        lines = [
            Line(DEPENDENCIES, (x, *(u for u in universals if (x, u) not in lost)))
            for x, universals in self.dependency_sets()
            if x in changed
        ]
        return replace(self, prefix=(*self.prefix_without(changed), *lines))

    def moved_outward(self, existentials: Sequence[int]) -> Self:
        """Move each existential of a QBF before the last universal on which it depends."""
        moving, lines, last = set(existentials), list[Line](), 0
        for kind, names in self.prefix:
            if kind == UNIVERSALS and names:
                lines += [Line(kind, names[:-1]), Line(EXISTENTIAL, ()), Line(kind, names[-1:])]
                last = len(lines) - 2
                continue
            if moved := tuple(x for x in names if x in moving):
                lines[last] = Line(kind, lines[last].names + moved)
            lines.append(Line(kind, tuple(x for x in names if x not in moving)))
        return replace(self, prefix=joined(lines))

    def prefix_without(self, variables: set[int]) -> tuple[Line, ...]:
        """Blocks that this empties are dropped, and their neighbours joined."""
        lines = []
        for kind, names in self.prefix:
            kept = tuple(v for v in names if v not in variables)
            if not names or (names[0] not in variables if kind == DEPENDENCIES else kept):
                lines.append(Line(kind, kept))
        return joined(lines) if joined(self.prefix) == self.prefix else tuple(lines)

    def with_matrix(self, gone: Iterable[int] = (), **matrix: Any) -> Self:
        """The case with another matrix. Variables that it has lost leave the prefix too."""
        case = replace(self, **matrix)
        lost = self.occurring.union(gone) - case.occurring
        return replace(case, prefix=self.prefix_without(lost))

    def renamed_prefix(self, names: Values) -> tuple[Line, ...]:
        return tuple(Line(kind, tuple(names[v] for v in own)) for kind, own in self.prefix)


def joined(lines: Iterable[Line]) -> tuple[Line, ...]:
    """The prefix without empty blocks, and with no two blocks of one kind in a row."""
    prefix = list[Line]()
    for kind, group in groupby((line for line in lines if line.names), lambda line: line.kind):
        if kind == DEPENDENCIES:
            prefix += group
        else:
            prefix.append(Line(kind, tuple(v for line in group for v in line.names)))
    return tuple(prefix)


@dataclass(frozen=True)
class ClauseCase(Case):
    """DQDIMACS, QDIMACS or DIMACS."""

    clauses: tuple[Literals, ...]
    layout: str = "plain"

    @classmethod
    def read(cls, loaded: Loaded) -> Self:
        prefix = (Line(kind, tuple(names)) for kind, names in steps_in(loaded.prefix_lines))
        return cls(tuple(prefix), tuple(map(tuple, formula_of(loaded))))

    @cached_property
    def text(self) -> bytes:
        with Writer(file := io.BytesIO()) as writer:
            writer.line(f"p cnf {max(self.variables, default=0)} {len(self.clauses)}")
            for line in self.prefix:
                writer.write(*line)
            for clause in Monitor().each(self.clauses):
                writer.write(CLAUSE, clause)
        return LAYOUTS[self.layout if self.clauses else "plain"](file.getvalue())

    @property
    def kind(self) -> str:
        kinds = {line.kind for line in self.prefix}
        return "dqbf" if DEPENDENCIES in kinds else "qbf" if kinds else "cnf"

    @cached_property
    def occurring(self) -> set[int]:
        return {abs(k) for clause in Monitor().each(self.clauses) for k in clause}

    def __len__(self) -> int:
        return len(self.clauses)

    def describe(self) -> str:
        variables = counted(len(self.variables), "variable")
        return f"{counted(len(self.clauses), 'clause')} and {variables}"

    def matrix_size(self) -> int:
        return sum(map(len, self.clauses)) + len(self.clauses)

    def oddities(self) -> set[str]:
        found = {"no clause": not self.clauses, "an empty clause": () in self.clauses}
        return {name for name, is_there in found.items() if is_there}

    def matrix_edits(self) -> Iterator[Edit]:
        yield Edit(range(len(self.clauses)), self.without_clauses)
        places = defaultdict(list)  # by variable, so that one edit can remove all its literals
        for i, clause in enumerate(Monitor().each(self.clauses)):
            for j, k in enumerate(clause):
                places[abs(k)].append((i, j))
        yield Edit(list(chain.from_iterable(places.values())), self.without_literals)

    def without_clauses(self, places: Sequence[int]) -> Self:
        clauses = tuple(clause for i, clause in enumerate(self.clauses) if i not in places)
        return self.with_matrix(clauses=clauses)

    def without_literals(self, places: Sequence[tuple[int, int]]) -> Self:
        """A clause that would lose all its literals keeps its first."""
        gone = set(places)
        clauses = (
            tuple(k for j, k in enumerate(clause) if (i, j) not in gone) or clause[:1]
            for i, clause in enumerate(Monitor().each(self.clauses))
        )
        return self.with_matrix(clauses=tuple(clauses))

    def substituted(self, values: Values) -> Self:
        clauses = []
        for clause in Monitor().each(self.clauses):
            if values.keys().isdisjoint(map(abs, clause)):
                clauses.append(clause)
                continue
            literals = dict.fromkeys(value_of(k, values) for k in clause)
            if TRUE not in literals and not any(-k in literals for k in literals):
                clauses.append(tuple(k for k in literals if k != -TRUE))
        return self.with_matrix(values, clauses=tuple(clauses))

    def renamed(self, names: Values) -> Self:
        clauses = tuple(tuple(value_of(k, names) for k in clause) for clause in self.clauses)
        return replace(self, prefix=self.renamed_prefix(names), clauses=clauses)

    def cleaned(self) -> Iterator[Self]:
        yield replace(self, layout="plain")
        yield replace(self, clauses=tuple(tuple(sorted(c, key=abs)) for c in self.clauses))
