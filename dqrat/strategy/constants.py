"""A solver's assignment, read as a strategy of constant functions."""

from collections.abc import Iterator

from dqrat.errors import InputError, excerpt
from dqrat.formula.loading import Loaded
from dqrat.formula.symbols import QUANTIFIERS
from dqrat.io.formats.values import ValueFile, Values
from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aig import Aig
from dqrat.strategy.players import Clue, possible_kinds
from dqrat.strategy.strategy import Strategy


class Constants:
    """A file of `v` or `V` lines whose literals are matched to a formula's variables."""

    def __init__(self, name: str, data: bytes, formula: Loaded, monitor: Monitor) -> None:
        self.name, self.formula, self.monitor = name, formula, monitor
        self.file, self.quantifier = ValueFile(name, data), formula.prefix.quantifier
        self.values: dict[int, int] = {}  # as constants of a graph
        self.sources: dict[int, Values] = {}  # for each variable, the first line that has it
        circuit, idle = formula.circuit, formula.idle
        words = ((word, source) for source in self.file.values for word in source.words)
        for word, source in monitor.each(words):
            v, value = self.variable(word.removeprefix(b"-")), int(word[:1] != b"-")
            if v is None:
                raise InputError(name, source.line, f"the formula has no literal '{excerpt(word)}'")
            # Solvers also list gates, and variables that only the header counts. Neither is a move.
            if v in idle or not (self.quantifier(v) if circuit is None else v in circuit.variables):
                continue
            first = self.sources.setdefault(v, source)
            if self.values.setdefault(v, value) != value:
                cause = f"variable {formula.symbols.of(v)} has both values"
                cause += f": here and on line {first.line}"
                if first.part != source.part:
                    cause = f"the file has more than one model, and a check takes one; {cause}"
                raise InputError(name, source.line, cause)

    def variable(self, word: bytes) -> int | None:
        """A name that is a number has that number in the encoding, so either may be given."""
        number_of = self.formula.certificate_symbols.number_of
        if v := number_of(word) or number_of(word.removeprefix(b"+")):
            return v
        v = int(word) if len(word) < 20 and word.removeprefix(b"+").isdigit() else 0
        return v if self.quantifier(v) or 0 < v <= self.formula.header[0] else None

    def line_of(self, variable: int) -> int:
        return self.sources[variable].line

    def readings(self) -> list[Strategy]:
        kinds = possible_kinds(self.name, self.formula, self.clues())
        return [Strategy(Aig(0), [], self.values, kind, self.monitor) for kind in kinds]

    def clues(self) -> Iterator[Clue]:
        for answer, line in self.file.answers:
            yield answer, f"the stated answer is {str(answer).lower()}", line
        for v in self.monitor.each(self.values):
            letter = str(self.quantifier(v))
            fact = f"the {QUANTIFIERS[letter]} {self.formula.symbols.of(v)} has a value"
            yield letter == "e", fact, self.line_of(v)
