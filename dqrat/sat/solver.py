"""PySAT's CaDiCaL. It cannot be stopped, so give it a budget or run it in `children.race`."""

from collections.abc import Iterable
from typing import Any

Clauses = list[list[int]]
Model = set[int]  # of true literals


def new_solver(clauses: Iterable[list[int]] = (), **options: Any) -> Any:
    from pysat.solvers import Solver

    solver = Solver(name="cadical195", **options)
    for clause in clauses:
        solver.add_clause(clause)
    return solver


def renumbered(clauses: Clauses) -> tuple[Clauses, dict[int, int]]:
    """Renumber the variables from 1, since a solver's memory grows with the largest number.

    Returns the new clauses, and a map from each new literal to the old one.
    """
    names = dict(enumerate(sorted({abs(k) for clause in clauses for k in clause}), 1))
    names |= {-new: -old for new, old in names.items()}
    numbers = {old: new for new, old in names.items()}
    return [[numbers[k] for k in clause] for clause in clauses], names
