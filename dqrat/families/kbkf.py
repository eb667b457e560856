"""The formulas of Kleine Büning, Karpinski and Flögel: hard for Q-Res, easy for QU-Res."""

from dqrat.families.family import Family
from dqrat.io.proof_writer import ProofWriter
from dqrat.translation.derivation import Derivation


class Kbkf(Family):
    """∃d_1 e_1 ∀x_1 ... ∃d_N e_N ∀x_N ∃f_1..f_N. Level i has the variables 3i - 2 to 3i."""

    has_dqrat = True

    def f(self, i: int) -> int:
        return 3 * self.n + i

    def below(self, i: int) -> list[int]:
        """The variables that the clauses of level i negate."""
        return [3 * i + 1, 3 * i + 2] if i < self.n else [self.f(k) for k in range(1, self.n + 1)]

    def heads(self, i: int) -> list[list[int]]:
        return [[3 * i - 2, 3 * i], [3 * i - 1, -3 * i]]

    def build(self) -> None:
        self.formula.add([-1, -2])
        for i in self.each(range(1, self.n + 1)):
            self.formula.exists(3 * i - 2, 3 * i - 1).forall(3 * i)
            for head in self.heads(i):
                self.formula.add(head + [-v for v in self.below(i)])
            self.formula.add([3 * i, self.f(i)]).add([-3 * i, self.f(i)])
        self.formula.exists(*self.below(self.n))

    def derive(self, proof: Derivation) -> None:
        """Resolve on x_i to get each f_i. Then d_i and e_i follow, from the innermost outwards."""
        units = [
            proof.resolve(proof.axiom([3 * i, self.f(i)]), proof.axiom([-3 * i, self.f(i)]))
            for i in self.each(range(1, self.n + 1))
        ]

        def without_tail(head: list[int], i: int) -> int:
            step = proof.axiom(head + [-v for v in self.below(i)])
            for unit in units:
                self.monitor.pulse()
                step = proof.resolve(step, unit)
            return step

        for i in self.each(range(self.n, 0, -1)):
            units = [proof.reduce(without_tail(head, i)) for head in self.heads(i)]
        without_tail([], 0)

    def refute(self, proof: ProofWriter) -> None:
        """Follow `derive`, in linear size: one ATA step drops all the literals of `below(i)`."""
        for i in self.each(range(1, self.n + 1)):
            proof.add([self.f(i)])
        for i in self.each(range(self.n, 0, -1)):
            for head in self.heads(i):
                proof.add(head)
                proof.reduce(head[1], head)
        proof.add([])
