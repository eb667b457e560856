"""Which variables an AIGER file's inputs and outputs stand for, in each producer's layout."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from dqrat.errors import InputError, excerpt
from dqrat.formula.levels import Levels
from dqrat.strategy.aiger.reading import CUT, AigerFile, Port
from dqrat.strategy.strategy import Strategy

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded
    from dqrat.runtime.monitor import Monitor

RESULT = b"result"
QUANTIFIERS = {"a": "universal", "e": "existential"}


class NamedCircuit:
    """An AIGER file whose inputs and outputs are matched to a formula's variables."""

    def __init__(self, name: str, data: bytes, formula: Loaded, monitor: Monitor) -> None:
        self.name, self.formula, self.monitor = name, formula, monitor
        self.file = file = AigerFile(name, data, monitor)
        # Without universals, CADET lists no outputs, and gives each value as a constant gate.
        quantifier = formula.kernel.prefix.quantifier
        file.outputs.extend(port for port in file.constants if quantifier(port.literal // 2) == "e")
        self.has_symbols = any(port.symbol is not None for port in file.inputs + file.outputs)
        results = [i for i, port in enumerate(file.outputs) if port.symbol == RESULT]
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
        counted, quantifier = self.formula.header[0], self.formula.kernel.prefix.quantifier
        for i, port in enumerate(self.monitor.each(ports)):
            if i in skipped:
                continue
            v = self.variable(port, f"{what} {i}")
            if v in found:
                raise self.error(port, f"{what}s {found[v]} and {i} are both the variable {v}")
            if not (quantifier(v) or 0 < v <= counted):
                raise self.error(port, f"{what} {i} is the variable {v}, which the formula lacks")
            found[v] = i
        return {v: i for v, i in found.items() if quantifier(v)}

    def variable(self, port: Port, title: str) -> int:
        if port.symbol is not None:
            number = port.symbol.removeprefix(title[0].encode())  # Manthan writes i7 and o9
            if not re.fullmatch(rb"\d{1,18}", number):
                symbol = excerpt(port.symbol)
                raise self.error(port, f"{title} is called '{symbol}', not by a variable's number")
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
        quantifier = self.formula.kernel.prefix.quantifier
        skolem, reason = self.claim, f"the output 'result' is {int(bool(self.claim))}"
        sides = (
            ("output", self.outputs, self.file.outputs),
            ("input", self.inputs, self.file.inputs),
        )
        for what, variables, ports in sides:
            for v, i in self.monitor.each(variables.items()):
                letter = quantifier(v)
                fits_skolem = (letter == "e") == (what == "output")
                if fits_skolem != skolem:
                    fact = f"{what} {i} is the {QUANTIFIERS[letter]} {v}"
                    if skolem is not None:
                        kind = "Skolem" if skolem else "Herbrand"
                        cause = f"{fact}, but these are {kind} functions, since {reason}"
                        raise self.error(ports[i], cause)
                    skolem, reason = fits_skolem, fact
        is_qbf = Levels(self.formula.kernel.prefix).is_qbf
        if skolem is False and not is_qbf:
            cause = f"these are Herbrand functions, since {reason}, but the formula is no QBF"
            raise InputError(self.name, None, cause)
        outputs = {v: self.literals[i] for v, i in self.outputs.items()}
        kinds = [skolem] if skolem is not None else [True, False] if is_qbf else [True]
        return [
            Strategy(self.aig, list(self.inputs), outputs, kind, self.monitor) for kind in kinds
        ]
