"""Hold the end state of a preprocessor's log against the reduced formula.

Each difference becomes a further step of the log, which the kernel judges like any other. After
them, the state and the reduced formula have the same clauses, tautologies aside, and the same
quantifier on each variable of those clauses. The dependency sets then differ only in the way that
keeps the answer, or by universals that no clause has, and which can therefore be fixed.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from dqrat.checking.crew import Job
from dqrat.checking.explain import Explainer
from dqrat.checking.made import Step, batched
from dqrat.checking.replay import Replay
from dqrat.checking.state import dependency_sets, live_clauses
from dqrat.formula.formula import Formula
from dqrat.io.batch import Batch
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, UNIVERSALS
from dqrat.monitor import Monitor
from dqrat.result import spell

Clause = frozenset[int]
QUANTIFIERS = {"a": "universal", "e": "existential"}


class MismatchError(Exception):
    def __init__(self, lines: list[str], **evidence: object) -> None:
        self.lines, self.evidence = lines, evidence


class Matching:
    """`replay` has taken the log, as a satisfaction proof if `is_true`, and has not stopped.

    With `exact`, the dependency sets are made equal, so that a proof can go on from there.
    """

    def __init__(
        self, replay: Replay, reduced: Formula, is_true: bool, exact: bool, monitor: Monitor
    ) -> None:
        self.replay, self.is_true, self.exact, self.monitor = replay, is_true, exact, monitor
        self.taken: list[Batch] = []
        self.clauses, self.spelling = self.multiset((clause, 1) for clause in reduced)
        self.variables = {abs(k) for clause in monitor.each(self.clauses) for k in clause}
        self.universals = frozenset(self.variables.intersection(reduced.universals))
        given, restricted = reduced.dependencies, cache(self.universals.intersection)
        existentials = monitor.each(sorted(self.variables - self.universals))
        self.dependencies = {x: restricted(given[x]) for x in existentials}

    def multiset(
        self, clauses: Iterable[tuple[list[int], int]]
    ) -> tuple[Counter[Clause], dict[Clause, list[int]]]:
        """The clauses that are no tautologies, and an order of each one's literals."""
        counts, spelling = Counter[Clause](), {}
        for names, copies in self.monitor.each(clauses):
            clause = frozenset(names)
            if not any(-k in clause for k in names):
                counts[clause] += copies
                spelling[clause] = names
        return counts, spelling

    def run(self) -> None:
        """Take the steps, until one settles the formula. A refused one raises `MismatchError`."""
        self.monitor.stage("matching", None, "")
        # Each part reads the state that the ones before it have left.
        for part in (self.declarations, self.gains, self.clause_steps, self.losses):
            if not self.replay.stopped:
                self.take(list(batched(part(), self.monitor)))

    def declarations(self) -> Iterator[Step]:
        for v in self.monitor.each(sorted(self.variables, key=self.dependencies.__contains__)):
            ours = "a" if v in self.universals else "e"
            theirs = self.replay.kernel.prefix.quantifier(v)
            if theirs is None:
                yield UNIVERSALS if ours == "a" else EXISTENTIAL, [v]
            elif theirs != ours:
                there, before = QUANTIFIERS[ours], QUANTIFIERS[theirs]
                why = f"variable {v} is {there} there, but {before} after the log"
                raise MismatchError([why], variable=v)

    def gains(self) -> Iterator[Step]:
        """If the reduced formula is true, a function must be free to read what it reads there."""
        if self.is_true or self.exact:
            sets = dependency_sets(self.replay.kernel, self.monitor)
            lacking = cache(lambda ours, theirs: sorted(ours - theirs))
            for x, ours in self.monitor.each(self.dependencies.items()):
                # An `e` step also closes its variable, so that no later lemma makes it grow.
                if (universals := lacking(ours, sets[x])) or self.exact:
                    yield EXISTENTIAL, [x, *universals]

    def clause_steps(self) -> Iterator[Step]:
        live, spelling = self.multiset(live_clauses(self.replay.kernel, self.monitor).values())
        yield from ((LEMMA, self.spelling[c]) for c in (self.clauses - live).elements())
        yield from (
            (DELETE, sorted(spelling[c], key=abs)) for c in (live - self.clauses).elements()
        )

    def losses(self) -> Iterator[Step]:
        """If the reduced formula is false, a function must read no more than it may read there."""
        if not self.is_true or self.exact:
            sets = dependency_sets(self.replay.kernel, self.monitor)
            surplus = cache(
                lambda ours, theirs: (theirs if self.exact else theirs & self.universals) - ours
            )
            losers = defaultdict(list)  # by universal, so that one pair of walks checks a group
            for x, ours in self.dependencies.items():
                self.monitor.check()
                for u in surplus(ours, sets[x]):
                    losers[u].append(x)
            yield from ((EXISTENTIAL, [x, -u]) for u in sorted(losers) for x in losers[u])

    def take(self, batches: list[Batch]) -> None:
        def work() -> None:
            for batch in batches:
                if not self.replay.stopped:
                    self.replay.run(batch)
                    self.taken.append(batch)

        job = Job(self.replay, work)
        try:
            job.finish(self.monitor.pulse)
        except BaseException:
            job.cancel()
            raise
        if self.replay.invalid():
            assert self.replay.last is not None
            raise self.mismatch(*self.replay.last[:2])
        assert not self.replay.stopped or self.replay.refuted() or self.replay.satisfied()

    def mismatch(self, kind: int, names: list[int]) -> MismatchError:
        why = Explainer(self.replay.kernel).evidence(self.replay.outcome, kind, names)
        if kind == LEMMA:
            title = f"its clause ({spell(names)}) is not live after the log, and does not follow"
            return MismatchError([title, *why], clause=names)
        if kind == DELETE:
            title = f"it lacks the clause ({spell(names)}), which is live after the log, and needed"
            return MismatchError([title, *why], clause=names)
        x, u = names[0], abs(names[1])
        there, before = ("depends", "does not") if names[1] > 0 else ("does not depend", "does")
        title = f"variable {x} {there} on {u} there, but {before} after the log"
        return MismatchError([title, *why], variable=x, universal=u)
