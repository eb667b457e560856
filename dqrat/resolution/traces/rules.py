"""The rules of Q(D)-Res and its extensions by merges (LD-Q) and by universal pivots (QU).

A term is kept as the clause of its negated literals, with the quantifiers' roles swapped, so one
set of rules serves both. A merged literal u* is u and -u together. The annotations that a proof
with both extensions needs are checked in `annotations`.

Qute's terms for a circuit differ: negated, they are the clauses of a refutation of the circuit's
negation. They are checked against that formula, by the rules for clauses.
"""

from typing import TYPE_CHECKING

from cython import address, bint, cast
from cython.cimports.dqrat.formula.levels import Levels
from cython.cimports.dqrat.formula.schemes import Relation
from cython.cimports.dqrat.io.formats.qrp import Trace
from cython.cimports.dqrat.kernel.types import NONE, Lit, var
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.resolution.resolvent import Resolvent
from cython.cimports.dqrat.resolution.traces.cover import Cover
from cython.cimports.dqrat.resolution.traces.reduction import Reducer
from cython.cimports.dqrat.resolution.traces.rules import (
    CHAINS,
    RESOLUTIONS,
    STEPS,
    WORK_PER_PULSE,
    Progress,
)
from cython.cimports.libcpp.algorithm import reverse

from dqrat.errors import InvalidStepError

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded
    from dqrat.runtime.monitor import Monitor

__all__ = ["CHAINS", "RESOLUTIONS", "STEPS", "TraceChecker"]


class TraceChecker:
    """Checks the steps that a trace's goal needs. A wrong step raises `InvalidStepError`.

    `recording` says how much goes into the DAG; the choices are in `rules.pxd`.
    """

    position: int
    axioms: int
    resolutions: int
    reductions: int
    merges: int
    qu_pivots: int

    def __init__(
        self,
        trace: Trace,
        formula: Loaded,
        scheme: str,
        terms: bool,
        monitor: Monitor,
        recording: int,
    ) -> None:
        self.formula, self.prefix, self.store = formula, formula.prefix, formula.store
        self.trace, self.terms = trace, terms
        self.dual = terms and not formula.is_negation
        self.monitor, self.recording = monitor, recording
        self.relation = Relation(formula, scheme, monitor, recording != STEPS)
        self.levels, self.dag, self.resolvent = Levels(self.prefix), Dag(self.prefix), Resolvent()
        self.reducer = Reducer(self.resolvent, self.levels, self.relation, self.dual)
        if self.dual:
            self.cover = Cover(self.store)
        self.last_premise.resize(2 * self.prefix.variables.size())

    def run(self) -> bool:
        """Check the steps. Returns whether the goal is the empty clause or term."""
        goal = self.position = self.trace.goal
        if self.terms and not self.levels.is_qbf:
            raise InvalidStepError("term resolution is unsound here: the formula is no QBF")
        self.mark_cone()
        self.monitor.begin("steps", self.nodes.size(), " steps")
        for i in range(self.nodes.size()):
            if self.nodes[i] == Progress.UNCHECKED:
                self.position = i
                self.nodes[i] = self.check()
                self.dag_steps.resize(self.dag.nodes.size(), i)
        self.dag.goals.push_back(self.nodes[goal])
        return self.trace.steps[goal].size == 0

    def needed(self) -> list[int]:
        """The positions of the steps that the goal needs."""
        return [i for i in range(self.nodes.size()) if self.nodes[i] != Progress.UNNEEDED]

    def position_of(self, node: int) -> int:
        return self.dag_steps.at(node)

    def step(self, position: int) -> tuple[int, list[int], list[int], int]:
        """A step's id, its literals, the ids of its premises, and its line."""
        step = self.trace.steps.at(position)
        numbers = [self.trace.numbers[step.start + k] for k in range(step.size + step.premises)]
        return step.id, numbers[: step.size], numbers[step.size :], step.line

    def literals_of(self, id: int, before: int) -> list[int] | None:
        """The literals of the step with this id, if it comes before a position."""
        position = self.trace.find(id, before)
        return None if position < 0 else self.step(position)[1]

    def mark_cone(self) -> int:
        self.nodes.assign(self.position + 1, Progress.UNNEEDED)
        self.nodes[self.position] = Progress.UNCHECKED
        for i in range(self.nodes.size() - 1, -1, -1):
            if self.nodes[i] == Progress.UNCHECKED:
                step = self.trace.steps[i]
                self.count_work(step.premises)
                for k in range(step.premises):
                    place = self.trace.find(self.trace.numbers[step.start + step.size + k], i)
                    if place >= 0:
                        self.nodes[place] = Progress.UNCHECKED
        return 0

    def check(self) -> int:
        step = self.trace.steps[self.position]
        numbers = self.trace.numbers.data() + step.start
        self.count_work(step.size)
        if self.trace.is_qute and step.is_term != self.terms:
            raise InvalidStepError("a proof has clauses or terms, and this step is the other kind")
        self.store.clear_stage()
        for name in numbers[: step.size]:
            literal = self.prefix.literal(name)
            if literal == NONE:
                raise InvalidStepError(f"variable {abs(name)} is not in the formula")
            self.store.stage(literal ^ self.terms)
        self.premises.clear()
        # If every clause is a tautology, DepQBF writes a single term whose premise does not exist.
        for premise in numbers[step.size : step.size + step.premises]:
            place = self.trace.find(premise, self.position)
            if place >= 0:
                self.premises.push_back(self.nodes[place])
            elif not (self.terms and self.trace.steps.size() == 1):
                raise InvalidStepError(f"no earlier step has the id {premise}")
        return self.axiom() if self.premises.empty() else self.chain()

    def axiom(self) -> int:
        if self.store.staged_clashes:
            raise InvalidStepError("Ax: it has a variable in both signs")
        if not self.dual and self.store.find().ref == NONE:
            if self.terms:
                raise InvalidStepError(
                    "Ax: the term's negation is no clause of the negated circuit"
                )
            raise InvalidStepError("Ax: the clause is not in the formula")
        ref = self.cover.unsatisfied() if self.dual else NONE
        if ref != NONE:
            spelled = self.formula.symbols.spell(self.store.names(ref, self.prefix))
            raise InvalidStepError(f"Ax: the term does not satisfy the clause ({spelled})")
        self.axioms += 1
        return self.dag.add(NodeKind.AXIOM, address(self.store.staged))

    def chain(self) -> int:
        """Resolve the premises from left to right, with reductions between and at the end."""
        last, node = self.premises.size() - 1, self.premises[0]
        resolvent, reduced = address(self.resolvent.literals), address(self.reduced)
        first_reduction = 0 if self.trace.is_qute else 1  # Qute also reduces the first premise
        following = cast(bint, first_reduction < last)
        for position in range(last + 1 if following else 0):
            premise = self.premises[position]
            for literal in self.dag.clause(premise)[: self.dag.nodes[premise].size]:
                self.last_premise[literal] = position
        self.resolvent.clear(self.prefix.variables.size())
        self.reducer.start_chain()
        for position in range(last + 1):
            premise, pivot = self.premises[position], 0
            if position > 0:
                pivot = self.choose_pivot(premise)
                self.check_merges(pivot, premise)
                self.resolvent.remove(pivot)
                self.resolutions += 1
            self.take_in(premise, pivot, following)
            reduced.clear()
            if position == last:
                self.reduce_to_staged()
            elif position >= first_reduction:
                self.reduce_between(position)
            if self.recording != STEPS:
                node = self.record(node, position, pivot)
        for literal in self.store.staged:
            if not self.resolvent.has(literal):
                raise InvalidStepError(f"{self.symbol(literal)} does not follow from the premises")
        return node if self.recording != STEPS else self.dag.add(NodeKind.RESOLUTION, resolvent)

    def record(self, node: int, position: int, pivot: Lit) -> int:
        """Put the resolvent into the DAG, if `recording` asks for it. Returns the latest node."""
        resolvent, reduced = address(self.resolvent.literals), address(self.reduced)
        last, premise = self.premises.size() - 1, self.premises[position]
        if position == 0:
            if last > 0 and reduced.empty():
                return node
            return self.dag.add(NodeKind.REDUCTION, resolvent, reduced, node)
        self.links.push_back(premise)
        if self.recording == CHAINS and position < last and reduced.empty():
            return node
        self.count_work(resolvent.size())
        if self.links.size() == 1:
            node = self.dag.add(NodeKind.RESOLUTION, resolvent, reduced, node, premise, pivot)
        else:
            reverse(self.links.begin(), self.links.end())  # the order in which they propagate
            self.links.push_back(node)
            node = self.dag.add_chain(resolvent, address(self.links), reduced)
        self.links.clear()
        return node

    def choose_pivot(self, node: int) -> Lit:
        """Res: the one existential that clashes, or failing that the leftmost universal."""
        pivot = 0
        for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
            if not self.resolvent.has(literal ^ 1):
                continue
            if pivot == NONE:
                pivot = literal ^ 1
            elif not self.reducer.is_reducible_kind(var(literal)):
                if not self.reducer.is_reducible_kind(var(pivot)):
                    one, other = self.variable(pivot), self.variable(literal)
                    raise InvalidStepError(f"Res: both {one} and {other} clash; only one may")
                pivot = literal ^ 1
            elif self.reducer.is_reducible_kind(var(pivot)) and (
                self.levels.levels[var(literal)] < self.levels.levels[var(pivot)]
            ):
                pivot = literal ^ 1
        if pivot == NONE:
            raise InvalidStepError("Res: no variable clashes between the premises")
        self.qu_pivots += self.reducer.is_reducible_kind(var(pivot))
        return pivot

    def check_merges(self, pivot: Lit, node: int) -> int:
        """Every other variable that clashes is merged, and the pivot must not depend on it."""
        x = var(pivot)
        for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
            if literal == pivot or (literal == pivot ^ 1 and self.resolvent.has(literal)):
                raise InvalidStepError(f"Res: the pivot {self.variable(pivot)} is a merged literal")
            if literal == pivot ^ 1 or not self.resolvent.has(literal ^ 1):
                continue
            u = var(literal)
            if not self.levels.is_qbf:
                why = "merging is unsound for a DQBF that is no QBF"
            elif (
                self.reducer.is_reducible_kind(x) and self.levels.levels[x] >= self.levels.levels[u]
            ):
                why = "the pivot is not to its left"
            elif self.reducer.blocks(x, u):
                why = "the pivot depends on it"
            else:
                self.merges += 1
                continue
            merged, name = self.variable(literal), self.variable(pivot)
            raise InvalidStepError(f"Res: {merged} cannot be merged on the pivot {name}: {why}")
        return 0

    def take_in(self, node: int, pivot: Lit, following: bool) -> int:
        """Add a premise's literals to the resolvent, but for the pivot's negation."""
        for literal in self.dag.clause(node)[: self.dag.nodes[node].size]:
            if literal != pivot ^ 1 and self.resolvent.add(literal) and following:
                self.reducer.follow(literal)
        return self.count_work(self.dag.nodes[node].size)

    def reduce_between(self, position: int) -> int:
        """Red inside a chain: drop each literal that may be reduced.

        A literal of the stated clause stays, unless a later premise brings it back.
        """
        self.reducer.find_free()
        for literal in self.reducer.free:
            if not self.store.is_staged[literal] or self.last_premise[literal] > position:
                self.reduced.push_back(literal)
        return self.drop_reduced()

    def reduce_to_staged(self) -> int:
        """Red at the end: drop what the step does not state."""
        rightmost = self.reducer.rightmost()
        for literal in self.resolvent.literals:
            if self.store.is_staged[literal]:
                continue
            if not self.reducer.is_reducible_kind(var(literal)):
                raise InvalidStepError(f"{self.symbol(literal)} is dropped, but is no pivot")
            blocker = self.reducer.blocker(literal, rightmost)
            if blocker != NONE:
                name, other = self.symbol(literal), self.symbol(blocker)
                raise InvalidStepError(f"Red: {name} cannot be reduced: {other} depends on it")
            self.reduced.push_back(literal)
            self.count_work(0)
        return self.drop_reduced()

    def drop_reduced(self) -> int:
        kept = 0
        for literal in self.reduced:
            if self.resolvent.has(literal):  # a literal that left and came back is listed twice
                self.resolvent.remove(literal)
                self.reduced[kept] = literal
                kept += 1
        self.reduced.resize(kept)
        self.reductions += kept > 0
        return 0

    def count_work(self, literals: int) -> int:
        """Count work, and check the time limit and Ctrl-C after every WORK_PER_PULSE literals."""
        self.work += 1 + literals
        if self.work + self.reducer.cost > WORK_PER_PULSE:
            self.work = self.reducer.cost = 0
            self.monitor.pulse(self.position)
        return 0

    def symbol(self, literal: Lit) -> int | str:
        """A literal as the trace has it."""
        return self.formula.symbols.of(self.prefix.name(literal ^ self.terms))

    def variable(self, literal: Lit) -> int | str:
        return self.formula.symbols.of(abs(self.prefix.name(literal)))

    def forbids_reduction(self, v: int, reduced: int) -> bool:
        """Whether a merge on the pivot v forbids reducing `reduced`. Both are variable names."""
        return v == reduced or self.reducer.blocks(self.prefix.find(v), self.prefix.find(reduced))
