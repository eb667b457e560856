"""Formulas that are made in Python."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import Self

from dqrat.errors import Error
from dqrat.io.batch import Batch
from dqrat.io.kinds import CLAUSE, DEPENDENCIES, EXISTENTIAL, UNIVERSALS
from dqrat.io.output import Writable
from dqrat.io.writer import Writer
from dqrat.monitor import Monitor

LARGEST = 2**31 - 1


def as_literals(literals: Iterable[int]) -> list[int]:
    try:
        numbers = list(map(operator.index, literals))
    except TypeError:
        raise Error(f"expected a list of integers, not {literals!r:.60}") from None
    if numbers and (0 in numbers or max(numbers) > LARGEST or min(numbers) < -LARGEST):
        raise Error(f"a literal is 0 or out of range: variables go from 1 to {LARGEST}")
    return numbers


def as_variables(variables: Iterable[int]) -> list[int]:
    numbers = as_literals(variables)
    if numbers and min(numbers) < 0:
        raise Error(f"{min(numbers)} is negative, where a variable is needed")
    return numbers


class Formula:
    """A DQBF. The clauses are lists of ints, or a PySAT `CNF`.

    >>> import sys
    >>> Formula([[1, 2], [-1, -2]]).forall(1).exists(2, depends_on=[]).write(sys.stdout)
    p cnf 2 2
    a 1 0
    d 2 0
    1 2 0
    -1 -2 0

    A variable that is not quantified is existential, with no dependencies.
    """

    def __init__(self, clauses: Iterable[Iterable[int]] = ()) -> None:
        if isinstance(clauses, str) or not isinstance(clauses, Iterable):
            raise Error(f"expected a list of clauses, not {clauses!r:.60}")
        if getattr(clauses, "atmosts", None):
            raise Error("a formula holds clauses only, no cardinality constraints")
        self._prefix, self._matrix, self._largest = Batch(), Batch(), 0
        self._is_universal: dict[int, bool] = {}
        for clause in clauses:
            self.add(clause)

    def add(self, clause: Iterable[int]) -> Self:
        """Add a clause."""
        literals = as_literals(clause)
        self._largest = max(self._largest, *map(abs, literals), 0)
        self._matrix.append(CLAUSE, literals)
        return self

    def forall(self, *variables: int) -> Self:
        """Quantify universals."""
        self._prefix.append(UNIVERSALS, self._declare(variables, True))
        return self

    def exists(self, *variables: int, depends_on: Iterable[int] | None = None) -> Self:
        """Quantify existentials. By default they depend on all universals so far, as in a QBF."""
        if depends_on is None:
            self._prefix.append(EXISTENTIAL, self._declare(variables, False))
            return self
        universals = as_variables(depends_on)
        for u in universals:
            if not self._is_universal.get(u):
                raise Error(f"{u} is no universal: quantify it with forall() first")
        for x in self._declare(variables, False):
            self._prefix.append(DEPENDENCIES, [x, *universals])
        return self

    def write(self, target: Writable) -> None:
        """Write DQDIMACS to a path or a file object."""
        with Writer(target) as writer:
            writer.line(f"p cnf {self._largest} {len(self._matrix)}")
            writer.copy(self._prefix)
            writer.copy(self._matrix)

    def _declare(self, variables: Iterable[int], universal: bool) -> list[int]:
        fresh: dict[int, bool] = {}
        for v in Monitor().each(as_variables(variables)):
            if v in self._is_universal or v in fresh:
                raise Error(f"variable {v} is quantified twice")
            fresh[v] = universal
        self._is_universal |= fresh
        self._largest = max(self._largest, *fresh, 0)
        return list(fresh)
