"""The rules of Q(D)-Res and its extensions by merges (LD-Q) and by universal pivots (QU).

A term is kept as the clause of its negated literals, with the quantifiers' roles swapped, so one
set of rules serves both. A merged literal u* is u and -u together. The annotations that a proof
with both extensions needs are checked in `merges`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address
from cython.cimports.dqrat.io.qrp import Trace
from cython.cimports.dqrat.kernel.types import NONE, TAUTOLOGY, Lit, Var, clause_at, var
from cython.cimports.dqrat.resolution.dag import AXIOM, REDUCTION, RESOLUTION, Dag
from cython.cimports.dqrat.resolution.levels import Levels
from cython.cimports.dqrat.schemes import Relation

from dqrat.errors import InvalidStepError
from dqrat.result import spell

if TYPE_CHECKING:
    from cython.cimports.libcpp.vector import vector

    from dqrat.kernel.steps import Kernel
    from dqrat.monitor import Monitor


class TraceChecker:
    """It checks what the last step needs. A wrong step raises `InvalidStepError`; see `line`."""

    if TYPE_CHECKING:
        line: int
        axioms: int
        resolutions: int
        reductions: int
        merges: int
        qu_pivots: int
        nodes: vector[int]  # by step: its node; until then 0 if it is needed, else -1
        premises: vector[int]  # the nodes of the current step's
        comes_again: vector[int]  # by literal: the last of those premises to have it
        dag_steps: vector[int]  # by node
        reduced: vector[Lit]

    def __init__(self, trace: Trace, kernel: Kernel, scheme: str, terms: bool) -> None:
        self.trace, self.prefix, self.store, self.terms = trace, kernel.prefix, kernel.store, terms
        self.relation, self.levels = Relation(kernel, scheme), Levels(self.prefix)
        self.dag = Dag(self.prefix)
        self.comes_again.resize(2 * self.prefix.variables.size())

    def run(self, monitor: Monitor) -> bool:
        """Returns whether the last step is empty."""
        self.line = self.trace.steps.back().line
        if self.terms and not self.levels.is_qbf:
            raise InvalidStepError("term resolution is unsound here: the formula is no QBF")
        self.mark_cone()
        monitor.stage("steps", self.nodes.size(), " steps")
        for i in range(self.nodes.size()):
            if self.nodes[i] == 0:
                self.nodes[i] = self.check(i)
                self.dag_steps.resize(self.dag.nodes.size(), i)
                if (self.axioms + self.resolutions + self.reductions) % 64 == 0:
                    monitor.pulse(i)
        return self.trace.steps.back().size == 0

    def line_of(self, node: int) -> int:
        return self.trace.steps[self.dag_steps.at(node)].line

    def mark_cone(self) -> int:
        self.nodes.assign(self.trace.steps.size(), -1)
        self.nodes[self.nodes.size() - 1] = 0
        for i in range(self.nodes.size() - 1, -1, -1):
            if self.nodes[i] == 0:
                step = self.trace.steps[i]
                for k in range(step.premises):
                    place = self.trace.find(self.trace.numbers[step.start + step.size + k], i)
                    if place >= 0:
                        self.nodes[place] = 0
        return 0

    def check(self, i: int) -> int:
        step = self.trace.steps[i]
        numbers, self.line = self.trace.numbers.data() + step.start, step.line
        if self.trace.is_qute and step.is_term != self.terms:
            raise InvalidStepError("a proof has clauses or terms, and this step is the other kind")
        self.store.clear_stage()
        for name in numbers[: step.size]:
            literal = self.prefix.literal(name)
            if literal == NONE:
                raise InvalidStepError(f"variable {abs(name)} is not in the formula")
            self.store.stage(literal ^ self.terms)
        self.premises.clear()
        for premise in numbers[step.size : step.size + step.premises]:
            place = self.trace.find(premise, i)
            if place >= 0:
                self.premises.push_back(self.nodes[place])
            elif not (self.terms and self.trace.steps.size() == 1):  # DepQBF, on tautologies alone
                raise InvalidStepError(f"no earlier step has the id {premise}")
        return self.axiom() if self.premises.empty() else self.chain()

    def axiom(self) -> int:
        if self.store.staged_clashes:
            raise InvalidStepError("Ax: it has a variable in both signs")
        if not self.terms and self.store.find().ref == NONE:
            raise InvalidStepError("Ax: the clause is not in the formula")
        ref = self.store.after(NONE) if self.terms else NONE
        while ref != NONE:
            clause = clause_at(self.store.arena, ref)
            for literal in clause.literals[: clause.size]:
                if self.store.is_staged[literal ^ 1] or clause.flags & TAUTOLOGY:
                    break
            else:
                names = [self.prefix.name(clause.literals[k]) for k in range(clause.size)]
                raise InvalidStepError(f"Ax: the term does not satisfy the clause ({spell(names)})")
            ref = self.store.after(ref)
        self.axioms += 1
        return self.dag.add(AXIOM, address(self.store.staged))

    def chain(self) -> int:
        """Resolve the premises from left to right, with reductions between and at the end."""
        count, node = self.premises.size(), self.premises[0]
        resolvent, reduced = address(self.dag.resolvent), address(self.reduced)
        for position in range(count):
            premise = self.premises[position]
            for literal in self.dag.clause(premise)[: self.dag.nodes[premise].size]:
                self.comes_again[literal] = position
        self.dag.load(node)
        if count == 1 or self.trace.is_qute:
            self.reduce(0, count == 1)
            if count == 1 or not reduced.empty():
                node = self.dag.add(REDUCTION, resolvent, reduced, node)
        for position in range(1, count):
            premise = self.premises[position]
            pivot = self.choose_pivot(premise)
            self.check_merges(pivot, premise)
            self.dag.resolve(pivot, premise)
            self.resolutions += 1
            self.reduce(position, position == count - 1)
            node = self.dag.add(RESOLUTION, resolvent, reduced, node, premise, pivot)
        for literal in self.store.staged:
            if not self.dag.in_resolvent[literal]:
                raise InvalidStepError(f"{self.name(literal)} does not follow from the premises")
        return node

    def choose_pivot(self, node: int) -> Lit:
        """Res: the one existential that clashes, or failing that the leftmost universal."""
        pivot = 0
        for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
            if not self.dag.in_resolvent[literal ^ 1]:
                continue
            if pivot == NONE:
                pivot = literal ^ 1
            elif not self.is_reducible_kind(var(literal)):
                if not self.is_reducible_kind(var(pivot)):
                    one, other = abs(self.name(pivot)), abs(self.name(literal))
                    raise InvalidStepError(f"Res: both {one} and {other} clash; only one may")
                pivot = literal ^ 1
            elif self.is_reducible_kind(var(pivot)) and (
                self.levels.levels[var(literal)] < self.levels.levels[var(pivot)]
            ):
                pivot = literal ^ 1
        if pivot == NONE:
            raise InvalidStepError("Res: no variable clashes between the premises")
        self.qu_pivots += self.is_reducible_kind(var(pivot))
        return pivot

    def check_merges(self, pivot: Lit, node: int) -> int:
        """Every other variable that clashes is merged, and the pivot must not depend on it."""
        x = var(pivot)
        for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
            if literal == pivot or (literal == pivot ^ 1 and self.dag.in_resolvent[literal]):
                raise InvalidStepError(
                    f"Res: the pivot {abs(self.name(pivot))} is a merged literal"
                )
            if literal == pivot ^ 1 or not self.dag.in_resolvent[literal ^ 1]:
                continue
            u = var(literal)
            if not self.levels.is_qbf:
                why = "merging is unsound for a DQBF that is no QBF"
            elif self.is_reducible_kind(x) and self.levels.levels[x] >= self.levels.levels[u]:
                why = "the pivot is not to its left"
            elif self.blocks(x, u):
                why = "the pivot depends on it"
            else:
                self.merges += 1
                continue
            merged, name = abs(self.name(literal)), abs(self.name(pivot))
            raise InvalidStepError(f"Res: {merged} cannot be merged on the pivot {name}: {why}")
        return 0

    def reduce(self, position: int, last: bool) -> int:
        """Red. At the end, drop what the step does not state. Before, drop all that may go."""
        self.reduced.clear()
        kept = 0
        for literal in self.dag.resolvent:
            if self.store.is_staged[literal] and self.comes_again[literal] <= position:
                continue
            if not self.is_reducible_kind(var(literal)):
                if last:
                    raise InvalidStepError(f"{self.name(literal)} is dropped, but is no pivot")
                continue
            blocker = self.blocker(var(literal))
            if blocker == NONE:
                self.reduced.push_back(literal)
            elif last:
                name, other = self.name(literal), self.name(blocker)
                raise InvalidStepError(f"Red: {name} cannot be reduced: {other} depends on it")
        if self.reduced.empty():
            return 0
        self.reductions += 1
        for literal in self.reduced:
            self.dag.in_resolvent[literal] = False
        for literal in self.dag.resolvent:
            self.dag.resolvent[kept] = literal
            kept += self.dag.in_resolvent[literal]
        self.dag.resolvent.resize(kept)
        return 0

    def is_reducible_kind(self, v: Var) -> bool:
        return self.prefix.is_universal(v) != self.terms

    def blocks(self, v: Var, reduced: Var) -> bool:
        if self.terms:
            return self.prefix.is_universal(v) and not self.prefix.is_inner(reduced, v)
        return self.relation.depends(v, reduced)

    def blocker(self, reduced: Var) -> Lit:
        for literal in self.dag.resolvent:
            if self.blocks(var(literal), reduced):
                return literal
        return NONE

    def name(self, literal: Lit) -> int:
        """A literal as the trace has it."""
        return self.prefix.name(literal ^ self.terms)

    def stands_in_way(self, v: int, reduced: int) -> bool:
        """Whether a merged literal with the pivot v keeps a variable from reduction; by names."""
        return v == reduced or self.blocks(self.prefix.find(v), self.prefix.find(reduced))
