"""Write a DAG as IndExtQURes: only what its goals need, each clause deleted after its last use."""

from typing import TYPE_CHECKING

import cython
from cython import address, declare, pointer
from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.kinds import (
    CHAIN_LINE,
    DELETE,
    EXTENSION_LINE,
    LEMMA,
    SKOLEM_LINE,
)
from cython.cimports.dqrat.kernel.types import Lit, Var, var
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.resolution.resolvent import Resolvent
from cython.cimports.dqrat.translation.to_iqr.writing import DELETIONS_PER_LINE, NOT_KNOWN, UNUSED
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.vector import vector

from dqrat.errors import Error

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor


class IqrWriter:
    """With `plain`, a chain is written as resolutions, so it must be exact: see `restating`.

    A DAG that is still growing can be written in parts. Call `start_part`, then `keep` for each
    node and `keep_variable` for each variable that later nodes may use, and then `write_part`.
    Short parts are wasteful, since each derives all live lemmas, even those never used later.
    """

    writer: Writer
    plain: bool
    deleting: bool
    axioms: int
    last_id: int

    def __init__(
        self, writer: Writer, plain: bool, deleting: bool, monitor: Monitor, min_part_words: int = 0
    ) -> None:
        self.writer, self.monitor, self.resolvent = writer, monitor, Resolvent()
        self.plain, self.deleting = plain, deleting and not plain
        self.min_part_words = min_part_words

    def write(self, dag: Dag) -> None:
        """Write all that is left of a finished DAG."""
        self.monitor.begin("writing", len(dag), " steps")
        self.start_part(dag)
        for goal in self.dag.goals:
            self.last_use[goal] = goal
        self.write_needed(True)

    def follow(self, dag: Dag) -> int:
        """Go on with this DAG. If another was given up before it, that one's lines stay unused."""
        if self.dag is None and self.last_id == 0:
            if self.plain and dag.proves_truth:
                raise Error("the paper's rules only refute, and this formula is true: use --to iqr")
            self.writer.line("p iqr true" if dag.proves_truth else "p iqr")
        if dag is not self.dag:
            self.dag, self.prefix, self.written, self.axioms = dag, dag.prefix, 0, 0
            self.ids.clear()
            self.last_use.clear()
        self.ids.resize(dag.nodes.size())
        self.last_use.resize(dag.nodes.size(), NOT_KNOWN)
        return 0

    def write_chain(
        self, dag: Dag, clause: pointer[vector[Lit]], premises: pointer[vector[int]]
    ) -> int:
        """Write a chain at once, after all nodes so far. Returns a node for its clause."""
        self.follow(dag)
        for i in range(self.written, dag.nodes.size()):
            self.write_node(i)
        self.begin_line(CHAIN_LINE, clause.data(), clause.size())
        self.line.resize(premises.size())
        line, ids = self.line.data(), self.ids.data()
        for k in range(premises.size()):
            line[k] = ids[premises[0][k]]
        self.writer.numbers(line, premises.size())
        self.writer.end()
        self.ids.push_back(self.last_id)
        self.written = self.ids.size()
        return dag.add(NodeKind.WRITTEN, clause)

    def start_part(self, dag: Dag) -> int:
        self.follow(dag)
        self.last_use.assign(dag.nodes.size(), UNUSED)
        self.is_kept_variable.assign(self.prefix.variables.size(), False)
        self.kept.clear()
        return 0

    def keep(self, node: int) -> int:
        """Returns the node's number after `write_part`. A negative one stands for no node."""
        if node < 0:
            return node
        if self.last_use[node] == UNUSED:
            self.last_use[node] = self.dag.nodes.size() + self.kept.size()
            self.kept.push_back(node)
            for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
                self.keep_variable(var(literal))
        return self.last_use[node] - self.dag.nodes.size()

    def keep_variable(self, v: Var) -> None:
        self.is_kept_variable[v] = True

    def write_part(self) -> int:
        """Write what the kept nodes and variables need, and leave only those nodes in the DAG."""
        self.write_needed(False)
        ids = declare(vector[cython.int])
        for node in self.kept:
            ids.push_back(self.ids[node])
        self.ids.swap(ids)
        self.last_use.clear()
        self.written = self.kept.size()
        return self.dag.retain(address(self.kept))

    def write_deletions(self) -> int:
        self.writer.begin(DELETE)
        self.writer.numbers(self.spent.data(), self.spent.size())
        self.spent.clear()
        return self.writer.end()

    def write_needed(self, shows_progress: bool) -> int:
        self.mark_needed()
        for i in range(self.dag.nodes.size()):
            if self.spent.size() >= DELETIONS_PER_LINE and self.last_use[i] != UNUSED:
                self.write_deletions()
            if i < self.written:
                self.release(i, UNUSED)
            elif self.last_use[i] != UNUSED:
                self.write_node(i)
            if shows_progress and i % 4096 == 0:
                self.monitor.pulse(i)
        return 0

    def mark_needed(self) -> int:
        """Extend `last_use` to the needed nodes' premises, and to their variables' definitions."""
        is_mentioned = declare(vector[cython.char], self.is_kept_variable)
        for i in range(self.dag.nodes.size() - 1, self.written - 1, -1):
            node, literals = self.dag.nodes[i], self.dag.clause(i)
            if node.kind in (NodeKind.DEFINITION, NodeKind.SKOLEM, NodeKind.DECLARATION):
                v = var(literals[0])
                if is_mentioned[v] or self.prefix.is_universal(v):
                    self.last_use[i] = i
            if self.last_use[i] == UNUSED:
                continue
            for literal in literals[: node.size]:
                is_mentioned[var(literal)] = True
            for k in range(self.dag.premise_count(i)):
                premise = self.dag.premise(i, k)
                if self.last_use[premise] in (UNUSED, premise):
                    self.last_use[premise] = i
            if i % 4096 == 0:
                self.monitor.check()
        return 0

    def write_node(self, i: int) -> int:
        node = self.dag.nodes[i]
        if node.kind == NodeKind.EXTENSION:  # its line was written with the definition
            return 0
        self.axioms += node.kind == NodeKind.AXIOM
        if node.kind in (NodeKind.DEFINITION, NodeKind.DECLARATION):
            self.last_name = max(self.last_name, self.prefix.name(self.dag.clause(i)[0]))
        if node.kind == NodeKind.DEFINITION:
            return self.write_definition(i, EXTENSION_LINE, 3)
        if node.kind == NodeKind.SKOLEM:
            return self.write_definition(i, SKOLEM_LINE, 2)
        if node.kind == NodeKind.DECLARATION:
            v = var(self.dag.clause(i)[0])
            return self.writer.declaration(self.prefix, v)
        if node.kind == NodeKind.CHAIN and self.plain:
            return self.spell_out(i)
        self.begin_line(
            CHAIN_LINE if node.kind == NodeKind.CHAIN else LEMMA, self.dag.clause(i), node.size
        )
        self.ids[i] = self.last_id
        for k in range(self.dag.premise_count(i)):
            self.writer.number(self.ids[self.dag.premise(i, k)])
        for k in range(self.dag.premise_count(i)):
            self.release(self.dag.premise(i, k), i)
        self.release(i, i)
        return self.writer.end()

    def write_definition(self, i: int, kind: int, clauses: int) -> int:
        self.writer.begin(kind)
        self.writer.number(self.last_id + 1)
        for literal in self.dag.clause(i)[: self.dag.nodes[i].size]:
            self.writer.number(self.prefix.name(literal))
        for node in range(i + 1, i + 1 + clauses):
            self.ids[node] = self.next_id()
            self.release(node, UNUSED)
        return self.writer.end()

    def spell_out(self, i: int) -> int:
        """Resolve the chain's last premise with the others, from the back."""
        last = self.dag.premise_count(i) - 1
        self.resolvent.clear(self.prefix.variables.size())
        for k in range(last, -1, -1):
            premise = self.dag.premise(i, k)
            for literal in self.dag.clause(premise)[: self.dag.nodes[premise].size]:
                if self.resolvent.has(literal ^ 1):
                    self.resolvent.remove(literal ^ 1)
                else:
                    self.resolvent.add(literal)
            if k == last:
                self.ids[i] = self.ids[premise]
                continue
            self.begin_line(LEMMA, self.resolvent.literals.data(), self.resolvent.literals.size())
            self.writer.number(self.ids[i])
            self.writer.number(self.ids[premise])
            self.writer.end()
            self.ids[i] = self.last_id
        return 0

    def begin_line(self, kind: int, literals: pointer[Lit], size: int) -> int:
        self.writer.begin(kind)
        self.writer.number(self.next_id())
        for literal in literals[:size]:
            self.writer.number(self.prefix.name(literal))
        return self.writer.number(0)

    def next_id(self) -> int:
        if self.last_id >= INT_MAX - 1:
            raise Error("the translation has more than 2^31 clauses, which is the limit for ids")
        self.last_id += 1
        return self.last_id

    def release(self, node: int, user: int) -> int:
        """Have a clause deleted if this was its last use."""
        if self.deleting and self.last_use[node] == user and self.ids[node] > 0:
            self.spent.push_back(self.ids[node])
            self.ids[node] = 0  # so that a premise that is cited twice is deleted once
        return 0
