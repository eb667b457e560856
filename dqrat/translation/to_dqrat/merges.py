"""A trace with merged literals to DQRAT, in polynomial size.

This works for any proof that respects its annotations; see `resolution/traces/annotations.py`. An
extension variable, the *phase*, tells which literal a merged u* is. A second one, u ↔ phase, takes
its place in the clause.
"""

from collections.abc import Iterator

from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE
from dqrat.resolution.traces.annotations import premises
from dqrat.resolution.traces.rules import TraceChecker
from dqrat.runtime.monitor import Monitor


class MergeTranslator:
    """Writes a checked trace's nodes as DQRAT steps.

    A clause is a dict from each variable to its literal, or to the variable that replaces its u*.
    """

    def __init__(self, checker: TraceChecker, writer: Writer, names: Iterator[int]) -> None:
        self.checker, self.writer, self.names = checker, writer, names
        self.true = next(names)
        self.phases: dict[int, int] = {}  # by the variable that replaces a u*
        self.merged: dict[tuple[int, int, int], int] = {}

    def run(self, orders: list[list[int]], monitor: Monitor, deleting: bool) -> None:
        self.writer.write(EXISTENTIAL, [self.true])
        self.writer.write(LEMMA, [self.true])
        table: dict[int, dict[int, int]] = {}
        derived = set()
        monitor.begin("translating", len(orders), " steps")
        for i, order in enumerate(orders):
            monitor.pulse(i)
            first, second, pivot, _, stated = self.checker.dag.node(i)
            sides = premises(self.checker, table, i, first, second)
            if not sides:
                table[i] = {abs(k): k for k in stated}
                continue
            clause = self.resolve(pivot, *sides) if pivot else dict(sides[0])
            self.writer.write(LEMMA, clause.values())
            if pivot and deleting:
                self.writer.write(DELETE, [*clause.values(), pivot])
            for u in order:
                self.reduce(clause, u)
            if halves := {abs(k): k for k in stated if abs(k) not in clause}:  # u* keeps one sign
                clause |= halves
                self.writer.write(LEMMA, clause.values())
            table[i] = clause
            derived.add(i)
            for node, side in dict(zip((first, second), sides, strict=False)).items():
                if deleting and node in derived and node not in table:
                    self.writer.write(DELETE, side.values())

    def resolve(self, pivot: int, first: dict[int, int], second: dict[int, int]) -> dict[int, int]:
        clause = first | second
        del clause[abs(pivot)]
        for u in clause.keys() & first.keys() & second.keys():
            if first[u] != second[u]:
                clause[u] = self.merge(u, pivot, first[u], second[u])
        self.writer.write(LEMMA, [*clause.values(), pivot])
        return clause

    def phase(self, literal: int) -> int:
        return self.phases.get(literal) or (self.true if literal > 0 else -self.true)

    def merge(self, u: int, pivot: int, first: int, second: int) -> int:
        """Define u*: the first premise's literal where the pivot is false, else the second's."""
        if (pivot, first, second) not in self.merged:
            write, phase, star = self.writer.write, next(self.names), next(self.names)
            sides = ((pivot, first), (-pivot, second))
            write(EXISTENTIAL, [phase, abs(pivot), *(abs(self.phase(k)) for _, k in sides)])
            for sign in (1, -1):
                for condition, literal in sides:
                    write(LEMMA, [sign * phase, condition, -sign * self.phase(literal)])
            write(EXISTENTIAL, [star, phase, u])
            for signs in ((1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)):
                write(LEMMA, [signs[0] * star, signs[1] * u, signs[2] * phase])
            for condition, literal in sides:
                write(LEMMA, [star, condition, -literal, u])
                write(LEMMA, [star, condition, -literal])
            self.phases[star], self.merged[pivot, first, second] = phase, star
        return self.merged[pivot, first, second]

    def reduce(self, clause: dict[int, int], u: int) -> None:
        """C ∨ u* gives C ∨ u ∨ -phase and C ∨ -u ∨ phase. Both reduce, and they resolve to C."""
        literal, rest = clause.pop(u), list(clause.values())
        if abs(literal) == u:
            self.writer.write(REDUCE, [literal, *rest])
            return
        phase = self.phases[literal]
        for sign in (1, -1):
            self.writer.write(LEMMA, [sign * u, -sign * phase, *rest])
            self.writer.write(REDUCE, [sign * u, -sign * phase, *rest])
        self.writer.write(LEMMA, rest)
        for spent in (literal, phase, -phase):
            self.writer.write(DELETE, [spent, *rest])
