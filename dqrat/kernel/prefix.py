"""The prefix: universals, and existentials with their dependency sets D(x)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython import address, declare
from cython.cimports.dqrat.kernel.dependencies import EMPTY, DependencySets, Set
from cython.cimports.dqrat.kernel.prefix import Variable
from cython.cimports.dqrat.kernel.sees import SeesIndex
from cython.cimports.dqrat.kernel.types import NONE, Lit, Var, var
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.algorithm import binary_search, sort
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from collections.abc import Iterable


class Prefix:
    def __init__(self, sets: DependencySets | None = None) -> None:
        self.sets = DependencySets(sets)
        self.sees_index = SeesIndex(self.sets)
        self.variables.push_back(Variable(0, -1, EMPTY, NONE))

    def __len__(self) -> int:
        return self.variables.size() - 1

    def find(self, name: int) -> Var:
        """The variable with this positive name, or NONE if it is new."""
        if name < self.by_small_name.size() and self.by_small_name[name] != NONE:
            return self.by_small_name[name]
        if self.by_large_name.empty() or self.by_large_name.count(name) == 0:
            return NONE
        v = self.by_large_name[name]
        if name < self.by_small_name.size():
            self.by_small_name[name] = v
        return v

    def literal(self, name: int) -> Lit:
        """The literal with this signed name, or NONE if its variable is new."""
        v = self.find(abs(name))
        return NONE if v == NONE else 2 * v + (name < 0)

    def name(self, literal: Lit) -> int:
        name = self.variables[var(literal)].name
        return -name if literal & 1 else name

    def declare(self, name: int, universal: bool) -> Var:
        """Declare a new variable. An existential starts with no dependencies."""
        assert name > 0 and self.find(name) == NONE
        v = self.variables.size()
        if v >= 1 << 29:  # a literal's watch lists have the indices up to 4v + 3
            raise OverflowError
        rank = -1
        if universal:
            rank = self.universals.size()
            self.universals.push_back(v)
        self.variables.push_back(Variable(name, rank, EMPTY, NONE))
        # Large names go into a hash map, so that memory follows the number of variables.
        if name < 8 * v + 65536:
            if name >= self.by_small_name.size():
                self.by_small_name.resize(name + 1)
            self.by_small_name[name] = v
        else:
            self.by_large_name[name] = v
        return v

    def rename(self, v: Var, name: int) -> None:
        """Change the name under which a translation writes v. `find` still uses the old name."""
        self.variables[v].name = name

    def is_universal(self, v: Var) -> bool:
        return self.variables[v].rank >= 0

    def dependencies(self, x: Var) -> Set:
        """D(x) of an existential, and the empty set for a universal."""
        return self.variables[x].dependencies

    def is_inner(self, v: Var, u: Var) -> bool:
        """Whether v is in inner(u): an existential that depends on the universal u."""
        return self.sets.contains(self.dependencies(v), self.variables[u].rank)

    def is_within(self, v: Var, set: Set) -> bool:
        """Whether D(v) is a subset of `set`, where D(u) = {u} for a universal."""
        if self.is_universal(v):
            return self.sets.contains(set, self.variables[v].rank)
        return self.sets.subset(self.dependencies(v), set)

    def sees(self, v: Var) -> Set:
        if self.is_universal(v):
            return self.sees_index.sees(self.variables[v].rank)
        return self.dependencies(v)

    def start_gathering(self) -> None:
        """Begin a union. Call `gather` for each variable, and then `gathered_set`."""
        self.gathered.clear()
        self.ranks.clear()

    def gather(self, v: Var) -> int:
        """Put D(v) into the union, where D(u) = {u} for a universal."""
        rank, set = self.variables[v].rank, self.dependencies(v)
        if rank >= 0:
            self.ranks.push_back(rank)
        elif set != EMPTY and (self.gathered.empty() or self.gathered.back() != set):
            self.gathered.push_back(set)
        return 0

    def gathered_set(self) -> Set:
        sort(self.ranks.begin(), self.ranks.end())
        self.borders.clear()
        for rank in self.ranks:
            if self.borders.empty() or self.borders.back() < rank:
                self.borders.push_back(rank)
            else:
                self.borders.pop_back()
            self.borders.push_back(rank + 1)
        listed = self.sets.of_runs(self.borders.data(), self.borders.size())
        return self.sets.unite(
            listed, self.sets.unite_all(self.gathered.data(), self.gathered.size())
        )

    def grant(self, x: Var, more: Set) -> bool:
        """Add to D(x). Returns whether it grew."""
        if self.sets.subset(more, self.dependencies(x)):
            return False
        self.replace(x, self.sets.unite(self.dependencies(x), more))
        self.gains += 1
        return True

    def remove(self, x: Var, u: Var) -> int:
        assert self.is_universal(u)
        alone = self.sets.run(self.variables[u].rank, self.variables[u].rank + 1)
        return self.replace(x, self.sets.subtract(self.dependencies(x), alone))

    def replace(self, x: Var, set: Set) -> int:
        assert not self.is_universal(x)
        self.sees_index.acquire(set)
        self.sees_index.release(self.dependencies(x))
        self.variables[x].dependencies = set
        return 0

    def collect_sets(self, allowance: int, kept: Set) -> int:
        """Free all sets but `kept` and those of the variables, once enough have piled up."""
        if self.sets.count > 2 * self.sets_kept + allowance + self.variables.size() // 8:
            self.sets.mark(kept)
            for variable in self.variables:
                self.sets.mark(variable.dependencies)
            self.sets.free_unmarked()
            self.sees_index.forget()
            self.sets_kept = self.sets.count
        return 0

    def copy(self) -> Prefix:
        """A prefix with the same variables, in the same order, and the same sets."""
        other = declare(Prefix, Prefix(self.sets))
        for v in range(1, self.variables.size()):
            other.declare(self.variables[v].name, self.is_universal(v))
            if self.dependencies(v) != EMPTY:
                other.replace(v, self.dependencies(v))
        return other

    def universal_names(self) -> list[int]:
        return [self.name(2 * u) for u in self.universals]

    def has_universals(self) -> bool:
        return not self.universals.empty()

    def quantifier(self, name: int) -> str | None:
        """'a' or 'e', or None for a new variable."""
        v = self.find(name) if 0 < name <= INT_MAX else NONE
        return None if v == NONE else "a" if self.is_universal(v) else "e"

    def is_guessed(self, name: int) -> bool:
        return binary_search(self.guessed.begin(), self.guessed.end(), self.find(name))

    def existentials(self) -> list[int]:
        return [variable.name for variable in self.variables if variable.rank < 0][1:]

    def set_of(self, names: Iterable[int]) -> Set:
        """The union of these variables' sets. It lasts until the kernel takes its next step."""
        self.start_gathering()
        for name in names:
            self.gather(self.find(name))
        return self.gathered_set()

    def runs_in(self, set: Set) -> vector[int]:
        """The start and the end of each of a set's runs of ranks."""
        borders = declare(vector[cython.int])
        self.sets.list_runs(set, address(borders))
        return borders

    def names_in(self, set: Set) -> list[int]:
        """A set's universals, in order of declaration."""
        borders = self.runs_in(set)
        return [
            self.name(2 * self.universals[rank])
            for i in range(0, borders.size(), 2)
            for rank in range(borders[i], borders[i + 1])
        ]

    def dependency_names(self, name: int) -> list[int]:
        return self.names_in(self.dependencies(self.find(name)))
