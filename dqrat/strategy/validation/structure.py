"""Clauses that hold by a circuit's structure alone, so that no solver need be asked.

Skolem functions mostly copy the formula's own gates. With each variable replaced by its hashed
function, a gate's clause is then settled by a look at a few nodes. Whatever is found here follows
by unit propagation, and the kernel confirms it.
"""

from cython.cimports.dqrat.strategy.aig import ONE, Aig
from cython.cimports.dqrat.strategy.validation.structure import DEPTH, EFFORT


class StructuralProver:
    """Tests clauses over the graph's literals. Nodes past the gates, up to `nodes`, are inputs."""

    def __init__(self, aig: Aig, nodes: int) -> None:
        self.aig = aig
        self.is_true.resize(2 * nodes)
        self.found_in.resize(2 * nodes)

    def is_evident(self, clause: list[int]) -> bool:
        self.assume(ONE)
        for literal in clause:
            self.assume(literal ^ 1)
        self.budget = EFFORT + 8 * len(clause)
        is_evident = self.contradicts()
        for assumed in self.trail:
            self.is_true[assumed] = False
        self.trail.clear()
        return is_evident or self.is_operand_clause(clause)

    def is_operand_clause(self, clause: list[int]) -> bool:
        """Whether the clause says that a conjunction, however wide, implies one of its operands."""
        if len(clause) != 2:
            return False
        first, second = clause
        return self.is_conjunct(second, first ^ 1) or self.is_conjunct(first, second ^ 1)

    def is_conjunct(self, literal: int, conjunction: int) -> bool:
        """Whether a tree of AND gates has this literal among its operands, however deep.

        A wide gate has a clause for each operand. They come in a row, so the tree is searched once.
        """
        if conjunction % 2 == 1 or not self.is_gate(conjunction):
            return False
        if self.last_root != conjunction:
            self.last_root, self.searches = conjunction, self.searches + 1
            self.trail.push_back(conjunction)
            while not self.trail.empty():
                gate = self.aig.gates[self.trail.back() // 2 - self.aig.inputs - 1]
                self.trail.pop_back()
                self.note_conjunct(gate.first)
                self.note_conjunct(gate.second)
        return self.found_in.at(literal) == self.searches

    def note_conjunct(self, literal: int) -> int:
        if self.found_in[literal] != self.searches and literal % 2 == 0 and self.is_gate(literal):
            self.trail.push_back(literal)
        self.found_in[literal] = self.searches
        return 0

    def assume(self, literal: int) -> int:
        if not self.is_true.at(literal):
            self.is_true[literal] = True
            self.trail.push_back(literal)
        return 0

    def is_gate(self, literal: int) -> bool:
        return self.aig.inputs < literal // 2 <= self.aig.inputs + self.aig.gates.size()

    def contradicts(self) -> bool:
        """Assume the operands of the true gates, then look for a false gate that must be true."""
        i = 0
        while i < self.trail.size():
            literal = self.trail[i]
            if self.is_true[literal ^ 1]:
                return True
            if literal % 2 == 0 and self.is_gate(literal) and self.trail.size() < self.budget:
                gate = self.aig.gates[literal // 2 - self.aig.inputs - 1]
                self.assume(gate.first)
                self.assume(gate.second)
            i += 1
        effort = self.budget
        for depth in (2, DEPTH):  # shallow first: one deep search could use up the budget
            self.budget = effort
            for literal in self.trail:
                if literal % 2 == 1 and self.operands_give(literal ^ 1, depth):
                    return True
        return False

    def follows(self, literal: int, depth: int) -> bool:
        if self.is_true[literal] or self.is_true[literal ^ 1]:
            return self.is_true[literal]
        return self.operands_give(literal, depth)

    def operands_give(self, literal: int, depth: int) -> bool:
        if not self.is_gate(literal) or depth == 0 or self.budget <= 0:
            return False
        self.budget -= 1
        gate = self.aig.gates[literal // 2 - self.aig.inputs - 1]
        a, b = gate.first, gate.second
        if literal % 2 == 1:
            return self.follows(b ^ 1, depth - 1) or self.follows(a ^ 1, depth - 1)
        return self.follows(b, depth - 1) and self.follows(a, depth - 1)
