"""Append a proof for the reduced formula to a log whose end state has been made to match it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from dqrat.checking.made import Step, steps_in
from dqrat.checking.matching import Matching
from dqrat.io.batch import Batch
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS


class Sequel:
    """Only the variables of the reduced formula's clauses keep their numbers.

    The proof's own, and those that the reduced formula merely declares, get unused ones.
    """

    def __init__(self, matching: Matching, proof: list[Batch]) -> None:
        self.matching, self.proof, self.monitor = matching, proof, matching.monitor
        self.prefix, self.given = matching.prefix, matching.given
        self.fresh = (v for v in count(1) if not self.prefix.quantifier(v))
        self.names = {v: v for v in matching.variables}
        self.idle: list[int] = []  # the reduced formula's universals that none of its clauses has
        self.own: list[int] = []  # the proof's universals
        for kind, names in steps_in(proof, self.monitor):
            for i, v in enumerate(map(abs, names)):
                if v in self.names:
                    continue
                if self.given.quantifier(v) == "a":
                    self.idle.append(v)
                elif not self.given.quantifier(v):
                    if kind == DELETE or (kind == EXISTENTIAL and names[i] < 0):
                        continue  # these declare nothing
                    if kind == UNIVERSALS or (kind == EXISTENTIAL and i > 0):
                        self.own.append(v)
                self.names[v] = next(self.fresh)

    def steps(self) -> Iterator[Step]:
        yield from self.declarations()
        if not self.matching.is_true:
            yield from self.widening()
        unknown = defaultdict[int, int](self.fresh.__next__)
        # In a satisfaction proof no dependency set may grow, so idle universals become constants.
        constants = set(self.idle) if self.matching.is_true else set()
        for kind, old in steps_in(self.proof, self.monitor):
            names = [(self.names.get(abs(k)) or unknown[abs(k)]) * (1, -1)[k < 0] for k in old]
            if kind == REDUCE and old and abs(old[0]) in constants:
                yield LEMMA, [k for k in names if k != names[0]]
                yield DELETE, names
            elif kind != UNIVERSALS:
                yield kind, names

    def declarations(self) -> Iterator[Step]:
        names, is_true = self.names, self.matching.is_true
        given, idle = self.given, self.given.set_of(() if is_true else self.idle)
        named = given.set_of(v for v in names if given.quantifier(v) == "a")
        for u in self.idle:
            yield EXISTENTIAL if is_true else UNIVERSALS, [names[u]]
        yield from ((UNIVERSALS, [names[u]]) for u in self.own)
        for x in self.monitor.each(names):
            if given.quantifier(x) == "e":
                is_new = x not in self.matching.variables
                gained = given.sets.intersect(given.set_of([x]), named if is_new else idle)
                if is_new or gained:
                    yield EXISTENTIAL, [names[x], *(names[u] for u in given.names_in(gained))]

    def widening(self) -> Iterator[Step]:
        """An existential that is left in no clause still narrows sees(u), unless it sees all."""
        universals = sorted(self.matching.universals)
        universals += [self.names[u] for u in self.idle + self.own]
        prefix, occurring = self.prefix, self.prefix.set_of(self.matching.universals)
        others = (x for x in prefix.existentials() if x not in self.matching.variables)
        leftovers = [
            x
            for x in self.monitor.each(others)
            if prefix.sets.intersect(prefix.set_of([x]), occurring)
        ]
        if leftovers:
            yield EXISTENTIAL, [leftovers[0], *universals]
            yield from ((EXISTENTIAL, [x, leftovers[0]]) for x in leftovers[1:])
