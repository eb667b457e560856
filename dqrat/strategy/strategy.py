"""A strategy as a circuit: its extraction, its AIGER file, and the clauses that describe it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dqrat.errors import Error
from dqrat.strategy.aig import Aig
from dqrat.strategy.restriction import RestrictionExtractor
from dqrat.strategy.shadows import ShadowExtractor

if TYPE_CHECKING:
    from dqrat.io.output import Output
    from dqrat.monitor import Monitor
    from dqrat.resolution.traces import Attempt


class Strategy:
    """Skolem functions for a true QBF, or Herbrand functions for a false one.

    `inputs` are the opponent's variables, and `outputs` maps the winner's to literals of `aig`.
    """

    def __init__(self, attempt: Attempt, monitor: Monitor) -> None:
        checker, self.monitor = attempt.checker, monitor
        if not checker.levels.is_qbf:
            raise Error("the formula is no QBF, so its universals have no order to play in")
        self.skolem: bool = checker.terms
        self.levels: dict[int, int] = checker.levels.by_name()
        self.is_proven = attempt.scheme == "trv" or not checker.qu_pivots
        names = [0, *self.levels]
        order = sorted(range(1, len(names)), key=lambda v: self.levels[names[v]])
        own = [v for v in monitor.each(order) if self.levels[names[v]] % 2 != self.skolem]
        others = [v for v in monitor.each(order) if self.levels[names[v]] % 2 == self.skolem]
        draft = Aig(len(self.levels))
        monitor.stage("extracting", len(checker.dag), " steps")
        extractor = ShadowExtractor if attempt.scheme == "trv" else RestrictionExtractor
        functions = extractor(checker, draft).functions(own, monitor)
        self.aig, outputs = draft.compose(others, functions)
        self.inputs = [names[v] for v in others]
        self.outputs = {names[v]: literal for v, literal in zip(own, outputs, strict=True)}

    def gates(self) -> Iterator[tuple[int, int, int]]:
        first = len(self.inputs) + 1
        for node in self.monitor.each(range(first, first + len(self.aig))):
            a, b = self.aig.gate(node)
            yield 2 * node, a, b

    def write_aiger(self, output: Output, ascii: bool) -> None:
        inputs, gates, each = len(self.inputs), len(self.aig), self.monitor.each
        lines = [
            f"{'aag' if ascii else 'aig'} {inputs + gates} {inputs} 0 {len(self.outputs)} {gates}"
        ]
        lines += [str(2 * i + 2) for i in each(range(inputs if ascii else 0))]
        lines += map(str, each(self.outputs.values()))
        data = bytearray("".join(f"{line}\n" for line in lines).encode())
        for gate, a, b in self.gates():
            if ascii:
                data += f"{gate} {a} {b}\n".encode()
                continue
            for delta in (gate - a, a - b):
                while delta > 127:
                    data.append(delta & 127 | 128)
                    delta >>= 7
                data.append(delta)
        for kind, names in (("i", self.inputs), ("o", list(self.outputs))):
            data += "".join(f"{kind}{i} {name}\n" for i, name in enumerate(each(names))).encode()
        output.write(bytes(data))


class Encoding:
    """A strategy's gates as variables with fresh names."""

    def __init__(self, strategy: Strategy, fresh: Iterator[int]) -> None:
        self.strategy, self.true = strategy, next(fresh)
        self.names: list[int] = [
            -self.true,
            *strategy.inputs,
            *(next(fresh) for _ in strategy.monitor.each(range(len(strategy.aig)))),
        ]

    def name(self, literal: int) -> int:
        return -self.names[literal // 2] if literal & 1 else self.names[literal // 2]

    def definitions(self) -> Iterator[list[list[int]]]:
        """The clauses of each new variable, with its literal first."""
        yield [[self.true]]
        for literals in self.strategy.gates():
            gate, a, b = map(self.name, literals)
            yield [[gate, -a, -b], [-gate, a], [-gate, b]]

    def moves(self) -> list[tuple[int, int]]:
        """The winner's variables with their functions, outermost first."""
        return [(v, self.name(literal)) for v, literal in self.strategy.outputs.items()]
