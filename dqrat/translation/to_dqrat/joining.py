"""Append the reduced formula's proof to a preprocessor's log, after `Matching` has run."""

from collections import defaultdict
from itertools import count

from dqrat.checking.matching import Matching
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.scanning import steps_in
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS


class JoinedProof:
    """Writes the reduced formula's proof, with its variables renamed to follow the log.

    Those in the reduced formula's clauses keep their numbers, and all others get unused ones.
    """

    def __init__(self, matching: Matching, proof: Buffer, writer: Writer) -> None:
        self.writer = writer
        self.matching, self.proof, self.monitor = matching, proof, matching.monitor
        self.prefix, self.given = matching.prefix, matching.given
        self.fresh = (v for v in count(1) if not self.prefix.quantifier(v))
        self.names = {v: v for v in matching.variables}
        self.idle: list[int] = []  # the reduced formula's universals that none of its clauses has
        self.own: list[int] = []  # the proof's universals
        for kind, names in steps_in(proof):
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

    def write(self) -> None:
        self.declare()
        if not self.matching.is_true:
            self.widen_leftovers()
        unknown = defaultdict[int, int](self.fresh.__next__)
        # In a satisfaction proof no dependency set may grow, so idle universals become constants.
        constants = set(self.idle) if self.matching.is_true else set()
        for kind, old in steps_in(self.proof):
            names = [(self.names.get(abs(k)) or unknown[abs(k)]) * (1, -1)[k < 0] for k in old]
            if kind == REDUCE and old and abs(old[0]) in constants:
                self.writer.write(LEMMA, [k for k in names if k != names[0]])
                self.writer.write(DELETE, names)
            elif kind != UNIVERSALS:
                self.writer.write(kind, names)

    def declare(self) -> None:
        names, is_true = self.names, self.matching.is_true
        given, idle = self.given, self.given.set_of(() if is_true else self.idle)
        named = given.set_of(v for v in names if given.quantifier(v) == "a")
        for u in self.idle:
            self.writer.write(EXISTENTIAL if is_true else UNIVERSALS, [names[u]])
        for u in self.own:
            self.writer.write(UNIVERSALS, [names[u]])
        for x in self.monitor.each(names):
            if given.quantifier(x) == "e":
                is_new = x not in self.matching.variables
                gained = given.sets.intersect(given.set_of([x]), named if is_new else idle)
                if is_new or gained:
                    self.writer.write(
                        EXISTENTIAL, [names[x], *(names[u] for u in given.names_in(gained))]
                    )

    def widen_leftovers(self) -> None:
        """Give all universals to the log's existentials that are in no clause any more.

        sees(u) is an intersection over all existentials, so these would make it smaller than it
        is in the reduced formula.
        """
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
            self.writer.write(EXISTENTIAL, [leftovers[0], *universals])
            for x in leftovers[1:]:
                self.writer.write(EXISTENTIAL, [x, leftovers[0]])
