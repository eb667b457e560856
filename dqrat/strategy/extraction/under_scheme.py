"""Extraction in O(|P| n), for refutations under a dependency scheme.

It follows Peitl, Slivovsky and Szeider (report AC-TR-17-003, section 4.1). Restrict the refutation
by the moves so far. What is left has each outermost universal in one sign only, and the strategy
falsifies that literal. The circuits TOP, CONTAINS and POLARITY compute this for all moves at once.

Each round here restricts the previous round's result, not the original proof, so a premise that was
dropped never comes back.

With universal pivots both signs may remain. Then each universal takes a value under which the
refutation survives. No theorem covers that case, so its strategies must be validated.
"""

from typing import TYPE_CHECKING

import cython
from cython import address
from cython.cimports.dqrat.kernel.types import Lit, Var, var
from cython.cimports.dqrat.resolution.dag import NodeKind
from cython.cimports.dqrat.strategy.aig import ONE, ZERO, Aig
from cython.cimports.dqrat.strategy.extraction.under_scheme import Restricted

if TYPE_CHECKING:
    from dqrat.resolution.traces.rules import TraceChecker
    from dqrat.runtime.monitor import Monitor


class SchemeExtractor:
    """Builds the universals' functions in `aig`.

    The graph has an input for each variable, so a proof's literal is also the graph's literal.
    """

    def __init__(self, checker: TraceChecker, aig: Aig) -> None:
        self.dag, self.levels, self.aig, self.qu = (
            checker.dag,
            checker.levels,
            aig,
            checker.qu_pivots,
        )

    def functions(self, own: list[int], monitor: Monitor) -> dict[int, int]:
        self.monitor = monitor
        self.values.resize(self.levels.levels.size(), -1)
        self.gathered.resize(2 * self.levels.levels.size())
        self.contains.resize(self.dag.literals.size())
        self.nodes.resize(self.dag.nodes.size(), Restricted(ZERO, ONE, ONE))
        functions, level = {}, 0
        for done, u in enumerate(own):
            monitor.pulse(done * self.nodes.size() // len(own))
            if self.levels.levels[u] != level:
                level = self.levels.levels[u]
                for v in range(1, self.values.size()):
                    if self.levels.levels[v] == level - 1:
                        self.values[v] = 2 * v
                self.restrict()
            if self.qu:
                before, self.values[u] = self.nodes, ZERO
                self.values[u] = functions[u] = self.restrict()
                self.nodes = before
                self.restrict()
            else:
                functions[u] = self.polarity(u) ^ 1
        return functions

    def restrict(self) -> int:
        """Restrict each node by the values. Returns TOP of the last."""
        for i in range(self.nodes.size()):
            node = self.dag.nodes[i]
            if i % 1024 == 1023 or node.size > 4096:
                self.monitor.pulse()
            if node.kind != NodeKind.AXIOM:
                self.restrict_resolution(i)
                continue
            top = cython.declare(cython.int, ZERO)
            for place in range(node.start, node.start + node.size):
                literal = self.dag.literals[place]
                value = self.values[var(literal)]
                may_be_pivot = self.qu or self.levels.levels[var(literal)] % 2 == 0
                self.contains[place] = ONE if value < 0 and may_be_pivot else ZERO
                if value >= 0:
                    top = self.aig.disjunction(top, value ^ literal & 1)
            self.nodes[i].top = top
        return self.nodes.back().top

    def restrict_resolution(self, i: int) -> int:
        """Restrict node i, a resolution or reduction. A premise without its pivot replaces it."""
        node, own, aig = self.dag.nodes[i], address(self.nodes[i]), self.aig
        if node.kind == NodeKind.RESOLUTION:
            first, second = self.has(node.first, node.pivot), self.has(node.second, node.pivot ^ 1)
            both = aig.conjunction(own.uses_first, own.uses_second)
            drops_first = aig.conjunction(both, aig.conjunction(first, second ^ 1))
            own.uses_first = aig.conjunction(own.uses_first, drops_first ^ 1)
            own.uses_second = aig.conjunction(own.uses_second, aig.conjunction(both, first ^ 1) ^ 1)
        own.top = ZERO
        for place in range(node.start, node.start + node.size):
            self.gathered[self.dag.literals[place]] = ZERO
        for side in range(2 if node.kind == NodeKind.RESOLUTION else 1):
            index, used = (
                node.second if side else node.first,
                own.uses_second if side else own.uses_first,
            )
            own.top = aig.disjunction(own.top, aig.conjunction(used, self.nodes[index].top))
            premise = self.dag.nodes[index]
            for place in range(premise.start, premise.start + premise.size):
                literal = self.dag.literals[place]
                if var(literal) != var(node.pivot):
                    brought = aig.conjunction(used, self.contains[place])
                    self.gathered[literal] = aig.disjunction(self.gathered[literal], brought)
        for place in range(node.start, node.start + node.size):
            self.contains[place] = self.gathered[self.dag.literals[place]]
        return 0

    def has(self, i: int, literal: Lit) -> int:
        """CONTAINS: the condition that restricted node i has the literal, or is satisfied."""
        place = self.dag.nodes[i].start
        while self.dag.literals[place] != literal:
            place += 1
        return self.aig.disjunction(self.nodes[i].top, self.contains[place])

    def polarity(self, u: Var) -> int:
        """POLARITY: the literal u occurs in the restricted refutation."""
        self.polarities.assign(self.nodes.size(), ZERO)
        for i in range(self.nodes.size()):
            node, own = self.dag.nodes[i], self.nodes[i]
            if node.kind == NodeKind.AXIOM:
                for literal in self.dag.clause(i)[: node.size]:
                    if literal == 2 * u:
                        self.polarities[i] = ONE
                continue
            self.polarities[i] = self.aig.conjunction(own.uses_first, self.polarities[node.first])
            if node.kind == NodeKind.RESOLUTION:
                second = self.aig.conjunction(own.uses_second, self.polarities[node.second])
                self.polarities[i] = self.aig.disjunction(self.polarities[i], second)
        return self.polarities.back()
