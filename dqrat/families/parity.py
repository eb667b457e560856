"""QParity (Beyersdorff, Chew and Janota), and its variants in Chew and Peitl's Section 4.

The universal z must be the parity of x_1 to x_N. Each refutation gets two chains of sums that do
not depend on z, and shows by induction that they are equal.
"""

from dqrat.families.family import CopiesByIndExt, Family, by_cases, xor
from dqrat.io.proof_writer import ProofWriter
from dqrat.translation.derivation import Derivation


class QParity(Family):
    """∃x_1..x_N ∀z ∃t_2..t_N, where t_i sums x_1 to x_i, with (z, t_N) and (-z, -t_N)."""

    smallest = 2

    def chain(self, sign: int, i: int) -> int:
        """The i-th sum in the clauses that matter while the literal sign * z is false."""
        return 1 if i == 1 else self.n + i

    def guard(self, sign: int) -> list[int]:
        return []

    def link(self, sign: int, i: int) -> list[list[int]]:
        clauses = xor(self.chain(sign, i - 1), i, self.chain(sign, i))
        return [[*self.guard(sign), *clause] for clause in clauses]

    def end(self, sign: int) -> list[int]:
        return [sign * self.z, sign * self.chain(sign, self.n)]

    def build(self) -> None:
        n = self.n
        self.z = n + 1
        for sign in (1, -1) if self.guard(1) else (1,):
            for i in self.each(range(2, n + 1)):
                for clause in self.link(sign, i):
                    self.formula.add(clause)
        self.formula.add(self.end(1)).add(self.end(-1))
        self.formula.exists(*range(1, n + 1)).forall(self.z).exists(*range(n + 2, self.last() + 1))

    def last(self) -> int:
        return self.chain(-1, self.n)

    def derive(self, proof: Derivation) -> None:
        """Copy each sum under z and under -z, and show by induction that the copies are equal."""
        expansion = CopiesByIndExt(proof, lambda x: [self.z] if x > self.z else [])
        cases = {1: [-self.z], -1: [self.z]}
        equal: list[int] = []
        for i in self.each(range(2, self.n + 1)):
            links = [expansion.instance(c, cases[s]) for s in cases for c in self.link(s, i)]
            t, s = (expansion.copy(self.chain(sign, i), cases[sign]) for sign in cases)
            equal = [by_cases(proof, goal, links + equal) for goal in ([-t, s], [t, -s])]
        ends = [expansion.instance(self.end(sign), cases[sign]) for sign in cases]
        by_cases(proof, [], equal + ends)


class TsLqParity(QParity):
    """QParity with two chains of sums: all clauses of t have z, and all clauses of s have -z."""

    has_dqrat = True

    def chain(self, sign: int, i: int) -> int:
        return super().chain(sign, i) + (self.n - 1 if sign < 0 and i > 1 else 0)

    def guard(self, sign: int) -> list[int]:
        return [sign * self.z]

    def refute(self, proof: ProofWriter) -> None:
        """No sum depends on z under D^∀pure, so z reduces at once."""
        z = self.z
        for i in self.each(range(2, self.n + 1)):
            for sign in (1, -1):
                proof.remove(self.chain(sign, i), [z])
                for clause in self.link(sign, i):
                    proof.reduce(sign * z, clause)
        for i in self.each(range(2, self.n + 1)):
            t, s = self.chain(1, i), self.chain(-1, i)
            for clause in ([-t, s], [t, -s]):
                proof.add([*clause, i])
                proof.add(clause)
        for sign in (1, -1):
            proof.reduce(sign * z, self.end(sign))
        proof.add([])


class BridgedTsLqParity(TsLqParity):
    """A further variable b joins the chains, so that D^rrs finds no independence."""

    def last(self) -> int:
        return super().last() + 1

    def build(self) -> None:
        super().build()
        for sign in (1, -1):
            total, b = self.chain(sign, self.n), self.last()
            self.formula.add([sign * self.z, -total, b]).add([sign * self.z, total, -b])
