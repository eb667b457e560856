"""A formula as a Python object."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Self

from dqrat.errors import Error
from dqrat.formula.loading import Loaded
from dqrat.io.batch import Batch
from dqrat.io.numbers import as_literals, flattened
from dqrat.io.output import Writable
from dqrat.io.source import Readable
from dqrat.io.writer import Writer
from dqrat.kernel.kinds import CLAUSE, DEPENDENCIES, EXISTENTIAL, UNIVERSALS
from dqrat.monitor import Monitor
from dqrat.result import counted

# An existential's dependencies: a set, or a number k that stands for the first k universals.
Seen = frozenset[int] | int
Variables = int | Iterable[int]


class Formula:
    """A DQBF. The clauses are lists of ints, or a PySAT `CNF`.

    >>> import sys
    >>> formula = Formula([[1, 2], [-1, -2]]).forall(1).exists(2, depends_on=[])
    >>> formula
    <Formula: 1 universal, 1 existential, 2 clauses>
    >>> formula.write(sys.stdout)
    p cnf 2 2
    a 1 0
    d 2 0
    1 2 0
    -1 -2 0

    A variable that is not quantified is existential, with no dependencies.
    """

    def __init__(self, clauses: Iterable[Iterable[int]] = ()) -> None:
        if isinstance(clauses, str | bytes) or not isinstance(clauses, Iterable):
            raise Error(f"expected a list of clauses, not {clauses!r:.60}")
        if getattr(clauses, "atmosts", None):
            raise Error("a formula holds clauses only, no cardinality constraints")
        self._prefix = Batch()  # its lines, as they were given
        self._quantified: dict[int, Seen | None] = {}  # None marks a universal
        self._universals: list[int] = []
        # The clauses stay packed, at four bytes for a literal, until someone asks for their list.
        self._packed, self._list = Batch(), list[list[int]]()
        self._is_listed = False
        if isinstance(clauses, Formula):
            self._take_prefix(clauses._prefix)
        for clause in clauses:
            self.add(clause)

    @classmethod
    def read(cls, source: Readable) -> Self:
        """Read DQDIMACS, QDIMACS or DIMACS from a path or a file object, compressed or not."""
        return cls._of(Loaded(source, Monitor(), keep=True))

    @classmethod
    def _of(cls, loaded: Loaded) -> Self:
        formula = cls()
        formula._take_prefix(loaded.prefix_lines)
        for batch in Monitor().each(loaded.batches):
            formula._packed.extend(batch, CLAUSE)
        return formula

    @property
    def clauses(self) -> list[list[int]]:
        """The clauses in their order. As in PySAT, changing this list changes the formula."""
        if not self._is_listed:
            self._list, self._packed, self._is_listed = list(self), Batch(), True
        return self._list

    @property
    def universals(self) -> list[int]:
        """A new list of the universals, in the order in which they were quantified."""
        return list(self._universals)

    @property
    def dependencies(self) -> Mapping[int, frozenset[int]]:
        """Each existential, free ones included, with the universals on which it depends."""
        seen = {x: value for x, value in self._quantified.items() if value is not None}
        free = (v for v in self._occurring() if v not in self._quantified)
        return Dependencies(seen | dict.fromkeys(free, 0), self.universals)

    def add(self, clause: Iterable[int]) -> Self:
        """Add a clause."""
        if self._is_listed:
            self._list.append(as_literals(clause))
        else:
            self._packed.append(CLAUSE, as_literals(clause))
        return self

    def forall(self, *variables: Variables) -> Self:
        """Quantify universals. Each argument is a number or a list of numbers."""
        self._quantify(UNIVERSALS, flattened(variables))
        return self

    def exists(self, *variables: Variables, depends_on: Variables | None = None) -> Self:
        """Quantify existentials. By default they depend on all universals so far, as in a QBF."""
        existentials = flattened(variables)
        if depends_on is None:
            self._quantify(EXISTENTIAL, existentials)
            return self
        universals = flattened([depends_on])
        for u in universals:
            if self._quantified.get(u, 0) is not None:
                raise Error(f"{u} is no universal: quantify it with forall() first")
        self._declare(existentials, frozenset(universals))
        for x in existentials:
            self._prefix.append(DEPENDENCIES, [x, *universals])
        return self

    def write(self, target: Writable) -> None:
        """Write DQDIMACS to a path or a file object."""
        matrix = self._matrix()
        with Writer(target) as writer:
            writer.line(f"p cnf {max(self._prefix.largest(), matrix.largest())} {len(matrix)}")
            writer.copy(self._prefix)
            writer.copy(matrix)

    def copy(self) -> Self:
        """A formula that is equal to this one, and shares nothing with it."""
        return type(self)(self)

    __copy__ = copy

    def __len__(self) -> int:
        return len(self._list) if self._is_listed else len(self._packed)

    def __iter__(self) -> Iterator[list[int]]:
        if self._is_listed:
            return iter(self._list)
        return map(self._packed.names, Monitor().each(range(len(self._packed))))

    def __bool__(self) -> bool:
        """Always true, even without clauses: this says nothing about the formula's truth."""
        return True

    def __repr__(self) -> str:
        universals = counted(len(self._universals), "universal")
        existentials = counted(len(self.dependencies), "existential")
        return f"<Formula: {universals}, {existentials}, {counted(len(self), 'clause')}>"

    def __eq__(self, other: object) -> bool:
        """The same variables, dependencies and clauses, in whatever order they were given."""
        if not isinstance(other, Formula):
            return NotImplemented
        return (
            set(self._universals) == set(other._universals)
            and Counter(map(frozenset, self)) == Counter(map(frozenset, other))
            and self.dependencies == other.dependencies
        )

    def __hash__(self) -> int:
        """All formulas have the same hash, since one may change while it is a dictionary's key."""
        return 0

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds DQDIMACS, so that later releases can read it."""
        return unpickle, (as_file(self).getvalue(),)

    def _matrix(self) -> Batch:
        return Formula(self._list)._packed if self._is_listed else self._packed

    def _occurring(self) -> Iterable[int]:
        return dict.fromkeys(abs(literal) for clause in self for literal in clause)

    def _take_prefix(self, lines: Batch) -> None:
        sets: dict[frozenset[int], frozenset[int]] = {}  # so that equal sets are stored once
        for kind, names, _ in map(lines.record, Monitor().each(range(len(lines)))):
            if kind == DEPENDENCIES:
                universals = frozenset(names[1:])
                self._quantified[names[0]] = sets.setdefault(universals, universals)
                self._prefix.append(kind, names)
            else:
                self._quantify(kind, names)

    def _quantify(self, kind: int, variables: list[int]) -> None:
        self._declare(variables, None if kind == UNIVERSALS else len(self._universals))
        self._prefix.append(kind, variables)
        if kind == UNIVERSALS:
            self._universals += variables

    def _declare(self, variables: list[int], seen: Seen | None) -> None:
        fresh: dict[int, Seen | None] = {}
        for v in Monitor().each(variables):
            if v in self._quantified or v in fresh:
                raise Error(f"variable {v} is quantified twice")
            fresh[v] = seen
        self._quantified |= fresh


class Dependencies(Mapping[int, frozenset[int]]):
    """The sets are made on demand, since those of a QBF with n levels take n² numbers in all."""

    def __init__(self, seen: dict[int, Seen], universals: list[int]) -> None:
        self._seen, self._universals = seen, universals
        self._made: dict[int, frozenset[int]] = {}

    def __getitem__(self, x: int) -> frozenset[int]:
        seen = self._seen[x]
        if not isinstance(seen, int):
            return seen
        if seen not in self._made:
            self._made[seen] = frozenset(self._universals[:seen])
        return self._made[seen]

    def __iter__(self) -> Iterator[int]:
        return iter(self._seen)

    def __len__(self) -> int:
        return len(self._seen)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Dependencies) and self._universals == other._universals:
            return self._seen == other._seen or super().__eq__(other)
        return super().__eq__(other)

    def __repr__(self) -> str:
        return repr({x: set(universals) for x, universals in self.items()})


def as_file(origin: object) -> io.BytesIO:
    """The text of a formula, of a PySAT `CNF`, or of a list of clauses."""
    if isinstance(origin, bytes) or not isinstance(origin, Iterable):
        kind = type(origin).__name__
        raise Error(f"expected a Formula, clauses, a path or a file object, not {kind}")
    file = io.BytesIO()
    (origin if isinstance(origin, Formula) else Formula(origin)).write(file)
    file.seek(0)
    return file


def formula_of(loaded: Loaded) -> Formula:
    """The formula that was loaded with `keep`."""
    return Formula._of(loaded)


def with_clauses(formula: Formula, clauses: Iterable[Iterable[int]]) -> Formula:
    """A formula with the same prefix, and other clauses."""
    other = Formula(clauses)
    other._take_prefix(formula._prefix)
    return other


def unpickle(text: bytes) -> Formula:
    return Formula.read(io.BytesIO(text))
