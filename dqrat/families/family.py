"""What the families share: their interface, and two ways to derive clauses in IndExtQURes."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from dqrat.formula.formula import Formula
from dqrat.io.proof_writer import ProofWriter
from dqrat.runtime.monitor import Monitor
from dqrat.translation.derivation import Derivation

T = TypeVar("T")


class Family:
    """One formula of a family. It can `derive` in IndExtQURes, `refute` in DQRAT, or both."""

    smallest = 1
    has_derivation = True
    has_dqrat = False

    def __init__(self, n: int, monitor: Monitor) -> None:
        self.n, self.monitor, self.formula = n, monitor, Formula()
        self.build()

    def build(self) -> None:
        """Fill the formula. Add long blocks last, since the time limit cannot interrupt one."""
        raise NotImplementedError

    def derive(self, proof: Derivation) -> None:
        raise NotImplementedError

    def refute(self, proof: ProofWriter) -> None:
        raise NotImplementedError

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """Yield the items, and check the time limit before each."""
        self.monitor.begin("generating", None, " parts")
        for done, item in enumerate(items):
            self.monitor.pulse(done)
            yield item

    def write_proof(self, target: Any, format: str) -> None:
        if format != "iqr" and self.has_dqrat:
            with ProofWriter(target, binary=format == "binary") as writer:
                self.refute(writer)
        else:
            proof = Derivation(self.formula)
            self.derive(proof)
            proof.write(target, format)


def xor(a: int, b: int, out: int) -> list[list[int]]:
    return [[-a, -b, -out], [a, b, -out], [-a, b, out], [a, -b, out]]


class CopiesByIndExt:
    """Copies of existentials under assignments to the universals, made by IndExt."""

    def __init__(self, proof: Derivation, dependencies: Callable[[int], Iterable[int]]) -> None:
        self.proof, self.dependencies = proof, dependencies
        self.copies: dict[tuple[int, ...], tuple[int, int, int, int]] = {}

    def definition(self, x: int, assignment: list[int]) -> tuple[int, int, int, int] | None:
        condition = [u for u in assignment if abs(u) in self.dependencies(x)]
        if not condition:
            return None
        key = (x, *condition)
        if key not in self.copies:
            self.copies[key] = self.proof.extend(-x, -x, condition)  # NAND(-x, -x) is x
        return self.copies[key]

    def copy(self, x: int, assignment: list[int]) -> int:
        definition = self.definition(x, assignment)
        return x if definition is None else definition[0]

    def instance(self, clause: list[int], assignment: list[int]) -> int:
        """Derive a clause over the copies, less its universals, which `assignment` must falsify."""
        step = self.proof.axiom(clause)
        for literal in clause:
            if definition := self.definition(abs(literal), assignment):
                step = self.proof.resolve(step, definition[1 if literal > 0 else 3])
        return self.proof.reduce(step)


def by_cases(proof: Derivation, goal: Iterable[int], premises: list[int]) -> int:
    """Derive a clause, or a part of it, from a few premises that imply it, by tree resolution."""
    clauses = [(step, proof.clause(step)) for step in premises]

    def falsify(false: set[int]) -> int:
        rests = (
            ([k for k in clause if k not in false], step)
            for step, clause in clauses
            if not any(-k in false for k in clause)
        )
        rest, step = min(rests, key=lambda pair: len(pair[0]))
        if not rest:
            return step
        sides = []
        for literal in (rest[0], -rest[0]):
            sides.append(falsify(false | {literal}))
            if literal not in proof.clause(sides[-1]):
                return sides[-1]
        return proof.resolve(*sides)

    return falsify(set(goal))
