"""Local search for a model: probSAT, by Balint and Schöning.

It takes a false clause at random and flips one of its variables. A variable is the less likely, the
more clauses its flip would break. Literal 2v is the variable v, and 2v + 1 its negation.
"""

import cython
from cython import address, cast, declare
from cython.cimports.libc.stdint import uint64_t


class ProbSat:
    """The state of the search. No clause may be empty, or have a variable twice."""

    def __init__(self, clauses: list[list[int]]) -> None:
        self.clauses = [[2 * abs(k) + (k < 0) for k in clause] for clause in clauses]
        variables = 1 + max([abs(k) for clause in clauses for k in clause], default=0)
        self.occurrences.resize(2 * variables)
        self.breaks.resize(variables)
        self.counts.resize(self.clauses.size())
        self.places.resize(self.clauses.size())
        self.state = 1
        for _ in range(variables):
            self.values.push_back(self.random() < 0.5)
        for i in range(self.clauses.size()):
            count = address(self.counts[i])
            for k in self.clauses[i]:
                self.occurrences[k].push_back(i)
                if self.values[k // 2] != k & 1:
                    count.true_literals += 1
                    count.sum ^= k // 2
            if count.true_literals == 1:
                self.breaks[count.sum] += 1
            elif count.true_literals == 0:
                self.places[i] = self.broken.size()
                self.broken.push_back(i)

    def search(self, flips: int, base: float) -> list[int] | None:
        """A model within `flips` flips, or None. Each break divides a flip's chance by `base`."""
        self.weights = [base**-breaks for breaks in range(64)]
        for _ in range(cast(cython.longlong, flips)):
            if self.broken.empty():
                break
            self.flip(
                self.choose(self.broken[cast(cython.int, self.random() * self.broken.size())])
            )
        if not self.broken.empty():
            return None
        return [v if value else -v for v, value in enumerate(list(self.values)) if v]

    def random(self) -> float:
        """Knuth's linear congruential generator."""
        self.state = self.state * cast(uint64_t, 6364136223846793005) + 1
        return (self.state >> 32) / 4294967296.0

    def choose(self, clause: int) -> int:
        total = declare(cython.double, 0)
        self.chances.clear()
        for k in self.clauses[clause]:
            total += self.weights[min(self.breaks[k // 2], 63)]
            self.chances.push_back(total)
        i, drawn = declare(cython.size_t, 0), self.random() * total
        while self.chances[i] < drawn:
            i += 1
        return self.clauses[clause][i] // 2

    def flip(self, v: int) -> int:
        true = 2 * v + self.values[v]
        self.values[v] ^= 1
        for i in self.occurrences[true]:
            count = address(self.counts[i])
            if count.true_literals == 0:
                self.breaks[v] += 1
                self.broken[self.places[i]] = self.broken.back()
                self.places[self.broken.back()] = self.places[i]
                self.broken.pop_back()
            elif count.true_literals == 1:
                self.breaks[count.sum] -= 1
            count.true_literals += 1
            count.sum ^= v
        for i in self.occurrences[true ^ 1]:
            count = address(self.counts[i])
            count.true_literals -= 1
            count.sum ^= v
            if count.true_literals == 0:
                self.breaks[v] -= 1
                self.places[i] = self.broken.size()
                self.broken.push_back(i)
            elif count.true_literals == 1:
                self.breaks[count.sum] += 1
        return 0
