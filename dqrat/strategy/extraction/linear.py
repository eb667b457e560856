"""Extraction in linear time, for proofs that need no dependency scheme.

It follows Balabanov, Jiang, Janota and Widl. A literal's *phase* says whether it is positive; for a
merged literal that depends on the pivots. Read each literal with the sign of its phase. Resolution
is then sound, so if a play satisfies the matrix, the first false clause comes from a reduction. The
strategy falsifies the reduced literals too, so each variable gets a decision list.
"""

from typing import TYPE_CHECKING

import cython
from cython.cimports.dqrat.kernel.types import Lit, var
from cython.cimports.dqrat.resolution.dag import NodeKind
from cython.cimports.dqrat.strategy.aig import ONE, ZERO, Aig
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

if TYPE_CHECKING:
    from dqrat.resolution.traces.rules import TraceChecker
    from dqrat.runtime.monitor import Monitor


class LinearExtractor:
    """Builds the winner's functions in `aig`.

    The graph has an input for each variable, so a proof's literal is also the graph's literal.
    """

    def __init__(self, checker: TraceChecker, aig: Aig) -> None:
        self.dag, self.levels, self.aig = checker.dag, checker.levels, aig

    def functions(self, own: list[int], monitor: Monitor) -> dict[int, int]:
        variables = self.levels.levels.size()
        self.phase.resize(variables)
        self.owner.resize(variables, -1)
        self.reduced_at.resize(2 * variables, -1)
        self.decisions.resize(variables)
        self.phases.resize(self.dag.literals.size())
        for i in range(self.dag.nodes.size()):
            self.inherit(i)
            if self.dag.nodes[i].reduced > 0:
                self.decide(i)
            if i % 256 == 0 or self.dag.nodes[i].size > 4096:
                monitor.pulse(i)
        functions = {}
        for v in own:
            monitor.pulse()
            function = cython.declare(cython.int, ZERO)
            for k in range(self.decisions[v].size() - 1, -1, -1):
                condition, value = self.decisions[v][k].first, self.decisions[v][k].second
                last = k == self.decisions[v].size() - 1  # past it, any value will do
                function = value if last else self.aig.choice(condition, value, function)
            functions[v] = function
        return functions

    def inherit(self, i: int) -> int:
        node = self.dag.nodes[i]
        for side in range(
            0 if node.kind == NodeKind.AXIOM else 2 if node.kind == NodeKind.RESOLUTION else 1
        ):
            premise = self.dag.nodes[node.second if side else node.first]
            for place in range(premise.start, premise.start + premise.size):
                v, phase = var(self.dag.literals[place]), self.phases[place]
                if self.owner[v] == 2 * i + side:
                    continue
                if side and self.owner[v] == 2 * i and v != var(node.pivot):
                    phase = self.aig.choice(node.pivot, phase, self.phase[v])
                self.phase[v], self.owner[v] = phase, 2 * i + side
        for place in range(node.start, node.start + node.size):
            literal = self.dag.literals[place]
            plain = ZERO if literal & 1 else ONE
            self.phases[place] = plain if node.kind == NodeKind.AXIOM else self.phase[var(literal)]
        return 0

    def decide(self, i: int) -> int:
        """Add a decision for each variable that node i reduces.

        A literal at or beyond the level of a reduced one could be reduced too, so it gets one also.
        """
        node, clause = self.dag.nodes[i], self.dag.clause(i)
        border = self.levels.levels[var(clause[-1])]
        self.ordered.clear()
        for k in range(-node.reduced, node.size):
            level = self.levels.levels[var(clause[k])]
            self.ordered.push_back(pair[int, Lit](level, clause[k]))
            border = min(border, level) if k < 0 else border
        sort(self.ordered.begin(), self.ordered.end())  # so that the conditions share gates
        falsified, previous = cython.declare(cython.int, ONE), 0
        for entry in self.ordered:
            v = var(entry.second)
            if v != previous and entry.first < border:
                false = self.aig.choice(self.phase[v], 2 * v + 1, 2 * v)
                falsified = self.aig.conjunction(falsified, false)
            elif v != previous:
                self.decisions[v].push_back(pair[int, int](falsified, self.phase[v] ^ 1))
            previous = v
        # If half of a merged literal stays, it is a plain literal from here on.
        for k in range(-node.reduced, 0):
            self.reduced_at[clause[k]] = i
        for place in range(node.start, node.start + node.size):
            literal = self.dag.literals[place]
            if self.reduced_at[literal ^ 1] == i and self.phase[var(literal)] > ONE:
                self.phases[place] = ZERO if literal & 1 else ONE
        return 0
