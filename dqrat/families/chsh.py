"""The game of Clauser, Horne, Shimony and Holt, with N answers from each player.

One player sees u and the other v, and the parity of all their answers must be u ∧ v. They cannot
win: over the four questions each answer counts twice, yet u ∧ v holds once. This is Example 2 of
Chew and Peitl, scaled. No clause that resolution derives can be reduced, because each has
variables that depend on u and on v. So QU-Res cannot refute it, and IndExt is needed.
"""

from itertools import product

from dqrat.families.family import CopiesByIndExt, Family, by_cases, xor
from dqrat.translation.derivation import Derivation

U, V = 1, 2
QUESTIONS = [[u, v] for u in (U, -U) for v in (V, -V)]


class Chsh(Family):
    """∀u v ∃ the answers 3 to 2N + 2, which depend on u and v in turn, and their running sums."""

    def total(self, k: int) -> int:
        """The sum of the first k answers."""
        return 3 if k == 1 else 2 * self.n + 1 + k

    def dependencies(self, x: int) -> list[int]:
        if x <= V:
            return []
        return [U, V] if x > 2 * self.n + 2 else [U] if x % 2 else [V]

    def link(self, k: int) -> list[list[int]]:
        return xor(self.total(k - 1), k + 2, self.total(k))

    def verdict(self, question: list[int]) -> list[int]:
        total = self.total(2 * self.n)
        return [-question[0], -question[1], total if question == [U, V] else -total]

    def build(self) -> None:
        self.formula.forall(U, V)
        for x in self.each(range(3, self.total(2 * self.n) + 1)):
            self.formula.exists(x, depends_on=self.dependencies(x))
        for k in self.each(range(2, 2 * self.n + 1)):
            for clause in self.link(k):
                self.formula.add(clause)
        for question in QUESTIONS:
            self.formula.add(self.verdict(question))

    def derive(self, proof: Derivation) -> None:
        """Expand u and v, and show by induction that the four copies of a sum add up to 0."""
        expansion = CopiesByIndExt(proof, self.dependencies)
        odd = [signs for signs in product((1, -1), repeat=4) if signs.count(-1) % 2]
        even: list[int] = []
        for k in self.each(range(2, 2 * self.n + 1)):
            links = [
                expansion.instance(c, question) for question in QUESTIONS for c in self.link(k)
            ]
            sums = [expansion.copy(self.total(k), question) for question in QUESTIONS]
            goals = [[sign * s for sign, s in zip(signs, sums, strict=True)] for signs in odd]
            even = [by_cases(proof, goal, links + even) for goal in goals]
        by_cases(proof, [], even + [expansion.instance(self.verdict(q), q) for q in QUESTIONS])
