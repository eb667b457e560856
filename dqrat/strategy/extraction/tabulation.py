"""Rebuild a large circuit that reads few inputs from its truth tables.

A solver that has tried the inputs case by case leaves a decision list with a cube for each case.
A decision diagram of the same functions is often far smaller, and much quicker to check.
"""

from typing import TYPE_CHECKING

import cython
from cython import cast, declare
from cython.cimports.dqrat.strategy.aig import ONE, ZERO, Aig
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from dqrat.runtime.monitor import Monitor

FEWEST_GATES = 1000
MOST_INPUTS = 22
MOST_WORK = 1 << 36  # gates times rows
MOST_BITS = 1 << 29  # outputs times rows


def shrunk(aig: Aig, outputs: list[int], monitor: Monitor) -> tuple[Aig, list[int]]:
    """The same functions of the same inputs, in fewer gates if that is cheap to find."""
    read = inputs_read(aig, outputs)
    distinct = list(dict.fromkeys([literal for literal in outputs if literal > ONE]))
    if len(aig) < FEWEST_GATES or len(read) > MOST_INPUTS:
        return aig, outputs
    if max(len(aig) / MOST_WORK, len(distinct) / MOST_BITS) * (1 << len(read)) > 1:
        return aig, outputs
    diagram, image = Diagram(aig.inputs, read), {0: 0, 1: 1}
    for literal, table in zip(distinct, truth_tables(aig, read, distinct, monitor), strict=True):
        monitor.pulse()
        image[literal] = diagram.build(table, 0, len(aig))
        if len(diagram.aig) >= len(aig):
            return aig, outputs
    return diagram.aig, [image[literal] for literal in outputs]


def inputs_read(aig: Aig, outputs: list[int]) -> list[int]:
    is_read = declare(vector[cython.char])
    is_read.resize(1 + aig.inputs + aig.gates.size())
    for gate in aig.gates:
        is_read[gate.first // 2] = is_read[gate.second // 2] = True
    for literal in outputs:
        is_read[literal // 2] = True
    return [node for node in range(1, aig.inputs + 1) if is_read[node]]


def truth_tables(aig: Aig, read: list[int], outputs: list[int], monitor: Monitor) -> list[int]:
    """Bit r of a table is the value in row r. The first input is the highest bit of r."""
    values, tables = declare(vector[uint64_t]), declare(vector[vector[uint64_t]])
    literals, nodes = declare(vector[cython.int], outputs), declare(vector[cython.int], read[::-1])
    values.resize(2 * (1 + aig.inputs + aig.gates.size()))  # by literal, in 64 rows at once
    values[ONE] = ~values[ZERO]
    tables.resize(literals.size())
    first, rows = declare(cython.int), declare(cython.int, 1 << len(read))
    for first in range(0, rows, 64):
        monitor.check()
        for i in range(nodes.size()):
            word = declare(uint64_t, 0)
            for row in range(64):
                word |= cast(uint64_t, (first + row) >> i & 1) << row
            values[2 * nodes[i]], values[2 * nodes[i] + 1] = word, ~word
        for i in range(aig.gates.size()):
            word = values[aig.gates[i].first] & values[aig.gates[i].second]
            values[2 * (aig.inputs + 1 + i)], values[2 * (aig.inputs + 1 + i) + 1] = word, ~word
        for i in range(literals.size()):
            tables[i].push_back(values[literals[i]])
    mask = all_ones(rows)
    return [joined(tables[i]) & mask for i in range(tables.size())]


def all_ones(bits: int) -> int:
    return (1 << bits) - 1


def joined(words: list[int]) -> int:
    return int.from_bytes(b"".join([word.to_bytes(8, "little") for word in words]), "little")


class Diagram:
    """A shared decision diagram, built as a graph. It tests the inputs `read` in their order."""

    def __init__(self, inputs: int, read: list[int]) -> None:
        self.aig, self.read = Aig(inputs), read
        self.ones = [all_ones(1 << (len(read) - i)) for i in range(len(read) + 1)]
        self.built = [{0: ZERO, ones: ONE} for ones in self.ones]  # by depth, then by table

    def build(self, table: int, depth: int, most_gates: int) -> int:
        """Build a truth table's literal. The result is wrong once the graph has `most_gates`."""
        built = self.built[depth]
        if table not in built:
            if len(self.aig) >= most_gates:
                return ZERO
            half = self.ones[depth + 1]
            low = self.build(table & half, depth + 1, most_gates)
            high = self.build(table >> half.bit_length(), depth + 1, most_gates)
            literal = self.aig.choice(2 * self.read[depth], high, low)
            built[table], built[table ^ self.ones[depth]] = literal, literal ^ 1
        return built[table]
