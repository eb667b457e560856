"""Which variables an AIGER file's inputs and outputs stand for, in each producer's layout."""

import re
from collections.abc import Iterator

from dqrat.errors import InputError, excerpt
from dqrat.formula.loading import Loaded
from dqrat.formula.symbols import QUANTIFIERS
from dqrat.io.diagnosis import FOR_THE_ENCODING
from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aiger.reading import CUT, AigerFile, Port
from dqrat.strategy.players import Clue, possible_kinds
from dqrat.strategy.strategy import Strategy

RESULT = b"result"


class AigerStrategy:
    """An AIGER file whose inputs and outputs are matched to a formula's variables."""

    def __init__(self, name: str, data: bytes, formula: Loaded, monitor: Monitor) -> None:
        self.name, self.formula, self.monitor = name, formula, monitor
        self.file = file = AigerFile(name, data, monitor)
        # Without universals, CADET lists no outputs, and gives each value as a constant gate.
        quantifier = formula.prefix.quantifier
        file.outputs.extend(port for port in file.constants if quantifier(port.literal // 2) == "e")
        self.has_symbols = any(port.symbol is not None for port in file.inputs + file.outputs)
        results = [i for i, port in enumerate(file.outputs) if port.symbol == RESULT]
        self.non_gates = None if formula.circuit is None else formula.circuit.variables
        is_variable = formula.symbols.numbers.get("result") in (self.non_gates or ())
        if is_variable and all(port.symbol != RESULT for port in file.inputs):
            results = results[1:]  # the first output of that name is the circuit's variable
        if len(results) > 1:
            raise self.error(file.outputs[results[1]], "a second output is called 'result'")
        # Both map variables to their positions in the file.
        self.inputs = self.variables(file.inputs, "input", [])
        self.outputs = self.variables(file.outputs, "output", results)
        self.aig, self.literals = file.graph(list(self.inputs.values()))
        self.claim: bool | None = None  # whether `result` says that the functions are Skolem's
        for i in results:
            if self.literals[i] > 1:
                raise self.error(file.outputs[i], "the output 'result' is not constant")
            self.claim = self.literals[i] == 1

    def error(self, port: Port, cause: str) -> InputError:
        return InputError(self.name, port.line, cause)

    def line_of(self, variable: int) -> int:
        return int(self.file.outputs[self.outputs[variable]].listed)

    def variables(self, ports: list[Port], what: str, skipped: list[int]) -> dict[int, int]:
        """Map variables to port positions. Skip those that only the formula's header counts."""
        found: dict[int, int] = {}
        counted, quantifier = self.formula.header[0], self.formula.prefix.quantifier
        for i, port in enumerate(self.monitor.each(ports)):
            if i in skipped:
                continue
            v = self.variable(port, f"{what} {i}")
            symbol = self.formula.symbols.of(v)
            if v in found:
                raise self.error(port, f"{what}s {found[v]} and {i} are both the variable {symbol}")
            if not (quantifier(v) or (self.non_gates is None and 0 < v <= counted)):
                raise self.error(port, f"{what} {i} is the variable {v}, which the formula lacks")
            if self.non_gates is not None and v not in self.non_gates:
                cause = f"{what} {i} is the gate {symbol}, which no player sets"
                raise self.error(port, f"{cause} ({FOR_THE_ENCODING})")
            found[v] = i
        return {v: i for v, i in found.items() if quantifier(v)}

    def variable(self, port: Port, title: str) -> int:
        if port.symbol is not None and self.non_gates is not None:
            if (v := self.formula.symbols.number_of(port.symbol)) is None:
                cause = f"{title} is called '{excerpt(port.symbol)}', a name that the circuit lacks"
                raise self.error(port, cause + f" ({FOR_THE_ENCODING})" * port.symbol.isdigit())
            return v
        if port.symbol is not None:
            number = port.symbol.removeprefix(title[0].encode())  # Manthan writes i7 and o9
            if not re.fullmatch(rb"\d{1,18}", number):
                cause = f"{title} is called '{excerpt(port.symbol)}', not by a variable's number"
                raise self.error(port, f"{cause} (only a formula in QCIR has names)")
            return int(number)
        if self.has_symbols:
            raise self.error(port, f"{title} has no symbol, though others have one: {CUT}")
        if self.file.binary:
            raise self.error(port, f"{title} has no symbol, which binary AIGER needs to name it")
        if port.literal < 2:
            raise self.error(port, f"{title} has no symbol, and as a constant it names no variable")
        return int(port.literal // 2)

    def readings(self) -> list[Strategy]:
        """The file as a strategy, or as one for each player if nothing shows whose it is."""
        outputs = {v: self.literals[i] for v, i in self.outputs.items()}
        return [
            Strategy(self.aig, list(self.inputs), outputs, kind, self.monitor)
            for kind in possible_kinds(self.name, self.formula, self.clues())
        ]

    def clues(self) -> Iterator[Clue]:
        if self.claim is not None:
            yield self.claim, f"the output 'result' is {int(self.claim)}", None
        sides = (
            ("output", self.outputs, self.file.outputs),
            ("input", self.inputs, self.file.inputs),
        )
        for what, variables, ports in sides:
            for v, i in self.monitor.each(variables.items()):
                letter = str(self.formula.prefix.quantifier(v))
                fact = f"{what} {i} is the {QUANTIFIERS[letter]} {self.formula.symbols.of(v)}"
                yield (letter == "e") == (what == "output"), fact, ports[i].line
