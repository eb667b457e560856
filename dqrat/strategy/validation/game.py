"""Clauses that are satisfiable if a strategy can lose. This is part of the trusted base.

The strategy wins if the kernel refutes them. They have variables of their own, from 1: the
constant false, the graph's inputs, its gates, the formula's other variables, and then selectors.
"""

from collections.abc import Iterator
from functools import cached_property

from dqrat.errors import Error
from dqrat.formula.levels import Levels
from dqrat.formula.loading import Loaded
from dqrat.formula.matrix import matrix_of
from dqrat.strategy.encoding import definition, signed
from dqrat.strategy.strategy import Strategy

NO_QBF = "the formula is no QBF, so its universals have no order to play in"


class Game:
    """With `only_output`, the matrix is just the unit clause of a circuit's output."""

    def __init__(self, strategy: Strategy, formula: Loaded, only_output: bool = False) -> None:
        self.strategy, self.formula, self.each = strategy, formula, strategy.monitor.each
        levels = Levels(formula.prefix)
        if not (strategy.skolem or levels.is_qbf):
            raise Error(NO_QBF)
        level: dict[int, int] = levels.by_name()
        ordered = sorted(level, key=level.__getitem__)
        winners = [v for v in self.each(ordered) if level[v] % 2 != strategy.skolem]
        # The winner's variables in prefix order, with their literals in the graph.
        self.moves = {v: strategy.outputs.get(v, 0) for v in self.each(winners)}
        self.opponents = [v for v in self.each(ordered) if v not in self.moves]
        self.numbers = {v: number for number, v in enumerate(self.each(strategy.inputs), 2)}
        if not (
            len(self.numbers) == len(strategy.inputs) == strategy.aig.inputs
            and self.numbers.keys() <= set(self.opponents)
            and strategy.outputs.keys() <= self.moves.keys()
        ):
            raise Error("the strategy's inputs and outputs do not fit the formula's quantifiers")
        self.size = 1 + len(strategy.inputs) + len(strategy.aig)  # the variables before selectors
        for v in self.each(ordered):
            if v not in self.numbers:
                self.numbers[v] = self.size = self.size + 1
        self.only_output = only_output

    @cached_property
    def matrix(self) -> dict[int, list[int]]:
        """The clauses by their numbers. A model of a large CNF is checked without this copy."""
        if self.only_output and self.formula.circuit is not None:
            return {self.formula.clauses: [self.formula.circuit.output]}
        return matrix_of(self.formula)

    def renamed(self, clause: list[int]) -> list[int]:
        numbers = self.numbers
        return [numbers[k] if k > 0 else -numbers[-k] for k in clause]

    def played(self, clause: list[int]) -> Iterator[int]:
        """A clause with each of the winner's variables replaced by its function."""
        for k in clause:
            value = signed(self.moves[abs(k)]) if abs(k) in self.moves else self.numbers[abs(k)]
            yield value if k > 0 else -value

    def circuit(self) -> Iterator[list[int]]:
        yield [-1]
        for gate in self.strategy.gates():
            yield from definition(*map(signed, gate))

    def links(self) -> Iterator[list[int]]:
        """Each of the winner's variables equals its function."""
        for v, literal in self.each(self.moves.items()):
            yield from ([self.numbers[v], -signed(literal)], [-self.numbers[v], signed(literal)])

    def selector(self, number: int) -> int:
        """The variable that says that the clause with this number is false."""
        return self.size + 2 + 2 * number

    @property
    def guard(self) -> int:
        return self.size + 1

    def loss(self) -> Iterator[list[int]]:
        """Clauses for a loss: the matrix is true (Herbrand), or one clause is false (Skolem)."""
        if not self.strategy.skolem:
            yield from map(self.renamed, self.each(self.matrix.values()))
            return
        for number, clause in self.each(self.matrix.items()):
            # The selector implies a second variable, only to make the clauses ternary. A binary
            # clause would be visited each time that its literal of the formula is assigned.
            selector = self.selector(number)
            yield [-selector, selector + 1]
            yield from ([-selector, -(selector + 1), -k] for k in self.played(clause))
        # Two guards, which are false, keep the disjunction from propagating before the proof's last
        # step. So each lemma follows from the circuit alone, as a satisfaction proof needs.
        guards, spare = (self.guard, self.guard + 1), self.guard + 2
        yield [*guards, *map(self.selector, self.matrix)]
        yield from ([-guard, k] for guard in guards for k in (spare, -spare))

    def clauses(self) -> Iterator[list[int]]:
        yield from self.circuit()
        # The Skolem encoding puts the functions into the matrix, so it needs no linking clauses.
        if not self.strategy.skolem:
            yield from self.links()
        yield from self.loss()
