"""Derive a clause of IndExtQURes by unit propagation on a few premises.

A translation only has to name a goal and enough premises. The prover finds the order, leaves out
what is not used, and copes with constants and with literals that happen to coincide.
"""

from cython import address, pointer
from cython.cimports.dqrat.kernel.types import Lit, var
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.translation.to_iqr.prover import (
    FALSE,
    TRIVIAL,
    TRUE,
    WORK_PER_PULSE,
    Implied,
)
from cython.cimports.libcpp.algorithm import reverse
from cython.cimports.libcpp.vector import vector

from dqrat.errors import Error
from dqrat.runtime.monitor import Monitor


class Prover:
    """Call `start`, then `want` for each literal and `use` for each premise, then `prove`."""

    def __init__(self, dag: Dag) -> None:
        self.dag, self.monitor = dag, Monitor()

    def start(self) -> None:
        self.goal.clear()
        self.premises.clear()

    def forget_goal(self) -> None:
        self.goal.clear()

    def want(self, literal: Lit) -> int:
        if literal != FALSE:
            self.goal.push_back(literal)
        return 0

    def use(self, node: int) -> int:
        if node != TRIVIAL:
            self.premises.push_back(node)
        return 0

    def use_all(self, nodes: pointer[vector[int]]) -> int:
        for node in nodes[0]:
            self.use(node)
        return 0

    def prove(self, exactly: bool = False) -> int:
        """The node of the goal, or TRIVIAL. Unless `exactly`, it may be that of a subset.

        The goal and the premises stay as they are, so a further goal can add to them.
        """
        if self.values.size() < 2 * self.dag.prefix.variables.size():
            self.values.resize(3 * self.dag.prefix.variables.size())
            self.is_used.resize(self.values.size() // 2)
        if not self.assume_goal_false():
            self.unassign()
            return TRIVIAL
        self.propagate()
        self.analyse(exactly)
        self.unassign()
        if self.chain.size() == 1 and self.dag.nodes[self.chain[0]].size == self.clause.size():
            return self.chain[0]
        return self.dag.add_chain(address(self.clause), address(self.chain))

    def assume_goal_false(self) -> bool:
        for literal in self.goal:
            if literal == TRUE or self.values[literal] > 0:
                return False
            self.values[literal], self.values[literal ^ 1] = -1, 1
        return True

    def propagate(self) -> int:
        """Pass over the premises until one is false. In a good order, one pass is enough."""
        values = self.values.data()
        while True:
            before = self.trail.size()
            for node in self.premises:
                unit, size = 0, self.dag.nodes[node].size
                self.work += size
                for literal in self.dag.clause(node)[:size]:
                    if values[literal] >= 0:
                        if values[literal] > 0 or unit != FALSE:
                            break
                        unit = literal
                else:
                    self.trail.push_back(Implied(unit, node))
                    if unit == FALSE:
                        break
                    values[unit], values[unit ^ 1] = 1, -1
            self.count_work(1)
            if self.trail.size() == before:
                raise Error("a step of the translation does not follow; please report this proof")
            if self.trail.back().literal == FALSE:
                return 0

    def count_work(self, literals: int) -> int:
        self.work += literals
        if self.work > WORK_PER_PULSE:
            self.work = 0
            self.monitor.check()
        return 0

    def analyse(self, exactly: bool) -> int:
        """Set `chain` to the premises behind the conflict, and `clause` to their resolvent."""
        self.chain.clear()
        for i in range(self.trail.size() - 1, -1, -1):
            implied = self.trail[i]
            if implied.literal == FALSE or self.is_used[var(implied.literal)]:
                self.chain.push_back(implied.node)
                for literal in self.dag.clause(implied.node)[: self.dag.nodes[implied.node].size]:
                    self.is_used[var(literal)] = True
                self.is_used[var(implied.literal)] = False
        reverse(self.chain.begin(), self.chain.end())
        for literal in self.goal:
            self.is_used[var(literal)] |= exactly
        self.clause.clear()
        for literal in self.goal:
            if self.is_used[var(literal)]:
                self.is_used[var(literal)] = False
                self.clause.push_back(literal)
        return 0

    def unassign(self) -> None:
        for literal in self.goal:
            self.values[literal] = self.values[literal ^ 1] = 0
        for implied in self.trail:
            self.values[implied.literal] = self.values[implied.literal ^ 1] = 0
        self.trail.clear()

    def reduce(self, node: int, literals: pointer[Lit], size: int) -> int:
        """Red: remove from a node's clause any of `literals` that it has. Returns the new node."""
        if node == TRIVIAL:
            return TRIVIAL
        self.values.resize(max(self.values.size(), 2 * self.dag.prefix.variables.size()))
        self.is_used.resize(self.values.size() // 2)
        self.clause.clear()
        self.reduced.clear()
        for literal in literals[:size]:
            self.values[literal] = 1
        for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
            if self.values[literal]:
                self.reduced.push_back(literal)
            else:
                self.clause.push_back(literal)
        for literal in literals[:size]:
            self.values[literal] = 0
        if self.reduced.empty():
            return node
        if self.dag.nodes[node].kind == NodeKind.REDUCTION:  # a run of reductions becomes one line
            literals = self.dag.clause(node)
            self.reduced.insert(
                self.reduced.end(), literals - self.dag.nodes[node].reduced, literals
            )
            node = self.dag.nodes[node].first
        return self.dag.add(NodeKind.REDUCTION, address(self.clause), address(self.reduced), node)
