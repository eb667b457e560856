"""A FERAT proof to DQRAT.

Nothing here is trusted, since a kernel judges the translation. The tests on the expansion are there
to name a fault in the file's own terms, and at its line.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, NoReturn

from dqrat.checking.made import Step
from dqrat.checking.problem import Problem
from dqrat.checking.state import dependency_sets, live_clauses
from dqrat.errors import RejectedError, printable
from dqrat.io.ferat import Claims, Copies
from dqrat.kernel.kinds import DELETE, LEMMA
from dqrat.result import Result, counted, spell
from dqrat.translation.expansion import Assignment, copy_steps, definition, group_steps


class Copy(NamedTuple):
    original: int
    guard: Assignment  # to the original's dependencies
    line: int


class ClaimedExpansion:
    """The copies and instances of a FERAT proof. A wrong one raises `RejectedError`."""

    def __init__(self, problem: Problem, claims: Claims) -> None:
        self.problem, self.monitor = problem, problem.monitor
        self.monitor.stage("expansion", None, "")
        self.clauses = numbered_clauses(problem)
        self.dependencies = dependency_sets(problem.formula.kernel, self.monitor)
        self.occurring = {abs(k) for clause in self.monitor.each(self.clauses) for k in clause}
        self.copies: dict[int, Copy] = {}
        self.unions: dict[frozenset[Assignment], Assignment] = {}
        self.groups: dict[Assignment, list[tuple[list[int], list[int]]]] = defaultdict(list)
        self.fresh = problem.formula.fresh_names()
        self.names: dict[int, int] = defaultdict(self.fresh.__next__)  # of the file's variables
        for claim in claims.copies:
            self.monitor.pulse()
            self.add_copies(claim)
        origins, instances = claims.origins, claims.instances
        if len(origins) != len(instances):
            _, line = (origins[len(instances) :] or instances[len(origins) :])[0]
            counts = f"{counted(len(origins), 'origin')} for {counted(len(instances), 'instance')}"
            self.refuse(line, f"each instance needs one origin, but the file has {counts}")
        for origin, instance in self.monitor.each(zip(origins, instances, strict=True)):
            self.add_instance(*origin, *instance)

    def refuse(self, line: int, *why: str, **evidence: object) -> NoReturn:
        title = f"{printable(self.problem.head.name)}: line {line} is invalid"
        message = "\n  ".join([title, *why])
        result = Result(status="invalid", line=line, message=message, evidence=evidence or None)
        raise RejectedError(self.problem.conclude(result))

    def show(self, line: int, what: str) -> None:
        if self.problem.options.on_step is not None:
            self.problem.options.on_step(f"line {line}: {what}")

    def add_copies(self, claim: Copies) -> None:
        copies, originals, literals, line = claim
        if len(copies) != len(originals):
            counts = f"{len(copies)} and {len(originals)}"
            self.refuse(line, f"the copies and the originals differ in number: {counts}")
        assignment = set(literals)
        for k in literals:
            if self.problem.formula.kernel.prefix.quantifier(abs(k)) != "a":
                self.refuse(line, f"the assignment has {k}, which is no universal of the formula")
            if -k in assignment:
                self.refuse(line, f"the assignment has both {k} and {-k}")
        guards: dict[frozenset[int], Assignment] = {}
        for copy, x in self.monitor.each(zip(copies, originals, strict=True)):
            if copy < 0:
                self.refuse(line, f"the copy {copy} is negative")
            if x not in self.dependencies:
                self.refuse(line, f"the original {x} is no existential of the formula")
            seen = self.dependencies[x]
            if seen not in guards:
                for u in sorted(seen):
                    if u in self.occurring and u not in assignment and -u not in assignment:
                        self.refuse(line, f"the assignment lacks {u}, on which {x} depends")
                guards[seen] = frozenset(u if u in assignment else -u for u in seen)
            known = self.copies.setdefault(copy, Copy(x, guards[seen], line))
            if known[:2] != (x, guards[seen]):
                self.refuse(line, f"{copy} is already another copy, by line {known.line}")
        self.show(
            line, f"x {spell(copies)}: copies of {spell(originals)} under ({spell(literals)})"
        )

    def add_instance(self, origin: int, origin_line: int, instance: list[int], line: int) -> None:
        if not 1 <= origin <= len(self.clauses):
            count = counted(len(self.clauses), "clause")
            self.refuse(origin_line, f"there is no clause {origin}: the formula has {count}")
        clause = self.clauses[origin - 1]

        def refuse(why: str) -> NoReturn:
            claim = f"({spell(instance)}) is no instance of clause {origin}, ({spell(clause)})"
            self.refuse(line, claim, why, instance=instance, origin=origin, clause=clause)

        literals = set(clause)
        missing = {k for k in clause if abs(k) in self.dependencies}
        falsified = {-k for k in literals - missing}
        for k in instance:
            if abs(k) not in self.copies:
                refuse(f"no 'x' line names {abs(k)}")
            original = self.copies[abs(k)].original * (1 if k > 0 else -1)
            if original not in literals:
                refuse(f"{k} is a copy of {original}, which is not in that clause")
            missing.discard(original)
        if missing:
            refuse(f"it has no copy of {min(missing, key=abs)}")
        guards = frozenset(self.copies[abs(k)].guard for k in instance)
        if guards not in self.unions:
            self.unions[guards] = union = frozenset().union(*guards)
            if clash := next((u for u in union if -u in union), 0):
                refuse(
                    f"{self.copy_under(clash, instance)}, and {self.copy_under(-clash, instance)}"
                )
        assignment = self.unions[guards]
        for u in falsified:
            if -u in falsified:
                refuse(f"that clause has both {u} and {-u}, so every assignment satisfies it")
            if -u in assignment:
                refuse(f"{self.copy_under(-u, instance)}, which satisfies that clause")
        if not falsified <= assignment:
            assignment |= falsified
        self.groups[assignment].append((instance, clause))
        self.show(line, f"e {spell([*instance, 0])}: an instance of clause {origin}")

    def copy_under(self, literal: int, instance: list[int]) -> str:
        copy = next(abs(k) for k in instance if literal in self.copies[abs(k)].guard)
        return f"{copy} is a copy under {literal} (line {self.copies[copy].line})"

    def renamed(self, clause: list[int]) -> list[int]:
        return [self.names[k] if k > 0 else -self.names[-k] for k in clause]

    def refutation(self, drat: Iterable[Step]) -> Iterator[Step]:
        """Derive the instances, delete all else, which could spoil a RAT step, and follow `drat`.

        A copy's definition is live only while it is needed. Otherwise each value of an original
        would visit the definitions of all its copies.
        """
        last_use = {
            abs(k): assignment
            for assignment, members in self.groups.items()
            for instance, _ in self.monitor.each(members)
            for k in instance
        }
        for assignment, members in self.groups.items():
            used = dict.fromkeys(abs(k) for instance, _ in members for k in instance)
            for copy in used:
                if copy not in self.names:
                    yield from copy_steps(self.names[copy], *self.copies[copy][:2])
            yield from self.instance_steps(assignment, members)
            for copy in used:
                if last_use[copy] is assignment:
                    for clause in definition(self.names[copy], *self.copies[copy][:2]):
                        yield DELETE, clause
        yield from ((DELETE, clause) for clause in self.clauses)
        yield from ((kind, self.renamed(clause)) for kind, clause in drat)

    def instance_steps(
        self, assignment: Assignment, members: list[tuple[list[int], list[int]]]
    ) -> Iterator[Step]:
        """Steps that leave one more copy of each instance, and no other clause."""
        instances = [self.renamed(instance) for instance, _ in members]
        condition = sorted((-k for k in assignment), key=abs)
        helpers = yield from group_steps(instances, condition, self.fresh)
        yield from ((LEMMA, instance) for instance in instances)
        yield from ((DELETE, clause) for clause in helpers)


def numbered_clauses(problem: Problem) -> list[list[int]]:
    """The formula's clauses in their order. The kernel stores equal ones only once."""
    formula = problem.formula
    stored = live_clauses(formula.kernel, problem.monitor)
    repeats, others = dict(zip(formula.repeats, formula.repeated, strict=True)), iter(stored)
    refs = (repeats.get(number) or next(others) for number in range(1, formula.clauses + 1))
    return [stored[ref][0] for ref in refs]
