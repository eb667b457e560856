"""And-inverter graphs with structural hashing.

Literals are AIGER's: 0 and 1 are the constants, 2i is node i and 2i + 1 its negation. The inputs
are the nodes from 1, and the gates follow.
"""

from __future__ import annotations

import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.strategy.aig import ONE, ZERO
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

from dqrat.runtime.monitor import Monitor


class Aig:
    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.table.resize(64)

    def __len__(self) -> int:
        return self.gates.size()

    def gate(self, node: int) -> tuple[int, int]:
        return self.gates.at(node - self.inputs - 1)

    def slot(self, a: int, b: int) -> pointer[int]:
        mask = self.table.size() - 1
        i = (cast(cython.ulonglong, a) << 32 | b) * cast(cython.ulonglong, 0x2545F4914F6CDD1D) >> 32
        while self.table[i & mask] != ZERO:
            gate = self.gates[self.table[i & mask] // 2 - self.inputs - 1]
            if gate.first == a and gate.second == b:
                break
            i += 1
        return address(self.table[i & mask])

    def conjunction(self, a: int, b: int) -> int:
        a, b = max(a, b), min(a, b)
        if b == ZERO or a == b ^ 1:
            return ZERO
        if b in (ONE, a):
            return a
        if 2 * self.gates.size() > self.table.size():
            if self.inputs + self.gates.size() > 1 << 29:
                raise OverflowError
            self.table.assign(2 * self.table.size(), ZERO)
            for i in range(self.gates.size()):
                self.slot(self.gates[i].first, self.gates[i].second)[0] = 2 * (self.inputs + i + 1)
        slot = self.slot(a, b)
        if slot[0] == ZERO:
            self.gates.push_back(pair[int, int](a, b))
            slot[0] = 2 * (self.inputs + self.gates.size())
        return slot[0]

    def disjunction(self, a: int, b: int) -> int:
        return self.conjunction(a ^ 1, b ^ 1) ^ 1

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if then == ONE:
            return self.disjunction(condition, otherwise)
        if otherwise == ONE:
            return self.disjunction(condition ^ 1, then)
        either = self.conjunction(condition, then)
        return self.disjunction(either, self.conjunction(condition ^ 1, otherwise))

    def instantiate(self, other: Aig, inputs: list[int], output: int) -> int:
        """Copy another graph into this one, on these inputs. Returns the literal for its output."""
        return self.instantiate_all(other, inputs, [output])[0]

    def instantiate_all(self, other: Aig, inputs: list[int], outputs: list[int]) -> list[int]:
        image = declare(vector[cython.int], [ZERO, *inputs])
        for gate in other.gates:
            a, b = image.at(gate.first // 2), image.at(gate.second // 2)
            image.push_back(self.conjunction(a ^ gate.first & 1, b ^ gate.second & 1))
        literals = declare(vector[cython.int], outputs)
        return [image.at(k // 2) ^ k & 1 for k in literals]

    def compose(self, inputs: list[int], functions: dict[int, int]) -> tuple[Aig, list[int]]:
        """A graph over just `inputs`, with each other input replaced by its function.

        Returns it with the functions' literals in it. A function may read only earlier ones.
        """
        result, monitor = Aig(len(inputs)), Monitor()
        rounds = declare(cython.uint, 0)
        image, stack = declare(vector[cython.int]), declare(vector[cython.int])
        image.resize(self.inputs + self.gates.size() + 1, -1)
        image[0] = ZERO
        for i, node in enumerate(inputs):
            image[node] = 2 * (i + 1)
        for node, literal in functions.items():
            stack.push_back(literal // 2)
            while not stack.empty():
                if rounds % 65536 == 0:
                    monitor.check()
                rounds += 1
                top = stack.back()
                if image[top] >= 0:
                    stack.pop_back()
                    continue
                gate = self.gates.at(top - self.inputs - 1)
                a, b = image[gate.first // 2], image[gate.second // 2]
                if a >= 0 and b >= 0:
                    image[top] = result.conjunction(a ^ gate.first & 1, b ^ gate.second & 1)
                else:
                    stack.push_back(gate.first // 2 if a < 0 else gate.second // 2)
            image[node] = image[literal // 2] ^ literal & 1
        return result, [image[node] for node in functions]
