"""The clause that a resolution checker is working on."""

from cython.cimports.dqrat.kernel.types import Lit


class Resolvent:
    """A set of literals, in which adding, removing and finding one take constant time."""

    def clear(self, variables: int) -> int:
        for literal in self.literals:
            self.places[literal] = 0
        self.literals.clear()
        self.places.resize(2 * variables)
        return 0

    def has(self, literal: Lit) -> bool:
        return self.places[literal] != 0

    def add(self, literal: Lit) -> bool:
        """Add a literal. Returns whether it is new."""
        if self.has(literal):
            return False
        self.literals.push_back(literal)
        self.places[literal] = self.literals.size()
        return True

    def remove(self, literal: Lit) -> None:
        place, last = self.places[literal], self.literals.back()
        self.literals[place - 1] = last
        self.literals.pop_back()
        self.places[last] = place
        self.places[literal] = 0
