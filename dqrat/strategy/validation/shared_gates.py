"""Find the gates of a Herbrand circuit that the formula has too.

A solver that reads circuits copies parts of the formula into its strategy. A SAT solver is slow to
see that two copies agree, so lemmas tell it. Each follows by unit propagation from those before it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from dqrat.strategy.encoding import signed
from dqrat.strategy.validation.game import Game

WIDEST = 32  # operands of a conjunction
MOST_CLAUSES = 256  # ternary clauses to search for an if-then-else gate


def shared_gates(game: Game) -> Iterator[list[int]]:
    """Lemmas that make gates of the circuit equal to literals of the formula."""
    if len(game.strategy.aig) == 0:
        return
    gates = FormulaGates([game.renamed(clause) for clause in game.matrix.values()])
    # A circuit literal equals the formula's literal in `equal`, or the AND of its `conjuncts`.
    equal = {k: k for v in game.strategy.inputs for k in (game.numbers[v], -game.numbers[v])}
    conjuncts: dict[int, frozenset[int]] = {}
    played = {signed(literal): game.numbers[v] for v, literal in game.moves.items()}
    for gate, first, second in game.strategy.gates():
        g, a, b = signed(gate), signed(first), signed(second)
        x = None
        if (a in equal or a in conjuncts) and (b in equal or b in conjuncts):
            left, right = ({equal[k]} if k in equal else conjuncts[k] for k in (a, b))
            both = frozenset(left | right)
            x = gates.conjunctions.get(both)
            if len(both) < WIDEST:
                conjuncts[g] = both
        if x is None and -a in conjuncts and -b in conjuncts:
            choice = gates.choice(conjuncts[-a], conjuncts[-b])
            if choice is not None:
                condition, x = choice[0], -choice[1]
                yield from ([g, -x, condition], [-g, x, condition])
        if x is not None:
            yield from ([g, -x], [-g, x])
        else:
            x = played.get(g) or -played.get(-g, 0)
        if x:
            equal[g], equal[-g] = x, -x


class FormulaGates:
    """The AND gates and if-then-else gates (*choices*, including XOR) that clauses define."""

    def __init__(self, clauses: list[list[int]]) -> None:
        implies: dict[int, set[int]] = defaultdict(set)
        self.ternary: dict[int, list[list[int]]] = defaultdict(list)  # by literal
        for clause in clauses:
            if len(clause) == 2:
                implies[-clause[0]].add(clause[1])
                implies[-clause[1]].add(clause[0])
            elif len(clause) == 3:
                for k in clause:
                    self.ternary[k].append(clause)
        self.conjunctions: dict[frozenset[int], int] = {}
        for clause in clauses:
            for x in clause if 2 < len(clause) <= WIDEST + 1 else ():
                if x in implies and all(-k in implies[x] for k in clause if k != x):
                    self.conjunctions[frozenset(-k for k in clause if k != x)] = x

    def implied(self, a: int, b: int) -> set[int]:
        """The literals that a ternary clause implies if a and b are true."""
        clauses = min(self.ternary[-a], self.ternary[-b], key=len)[:MOST_CLAUSES]
        return {sum(clause) + a + b for clause in clauses if -a in clause and -b in clause}

    def choice(self, first: frozenset[int], second: frozenset[int]) -> tuple[int, int] | None:
        """For the conjunctions (c, t) and (-c, e): c, and a literal that is their disjunction."""
        for c in first if len(first) == len(second) == 2 else ():
            if -c in second:
                (t,), (e,) = first - {c}, second - {-c}
                for x in self.implied(c, t) & self.implied(-c, e):
                    if -x in self.implied(c, -t) and -x in self.implied(-c, -e):
                        return c, x
        return None
