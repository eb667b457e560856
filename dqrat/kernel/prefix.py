"""The prefix: universals, and existentials with their dependency sets D(x)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address, declare, pointer
from cython.cimports.dqrat.kernel.dependencies import (
    EMPTY,
    INTERSECTION,
    UNION,
    DependencySets,
    Runs,
    all_but,
    combine,
    complement,
    contains,
    subset,
)
from cython.cimports.dqrat.kernel.types import NONE, Lit, Var, var
from cython.cimports.dqrat.kernel.views import Views
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

if TYPE_CHECKING:
    from cython.cimports.dqrat.kernel.prefix import Variable
    from cython.cimports.libcpp.unordered_map import unordered_map
    from cython.cimports.libcpp.vector import vector


class Prefix:
    if TYPE_CHECKING:
        variables: vector[Variable]
        universals: vector[Var]  # by rank
        by_small_name: vector[Var]
        by_large_name: unordered_map[int, Var]
        gains: int  # how often some D(x) has grown
        pending: vector[pair[int, int]]
        gathered: Runs
        kept: Runs
        scratch: Runs
        result: Runs

    def __init__(self) -> None:
        self.sets = DependencySets()
        self.views = Views(self.sets)
        self.variables.push_back(Variable(0, -1, EMPTY, NONE, False))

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
        self.variables.push_back(Variable(name, rank, EMPTY, NONE, False))
        # Large names go into a hash map, so that memory follows the number of variables.
        if name < 8 * v + 65536:
            if name >= self.by_small_name.size():
                self.by_small_name.resize(name + 1)
            self.by_small_name[name] = v
        else:
            self.by_large_name[name] = v
        return v

    def is_universal(self, v: Var) -> bool:
        return self.variables[v].rank >= 0

    def dependencies(self, x: Var) -> pointer[Runs]:
        """D(x) of an existential, and the empty set for a universal."""
        return address(self.sets.sets[self.variables[x].dependencies].runs)

    def is_inner(self, v: Var, u: Var) -> bool:
        """Whether v is in inner(u): an existential that depends on the universal u."""
        return contains(self.dependencies(v), self.variables[u].rank)

    def is_within(self, v: Var, runs: pointer[Runs]) -> bool:
        """Whether D(v) is a subset of `runs`, where D(u) = {u} for a universal."""
        if self.is_universal(v):
            return contains(runs, self.variables[v].rank)
        return subset(self.dependencies(v), runs)

    def sees(self, v: Var) -> pointer[Runs]:
        if self.is_universal(v):
            return self.views.sees(self.variables[v].rank)
        return self.dependencies(v)

    # To add dependencies, `gather` them all and then `grant` them. That stores one new set, where
    # adding them singly would store one for each.

    def start_gathering(self) -> None:
        self.pending.clear()
        self.gathered.clear()

    def gather(self, v: Var) -> int:
        """Gather D(v)."""
        rank = self.variables[v].rank
        if rank >= 0:
            self.pending.push_back(pair[int, int](rank, rank + 1))
        runs = self.dependencies(v)
        for i in range(0, runs.size(), 2):
            self.pending.push_back(pair[int, int](runs[0][i], runs[0][i + 1]))
        if self.pending.size() > 65536 + self.gathered.size():
            self.merge_pending()
        return 0

    def gather_all(self) -> int:
        """Gather every universal declared so far."""
        if not self.universals.empty():
            self.pending.push_back(pair[int, int](0, self.universals.size()))
        return 0

    def merge_pending(self) -> int:
        if self.pending.empty():
            return 0
        sort(self.pending.begin(), self.pending.end())
        self.scratch.clear()
        for run in self.pending:
            if self.scratch.empty() or self.scratch.back() < run.first:
                self.scratch.push_back(run.first)
                self.scratch.push_back(run.second)
            elif self.scratch.back() < run.second:
                self.scratch[self.scratch.size() - 1] = run.second
        self.pending.clear()
        combine(address(self.gathered), address(self.scratch), UNION, address(self.result))
        self.gathered.swap(self.result)
        return 0

    def would_grow(self, x: Var) -> int:
        """Whether something was gathered that D(x) lacks."""
        self.merge_pending()
        return not subset(address(self.gathered), self.dependencies(x))

    def grant(self, x: Var) -> int:
        """Add what was gathered to D(x). Returns whether D(x) grew."""
        if not self.would_grow(x):
            return False
        combine(self.dependencies(x), address(self.gathered), UNION, address(self.result))
        self.replace(x, address(self.result))
        self.gains += 1
        return True

    def grant_except(self, x: Var, literals: pointer[vector[Lit]]) -> int:
        """Add what was gathered to D(x), but for the variables of these universal literals."""
        self.merge_pending()
        if not literals.empty():
            self.kept.swap(self.gathered)
            self.start_gathering()
            for literal in literals[0]:
                self.gather(var(literal))
            self.merge_pending()
            complement(address(self.gathered))
            combine(address(self.kept), address(self.gathered), INTERSECTION, address(self.result))
            self.gathered.swap(self.result)
        return self.grant(x)

    def remove(self, x: Var, u: Var) -> int:
        assert self.is_universal(u)
        all_but(self.variables[u].rank, address(self.scratch))
        combine(self.dependencies(x), address(self.scratch), INTERSECTION, address(self.result))
        return self.replace(x, address(self.result))

    def exchange(self, x: Var, runs: pointer[Runs]) -> int:
        """Swap D(x) with another set."""
        self.scratch = self.dependencies(x)[0]
        self.replace(x, runs)
        runs.swap(self.scratch)
        return 0

    def replace(self, x: Var, runs: pointer[Runs]) -> int:
        assert not self.is_universal(x) and runs.size() % 2 == 0
        number, former = self.sets.acquire(runs), self.variables[x].dependencies
        if self.sets.sets[number].users == 1:
            self.views.arrive(number)
        if self.sets.sets[former].users == 1:
            self.views.depart(former)
        self.sets.release(former)
        self.variables[x].dependencies = number
        return 0

    def copy(self) -> Prefix:
        """A prefix with the same variables, in the same order, and the same sets."""
        other = declare(Prefix, Prefix())
        for v in range(1, self.variables.size()):
            other.declare(self.variables[v].name, self.is_universal(v))
            if not self.dependencies(v).empty():
                other.replace(v, self.dependencies(v))
        return other

    def has_universals(self) -> bool:
        return not self.universals.empty()

    def quantifier(self, name: int) -> str | None:
        """'a' or 'e', or None for a new variable."""
        v = self.find(name) if 0 < name <= INT_MAX else NONE
        return None if v == NONE else "a" if self.is_universal(v) else "e"

    def dependency_names(self, name: int) -> list[int]:
        """D(x) as names, in order of declaration."""
        runs = self.dependencies(self.find(name))
        return [
            self.name(2 * self.universals[rank])
            for i in range(0, runs.size(), 2)
            for rank in range(runs[0][i], runs[0][i + 1])
        ]
