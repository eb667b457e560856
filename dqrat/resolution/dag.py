"""A checked resolution proof, in the one form that translation and strategy extraction read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import NULL, pointer
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.types import NONE, Lit
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from cython.cimports.dqrat.resolution.dag import Node


class Dag:
    """Nodes in the order of the proof. It also holds the clause that a checker is working on."""

    if TYPE_CHECKING:
        nodes: vector[Node]
        literals: vector[Lit]
        resolvent: vector[Lit]
        in_resolvent: vector[bool]

    def __init__(self, prefix: Prefix) -> None:
        self.prefix = prefix

    def __len__(self) -> int:
        return self.nodes.size()

    def clause(self, node: int) -> pointer[Lit]:
        return self.literals.data() + self.nodes[node].start

    def names(self, node: int) -> list[int]:
        return [self.prefix.name(self.clause(node)[i]) for i in range(self.nodes.at(node).size)]

    def node(self, i: int) -> tuple[int, int, int, list[int], list[int]]:
        """A node's premises, its pivot, the literals that it reduces, and its clause."""
        node, clause = self.nodes.at(i), self.clause(i)
        reduced = [self.prefix.name(clause[k]) for k in range(-node.reduced, 0)]
        return node.first, node.second, self.prefix.name(node.pivot), reduced, self.names(i)

    def last_use(self, i: int) -> int:
        return self.nodes.at(i).last_use

    def add(
        self,
        kind: int,
        clause: pointer[vector[Lit]],
        reduced: pointer[vector[Lit]] = NULL,
        first: int = -1,
        second: int = -1,
        pivot: Lit = NONE,
    ) -> int:
        node, count = self.nodes.size(), 0
        if node == INT_MAX:
            raise OverflowError
        if reduced != NULL:
            count = reduced.size()
            self.literals.insert(self.literals.end(), reduced.begin(), reduced.end())
        start = self.literals.size()
        self.literals.insert(self.literals.end(), clause.begin(), clause.end())
        self.nodes.push_back(Node(kind, first, second, pivot, -1, count, clause.size(), start))
        if first >= 0:
            self.nodes[first].last_use = node
        if second >= 0:
            self.nodes[second].last_use = node
        return node

    def load(self, node: int) -> int:
        """Make a node's clause the resolvent."""
        for literal in self.resolvent:
            self.in_resolvent[literal] = False
        self.in_resolvent.resize(2 * self.prefix.variables.size())
        self.resolvent.assign(self.clause(node), self.clause(node) + self.nodes[node].size)
        for literal in self.resolvent:
            self.in_resolvent[literal] = True
        return 0

    def resolve(self, pivot: Lit, node: int) -> int:
        """Resolve the resolvent, which has the pivot, with a node that has its negation."""
        i = 0
        while self.resolvent[i] != pivot:
            i += 1
        self.resolvent.erase(self.resolvent.begin() + i)
        self.in_resolvent[pivot] = False
        for literal in self.clause(node)[: self.nodes[node].size]:
            if literal != pivot ^ 1 and not self.in_resolvent[literal]:
                self.in_resolvent[literal] = True
                self.resolvent.push_back(literal)
        return 0
