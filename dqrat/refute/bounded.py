"""Search for k universal assignments at once whose expansion is unsatisfiable.

This is the bounded unsatisfiability of Finkbeiner and Tentrup (Fast DQBF Refutation). It is a
two-level QBF, solved by counterexamples: an attacker proposes k assignments, a defender looks for
values of the free existentials that survive them, and the attacker must then beat those values too.
"""

from __future__ import annotations

from itertools import count

from dqrat.refute.dqbf import Assignment, Dependencies
from dqrat.refute.gates import TRUE, Circuit
from dqrat.refute.oracle import Oracle
from dqrat.sat import Report


class Copies(Oracle):
    """k copies of the circuit's inputs."""

    def __init__(self, circuit: Circuit, dependencies: Dependencies, k: int) -> None:
        universals, self.circuit = circuit.dqbf.universals, circuit
        super().__init__(k * (len(universals) + len(circuit.free)))
        inputs = count(2, 2)
        self.assignments = [{u: next(inputs) for u in universals} for _ in range(k)]
        self.choices = [[next(inputs) for _ in circuit.free] for _ in range(k)]
        sets = [dependencies[x] for x in circuit.free]
        agreements = {
            d: [[self.agree(i, j, d) for i in range(j)] for j in range(k)] for d in set(sets)
        }
        self.agreements = [agreements[d] for d in sets]

    def agree(self, i: int, j: int, universals: frozenset[int]) -> int:
        result = TRUE
        for u in sorted(universals):
            a, b = self.assignments[i][u], self.assignments[j][u]
            result = self.aig.conjunction(result, self.aig.choice(a, b, b ^ 1))
        return result

    def failures(self, choices: list[list[int]]) -> list[int]:
        """For each copy, whether it fails. Who sees the same as before repeats that choice."""
        failures = []
        for j, assignment in enumerate(self.assignments):
            values = list(choices[j])
            for f, agreement in enumerate(self.agreements):
                for i in reversed(range(j)):
                    values[f] = self.aig.choice(agreement[j][i], choices[i][f], values[f])
            failures.append(self.circuit.failure(self.aig, list(assignment.values()), values))
        return failures


def bounded_search(
    circuit: Circuit, dependencies: Dependencies, report: Report, most: int = 16
) -> list[Assignment] | None:
    """It gives up after `most` assignments. Several k take turns, and the smallest gets most."""
    games: dict[int, tuple[Copies, Copies] | None] = {}
    rounds = 0
    for turn in count(2):
        if len(games) == most and not any(games.values()):
            break
        lost = max((k for k, game in games.items() if game is None), default=0)
        for k in range(lost + 1, min(most, lost + turn.bit_length()) + 1):
            if k not in games:
                games[k] = (
                    Copies(circuit, dependencies, k),
                    (defender := Copies(circuit, dependencies, k)),
                )
                for failure in defender.failures(defender.choices):
                    defender.require(failure ^ 1)
            attacker, defender = games[k] or ()  # type: ignore[misc]
            for _ in range(64 // (k - lost) ** 2):
                rounds += 1
                report(rounds)
                if not attacker.solve():
                    games.update(dict.fromkeys(range(1, k + 1)))
                    break
                attack = [
                    {u: attacker.value(v) for u, v in a.items()} for a in attacker.assignments
                ]
                played = zip(defender.assignments, attack, strict=True)
                if not defender.solve(
                    *(a[u] ^ bit ^ 1 for a, bits in played for u, bit in bits.items())
                ):
                    return [
                        frozenset(u if bit else -u for u, bit in bits.items()) for bits in attack
                    ]
                defence = [[defender.value(choice) for choice in row] for row in defender.choices]
                attacker.require(*attacker.failures(defence))
    return None
