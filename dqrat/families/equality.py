"""The equality formulas (Beyersdorff, Blinkhorn and Hinde): hard for QU-Res."""

from dqrat.families.family import Family
from dqrat.io.proof_writer import ProofWriter


class Equality(Family):
    """∃x_1..x_N ∀u_1..u_N ∃t_1..t_N: some t_i holds, and t_i implies that x_i and u_i differ."""

    has_derivation, has_dqrat = False, True

    def build(self) -> None:
        n = self.n
        selectors = range(2 * n + 1, 3 * n + 1)
        for x in self.each(range(1, n + 1)):
            self.formula.add([x, n + x, -(2 * n + x)]).add([-x, -(n + x), -(2 * n + x)])
        self.formula.add(selectors)
        self.formula.exists(*range(1, n + 1)).forall(*range(n + 1, 2 * n + 1)).exists(*selectors)

    def refute(self, proof: ProofWriter) -> None:
        """Define g_i: x_j and u_j differ for some j ≤ i. As g_(i-1) does not depend on u_i,
        reducing u_i derives the unit g_(i-1) from the unit g_i."""
        n = self.n

        def before(x: int) -> list[int]:
            return [3 * n + x - 1] if x > 1 else []

        for x in self.each(range(1, n + 1)):
            u, t, g = n + x, 2 * n + x, 3 * n + x
            proof.exists(g, [*before(x), u])
            for clause in [[-x, u], [x, -u], *([-earlier] for earlier in before(x))]:
                proof.add([g, *clause])
            for sign in (1, -1):
                proof.add([-g, sign * x, sign * u, *before(x)])
            proof.add([g, -t, x])
            proof.add([g, -t])
        proof.add([4 * n])
        for x in self.each(range(n, 0, -1)):
            for sign in (1, -1):
                clause = [sign * (n + x), sign * x, *before(x)]
                proof.add(clause)
                proof.reduce(clause[0], clause)
            proof.add(before(x))
