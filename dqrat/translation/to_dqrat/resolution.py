"""Translate resolution proofs to DQRAT+D^∀pure (source: Chew and Peitl, Theorem 3).

Only ATA, Del, UR, DQRAT∃, BPM and D^∀pure are used, so that any checker of the paper's system can
read the verdict.
"""

from typing import TYPE_CHECKING

from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE
from cython.cimports.dqrat.kernel.types import var
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.translation.to_dqrat.resolution import LONGEST_LIST

from dqrat.resolution.iqr.driver import check_iqr, new_checker

if TYPE_CHECKING:
    from dqrat.checking.inputs import Inputs
    from dqrat.result import Verdict
    from dqrat.runtime.monitor import Monitor


def translate_iqr(inputs: Inputs, writer: Writer, deleting: bool) -> Verdict:
    checker, monitor = new_checker(inputs, recording=True), inputs.monitor
    # Translate a pipe buffer by buffer. Read a file in full first, to learn each clause's last use.
    waiting = deleting and inputs.proof.source.size is not None
    translator = Translator(checker.dag, writer, deleting, waiting)
    verdict = check_iqr(inputs, checker, lambda: None if waiting else translator.advance(monitor))
    if verdict.status != "invalid":
        translator.advance(monitor)
    return verdict


class Translator:
    """Writes a DAG as DQRAT. With `deleting`, `d` lines are translated. If the DAG is also
    `complete`, a derived clause is deleted right after its last use.
    """

    def __init__(self, dag: Dag, writer: Writer, deleting: bool, complete: bool = True) -> None:
        self.dag, self.prefix, self.writer = dag, dag.prefix, writer
        self.deleting, self.complete = deleting, complete

    def advance(self, monitor: Monitor) -> None:
        """Translate the nodes that are new since the last call."""
        self.is_deleted.resize(self.dag.nodes.size())
        while self.position < self.dag.nodes.size():
            node = self.dag.nodes[self.position]
            if node.kind in (NodeKind.REDUCTION, NodeKind.RESOLUTION, NodeKind.CHAIN):
                self.infer(self.position)
            elif node.kind == NodeKind.DEFINITION:
                self.define(self.position)
            elif node.kind == NodeKind.DECLARATION:
                self.writer.declaration(self.prefix, var(self.dag.clause(self.position)[0]))
            elif node.kind == NodeKind.DELETION and self.may_delete(node.first):
                self.delete(node.first)
            self.position += 1
            if self.position % 1024 == 0 or node.reduced > 64:
                monitor.pulse()

    def infer(self, i: int) -> int:
        """Write Res or a chain as ATA. A `u` step consumes its clause, so Red may add a copy."""
        node = self.dag.nodes[i]
        if node.kind == NodeKind.REDUCTION and self.is_spent(node.first, i):
            self.is_deleted[node.first] = True
        else:
            self.write(LEMMA, i, node.reduced)
        for left in range(node.reduced, 0, -1):
            self.write(REDUCE, i, left)
        for k in range(self.dag.premise_count(i) if node.size > 0 else 0):
            if self.is_spent(self.dag.premise(i, k), i):
                self.delete(self.dag.premise(i, k))
        return 0

    def may_delete(self, node: int) -> bool:
        """The formula's clauses stay, since another Ax line may cite the same one."""
        return (
            self.deleting
            and not self.is_deleted[node]
            and self.dag.nodes[node].kind != NodeKind.AXIOM
        )

    def is_spent(self, premise: int, i: int) -> bool:
        return self.complete and self.dag.nodes[premise].last_use == i and self.may_delete(premise)

    def delete(self, node: int) -> int:
        self.is_deleted[node] = True
        return self.write(DELETE, node, 0)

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
        if self.prefix.sets.size(self.prefix.dependencies(n)) > LONGEST_LIST:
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

    def write(self, kind: int, i: int, reduced: int) -> int:
        """Write a step: the last `reduced` of node i's reduced literals, and then its clause."""
        size = reduced + self.dag.nodes[i].size
        return self.writer.clause(kind, self.prefix, self.dag.clause(i) - reduced, size)
