"""The syntax of AIGER, ASCII and binary: a file becomes a graph with named inputs and outputs."""

import re
from typing import TYPE_CHECKING

import cython
from cython import declare
from cython.cimports.dqrat.strategy.aig import ZERO, Aig
from cython.cimports.dqrat.strategy.aiger.reading import OPEN, UNSEEN, Wide
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from dqrat.errors import InputError, excerpt

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor

HEADER = re.compile(rb"(aag|aig)((?:[ \t]+\d{1,18}){5,9})")
SYMBOL = re.compile(rb"([io])(\d{1,18})[ \t]+([^\r]*)")
CUT = "the file looks truncated"


class Port:
    """An input or an output. `line` is where its symbol stands, or else where it is `listed`."""

    def __init__(self, literal: int, listed: int) -> None:
        self.literal, self.listed = literal, listed
        self.line: int | None = listed
        self.symbol: bytes | None = None


class AigerFile:
    """Nodes are numbered in the file's order: 0 is the constant, then the inputs, then the gates.

    Memory use is proportional to the size of the file, whatever its header says.
    """

    binary: bool

    def __init__(self, name: str, data: bytes, monitor: Monitor) -> None:
        self.name, self.data, self.monitor = name, data, monitor
        self.text, self.size, self.line = self.data, len(data), 1
        self.inputs: list[Port] = []
        self.outputs: list[Port] = []
        self.constants: list[Port] = []  # the gates `2v c c` of a circuit without ports
        inputs, outputs, gates = self.read_header()
        for i in range(inputs):
            self.count_work()
            if not self.binary:
                self.read_literals(1, "an input")
                self.define(self.numbers[0], "an input")
            self.inputs.append(Port(2 * i + 2 if self.binary else self.numbers[0], self.line))
        for _ in range(outputs):
            self.read_literals(1, "an output")
            self.outputs.append(Port(self.numbers[0], self.line))
        if self.binary:
            self.read_binary_gates(gates)
        else:
            self.read_text_gates(gates)
        self.read_symbols()

    def error(self, cause: str, line: int = -1) -> InputError:
        return InputError(self.name, (self.line if line < 0 else line) or None, cause)

    def count_work(self) -> int:
        self.work += 1
        if self.work % 16384 == 0:
            self.monitor.pulse(self.position)
        return 0

    def next_line(self) -> bool:
        """Go to the next word, which starts a line. Returns False at the end of the file."""
        self.count_work()
        while self.position < self.size and self.text[self.position] in b" \t\r\n":
            self.line += self.line > 0 and self.text[self.position] == ord("\n")
            self.position += 1
        self.line_start = self.position
        return self.position < self.size

    def rest_of_line(self) -> bytes:
        """Go to the end of the line, and return the whole line."""
        while self.position < self.size and self.text[self.position] != ord("\n"):
            self.position += 1
        return self.data[self.line_start : self.position].strip()

    def read_header(self) -> tuple[int, int, int]:
        while self.next_line() and self.text[self.position] == ord("c"):
            self.rest_of_line()
        line = self.rest_of_line()
        header = HEADER.fullmatch(line)
        if line.startswith(b"aig2"):
            raise self.error("this is ABC's compact AIGER; have `write_aiger` write it without -c")
        if header is None:
            raise self.error(f"a wrong header: expected 'aag M I L O A', found '{excerpt(line)}'")
        variables, inputs, latches, outputs, gates, *properties = map(int, header[2].split())
        self.binary, self.largest = header[1] == b"aig", 2 * variables + 1
        if latches or any(properties):
            what = "latches" if latches else "properties or constraints"
            raise self.error(f"the circuit has {what}, but a strategy is combinational")
        if inputs + outputs + gates > self.size:
            counts = f"{inputs} inputs, {outputs} outputs and {gates} gates"
            raise self.error(f"the header claims {counts}, in only {self.size} bytes: {CUT}")
        if inputs + outputs + gates >= 1 << 29:
            raise OverflowError
        if self.binary and variables != inputs + gates:
            raise self.error("a wrong header: in binary AIGER, M is I + L + A")
        return inputs, outputs, gates

    def read_literals(self, count: int, what: str) -> int:
        """Read a line of so many literals into `numbers`."""
        if not self.next_line():
            raise self.error(f"expected {what}, found the end: {CUT}")
        found = digits = 0
        self.numbers[0] = self.numbers[1] = self.numbers[2] = 0
        while self.position < self.size:
            byte = self.text[self.position]
            if ord("0") <= byte <= ord("9") and digits < 18 and (digits > 0 or found < count):
                found, digits = found + (digits == 0), digits + 1
                self.numbers[found - 1] = 10 * self.numbers[found - 1] + (byte - ord("0"))
            elif byte in b" \t\r":
                digits = 0
            else:
                break
            self.position += 1
        is_last = self.position == self.size
        if found < count or not (is_last or self.text[self.position] == ord("\n")):
            cause = f"expected {what}, found '{excerpt(self.rest_of_line())}'"
            raise self.error(f"{cause}: {CUT}" if is_last else cause)
        for i in range(count):
            if self.numbers[i] > self.largest:
                limit = f"the header allows none above {self.largest}"
                raise self.error(f"the literal {self.numbers[i]} is too large: {limit}")
        return 0

    def define(self, literal: Wide, what: str) -> int:
        if literal < 2 or literal % 2:
            raise self.error(f"{what} needs an even literal from 2 on, not {literal}")
        if self.nodes.count(literal // 2):
            raise self.error(f"the literal {literal} is defined twice")
        node = self.nodes.size() + 1
        self.nodes[literal // 2] = node
        return 0

    def read_text_gates(self, gates: int) -> None:
        for _ in range(gates):
            self.read_literals(3, "a gate of three literals")
            self.define(self.numbers[0], "a gate")
            self.operands.push_back(pair[Wide, Wide](self.numbers[1], self.numbers[2]))
            self.lines.push_back(self.line)
            if self.numbers[1] == self.numbers[2] < 2 and not (self.inputs or self.outputs):
                self.constants.append(Port(self.numbers[0], self.line))

    def read_binary_gates(self, gates: int) -> None:
        if gates == 0:
            return
        self.position, self.line = min(self.position + 1, self.size), 0
        gate = declare(cython.longlong, 2 * len(self.inputs))
        for _ in range(gates):
            self.count_work()
            gate += 2
            a = gate - self.read_delta(gate)
            b = a - self.read_delta(gate)
            if a == gate or b < 0:
                raise self.error(f"the binary gate {gate} reads a literal that is not below it")
            self.operands.push_back(pair[Wide, Wide](a, b))
            self.lines.push_back(0)

    def read_delta(self, gate: Wide) -> Wide:
        delta = declare(cython.longlong, 0)
        for shift in range(0, 35, 7):
            if self.position == self.size:
                raise self.error(f"the binary gate {gate} is missing: {CUT}")
            byte = declare(cython.longlong, self.text[self.position])
            self.position += 1
            delta |= (byte & 127) << shift
            if byte < 128:
                return delta
        raise self.error(f"the binary gate {gate} has a number that is too long")

    def read_symbols(self) -> None:
        """Read up to the comments, which a line that starts with `c` opens."""
        while self.next_line() and self.text[self.position] != ord("c"):
            line = self.rest_of_line()
            symbol = SYMBOL.fullmatch(line)
            if symbol is None:
                cause = f"expected a symbol such as 'i0 7', or 'c', found '{excerpt(line)}'"
                if re.fullmatch(rb"\d+\s+\d+\s+\d+", line):
                    cause += ": there are more gates than the header says"
                raise self.error(f"{cause}: {CUT}" if self.position == self.size else cause)
            ports, what = (self.inputs, "input") if symbol[1] == b"i" else (self.outputs, "output")
            index = int(symbol[2])
            if index >= len(ports):
                raise self.error(f"a symbol for {what} {index}, but there is no such {what}")
            if ports[index].symbol is not None:
                raise self.error(f"a second symbol for {what} {index}")
            ports[index].symbol, ports[index].line = symbol[3], self.line or None

    def node_of(self, literal: Wide, line: int) -> int:
        if self.binary or literal < 2:
            return literal // 2
        if not self.nodes.count(literal // 2):
            raise self.error(f"the literal {literal} is undefined: no input or gate has it", line)
        return self.nodes[literal // 2]

    def graph(self, inputs: list[int]) -> tuple[Aig, list[int]]:
        """The gates that the outputs read, hashed, with each output's literal.

        `inputs` are the positions of the inputs that the graph keeps. The others are false.
        """
        first = declare(cython.int, len(self.inputs) + 1)
        draft = declare(Aig, Aig(len(self.inputs) + len(self.outputs)))
        self.image.assign(first, ZERO)
        for i in inputs:
            self.image[i + 1] = 2 * (i + 1)
        self.image.resize(first + self.operands.size(), UNSEEN)
        for node in range(first, self.image.size()):
            self.build(draft, node)
        functions = {}
        for i, port in enumerate(self.outputs):
            self.count_work()
            node = self.node_of(port.literal, port.listed)
            functions[first + i] = self.image[node] ^ port.literal & 1
        return draft.compose([i + 1 for i in inputs], functions)

    def build(self, aig: Aig, root: int) -> int:
        """Build a gate after those that it reads, since ASCII gates may come in any order."""
        stack, first = declare(vector[cython.int]), self.image.size() - self.operands.size()
        if self.image[root] == UNSEEN:
            stack.push_back(root)
        while not stack.empty():
            self.count_work()
            node = stack.back()
            self.image[node] = OPEN
            operands, line = self.operands[node - first], self.lines[node - first]
            a, b = self.node_of(operands.first, line), self.node_of(operands.second, line)
            if self.image[a] == OPEN or self.image[b] == OPEN:
                literal = operands.first if self.image[a] == OPEN else operands.second
                raise self.error(f"the gates form a cycle, through the literal {literal}", line)
            if self.image[a] == UNSEEN or self.image[b] == UNSEEN:
                stack.push_back(a if self.image[a] == UNSEEN else b)
                continue
            self.image[node] = aig.conjunction(
                self.image[a] ^ operands.first & 1, self.image[b] ^ operands.second & 1
            )
            stack.pop_back()
        return 0
