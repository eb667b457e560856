"""Resolution to DQRAT+D^∀pure: Theorem 3 of Chew and Peitl.

Only ATA, Del, UR, DQRAT∃, BPM and D^∀pure are used, so that any checker of the paper's system can
read the result.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython.cimports.dqrat.io.writer import Writer
from cython.cimports.dqrat.kernel.dependencies import cardinality
from cython.cimports.dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS
from cython.cimports.dqrat.kernel.types import var
from cython.cimports.dqrat.resolution.dag import (
    AXIOM,
    DECLARATION,
    DEFINITION,
    REDUCTION,
    RESOLUTION,
    Dag,
)

from dqrat.resolution.iqr import check_iqr, new_checker

if TYPE_CHECKING:
    from cython.cimports.dqrat.translation.theorem3 import LONGEST_LIST

    from dqrat.checking.problem import Problem
    from dqrat.monitor import Monitor
    from dqrat.result import Result


def translate_iqr(problem: Problem, writer: Writer) -> Result:
    """Check an IndExtQURes file, and translate its steps."""
    checker, monitor = new_checker(problem), problem.monitor
    # A pipe is translated as it flows. For a file it pays to wait and learn each clause's last use.
    deleting = problem.proof.source.size is not None and not problem.options.ignore_deletions
    translator = Translator(checker.dag, writer, deleting)
    result = check_iqr(problem, checker, lambda: None if deleting else translator.advance(monitor))
    if result.status != "invalid":
        translator.advance(monitor)
    return result


class Translator:
    """With `deleting`, a clause goes after its last use, so the DAG must be complete."""

    if TYPE_CHECKING:
        position: int

    def __init__(self, dag: Dag, writer: Writer, deleting: bool) -> None:
        self.dag, self.prefix, self.writer, self.deleting = dag, dag.prefix, writer, deleting

    def advance(self, monitor: Monitor) -> None:
        """Translate the nodes that are new since the last call."""
        while self.position < self.dag.nodes.size():
            kind = self.dag.nodes[self.position].kind
            if kind in (REDUCTION, RESOLUTION):
                self.infer(self.position)
            elif kind == DEFINITION:
                self.define(self.position)
            elif kind == DECLARATION:
                self.declare(self.position)
            self.position += 1
            if self.position % 1024 == 0 or self.dag.nodes[self.position - 1].reduced > 64:
                monitor.pulse()

    def infer(self, i: int) -> int:
        """Res is ATA. Red keeps its premise while `u` replaces it, so it works on a copy."""
        node = self.dag.nodes[i]
        in_place = node.kind == REDUCTION and self.is_spent(node.first, i)
        if not in_place:
            self.write(LEMMA, i, node.reduced)
        for left in range(node.reduced, 0, -1):
            self.write(REDUCE, i, left)
        if node.kind == RESOLUTION and node.size > 0:
            if self.is_spent(node.first, i):
                self.write(DELETE, node.first, 0)
            if self.is_spent(node.second, i) and node.second != node.first:
                self.write(DELETE, node.second, 0)
        return 0

    def is_spent(self, premise: int, i: int) -> bool:
        """The formula's clauses are never spent: another node may cite the same one."""
        node = self.dag.nodes[premise]
        return self.deleting and node.last_use == i and node.kind != AXIOM

    def define(self, i: int) -> int:
        """IndExt: declare n with D(a) ∪ D(b), add its clauses by DQRAT∃, then remove α."""
        literals, size = self.dag.clause(i), self.dag.nodes[i].size
        n, a, b = var(literals[0]), var(literals[1]), var(literals[2])
        removed = []
        for literal in literals[3:size]:
            u = var(literal)
            if u in (a, b) or self.prefix.is_inner(a, u) or self.prefix.is_inner(b, u):
                removed.append(self.prefix.name(2 * u))
        self.writer.begin(EXISTENTIAL)
        self.writer.number(self.prefix.name(2 * n))
        if cardinality(self.prefix.dependencies(n)) > LONGEST_LIST:
            self.writer.number(self.prefix.name(2 * a))
            self.writer.number(self.prefix.name(2 * b))
        else:
            self.writer.dependencies(self.prefix, n)
            for name in removed:
                self.writer.number(name)
        self.writer.end()
        for k in range(1, 4):
            self.write(LEMMA, i + k, 0)
        if removed:
            self.writer.write(EXISTENTIAL, [self.prefix.name(2 * n)] + [-name for name in removed])
        return 0

    def declare(self, i: int) -> int:
        v = var(self.dag.clause(i)[0])
        self.writer.begin(UNIVERSALS if self.prefix.is_universal(v) else EXISTENTIAL)
        self.writer.number(self.prefix.name(2 * v))
        self.writer.dependencies(self.prefix, v)
        return self.writer.end()

    def write(self, kind: int, i: int, reduced: int) -> int:
        """A node's clause, after the last so many of its reduced literals."""
        size = reduced + self.dag.nodes[i].size
        return self.writer.clause(kind, self.prefix, self.dag.clause(i) - reduced, size)
