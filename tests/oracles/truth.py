"""The truth of a small DQBF, by full expansion and a SAT solver."""

from itertools import product

from pysat.formula import IDPool
from pysat.solvers import Solver


def is_true(universals, dependencies, clauses):
    universals, copies = set(universals), IDPool()
    with Solver(name="minisat22") as solver:
        for clause in clauses:
            if any(-k in clause for k in clause):
                continue
            false = {-k for k in clause if abs(k) in universals}
            rest = [(k, sorted(dependencies.get(abs(k), ()))) for k in clause if -k not in false]
            free = {u for _, seen in rest for u in seen} - {abs(k) for k in false}
            if not rest:
                return False
            for choice in product(*([u, -u] for u in free)):
                true = false.union(choice)
                solver.add_clause(
                    [
                        k // abs(k) * copies.id((abs(k), *(u in true for u in seen)))
                        for k, seen in rest
                    ]
                )
        return solver.solve()
