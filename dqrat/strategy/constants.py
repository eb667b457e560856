"""A solver's assignment, read as a strategy of constant functions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from dqrat.errors import InputError, excerpt
from dqrat.io.formats.values import ValueFile
from dqrat.strategy.aig import Aig
from dqrat.strategy.players import Clue, possible_kinds
from dqrat.strategy.strategy import Strategy

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded
    from dqrat.runtime.monitor import Monitor


class Constants:
    """A file of `v` or `V` lines whose literals are matched to a formula's variables."""

    def __init__(self, name: str, data: bytes, formula: Loaded, monitor: Monitor) -> None:
        self.name, self.formula, self.monitor = name, formula, monitor
        self.file, self.quantifier = ValueFile(name, data), formula.kernel.prefix.quantifier
        self.values: dict[int, int] = {}  # as constants of a graph
        self.lines: dict[int, int] = {}
        circuit = formula.circuit
        words = ((word, line) for words, line in self.file.words for word in words)
        for word, line in monitor.each(words):
            v, value = self.variable(word.removeprefix(b"-")), int(word[:1] != b"-")
            if v is None:
                raise InputError(name, line, f"the formula has no literal '{excerpt(word)}'")
            # Solvers also list gates, and variables that only the header counts. Neither is a move.
            if not (self.quantifier(v) if circuit is None else v in circuit.variables):
                continue
            if self.values.setdefault(v, value) != value:
                cause = f"variable {formula.symbols.of(v)} has both values"
                raise InputError(name, line, f"{cause}: here and on line {self.lines[v]}")
            self.lines.setdefault(v, line)

    def variable(self, word: bytes) -> int | None:
        """A name that is a number has that number in the encoding, so either may be given."""
        if v := self.formula.symbols.numbers.get(word.decode(errors="surrogateescape")):
            return v
        v = int(word) if len(word) < 20 and word.removeprefix(b"+").isdigit() else 0
        return v if self.quantifier(v) or 0 < v <= self.formula.header[0] else None

    def line_of(self, variable: int) -> int:
        return self.lines[variable]

    def readings(self) -> list[Strategy]:
        kinds = possible_kinds(self.name, self.formula, self.clues())
        return [Strategy(Aig(0), [], self.values, kind, self.monitor) for kind in kinds]

    def clues(self) -> Iterator[Clue]:
        for answer, line in self.file.answers:
            yield answer, f"the stated answer is {str(answer).lower()}", line
        for v in self.monitor.each(self.values):
            is_existential = self.quantifier(v) == "e"
            kind = "existential" if is_existential else "universal"
            yield (
                is_existential,
                f"the {kind} {self.formula.symbols.of(v)} has a value",
                self.lines[v],
            )
