"""Copy a circuit's gates, so that its quantifiers can move to the prefix. This is trusted code.

A quantified gate can move out only if no other gate binds its names, and the output reaches it in
one polarity. So each gate gets a copy for each meaning that its bound names can have, and a gate
with a quantifier in or below it gets one for each polarity. The circuit's value stays the same.
"""

from __future__ import annotations

from collections import Counter, deque
from functools import reduce
from typing import NamedTuple

from dqrat.errors import InputError
from dqrat.io.formats import qcir
from dqrat.io.records.buffer import Buffer
from dqrat.kernel.dependencies import EMPTY, DependencySets
from dqrat.runtime.monitor import Monitor

# Quantifiers that are nested under xor need exponentially many copies, so there is a limit. A
# circuit with n occurrences of names may grow to GROWTH_FACTOR * n + GROWTH_ALLOWANCE of them.
GROWTH_FACTOR, GROWTH_ALLOWANCE = 8, 1_000_000
EITHER_POLARITY = 0  # for a gate without quantifiers; the two polarities are 1 and -1


class Gate(NamedTuple):
    kind: int
    bound: list[int]
    operands: list[int]
    line: int


class Scope:
    """The variables that one copy of a quantified gate binds, by their ids in the file."""

    def __init__(self, variables: dict[int, int], bound: int, outer: Scope | None) -> None:
        self.variables, self.outer = variables, outer
        self.bound = bound  # the keys of `variables`, as a set of `DependencySets`


class GateCopier:
    """Writes the statements of the new circuit. The first copy of a name keeps the name's id.

    Each further copy gets a new id, and a name such as `x#2`, which is added to `names`.
    `gates` has each gate after those that it reads. `reached` has the ids that the output reaches.
    """

    def __init__(
        self, file: str, names: list[str], gates: dict[int, Gate], reached: set[int]
    ) -> None:
        self.file, self.names, self.gates, self.reached = file, names, gates, reached
        self.monitor, self.sets, self.statements = Monitor(), DependencySets(), Buffer()
        self.counts = Counter[int]()  # for each id of the file, how many copies it has
        self.copies: dict[tuple[int, int, Scope | None], int] = {}  # by gate, polarity and scope
        self.undefined: deque[tuple[int, int, Scope | None]] = deque()  # keys of `copies`
        self.room = GROWTH_ALLOWANCE
        # For each id, the bound names that it reads without binding them itself.
        self.reads = {v: self.sets.run(v, v + 1) for gate in gates.values() for v in gate.bound}
        self.has_quantifier = set[int]()
        for v, gate in self.monitor.each(gates.items()):
            self.room += GROWTH_FACTOR * (1 + len(gate.bound) + len(gate.operands))
            below = set(map(abs, gate.operands))
            read = self.union([self.reads.get(operand, EMPTY) for operand in below])
            self.reads[v] = self.sets.subtract(read, self.set_of(gate.bound))
            if gate.kind in (
                qcir.EXISTS_GATE,
                qcir.FORALL_GATE,
            ) or not self.has_quantifier.isdisjoint(below):
                self.has_quantifier.add(v)

    def union(self, sets: list[int]) -> int:
        return reduce(self.sets.unite, sets, int(EMPTY))

    def set_of(self, ids: list[int]) -> int:
        return self.union([self.sets.run(v, v + 1) for v in ids])

    def run(self, prefix: list[tuple[int, list[int], int]], output: int, line: int) -> Buffer:
        """`prefix` has the kind, the ids and the line of each prefix statement."""
        for statement in self.monitor.each(prefix):
            self.statements.append(*statement)
            self.counts.update({v for v in statement[1] if v not in self.counts})
        self.statements.append(qcir.OUTPUT_LINE, [self.copy_of(output, 1, None)], line)
        while self.undefined:
            self.monitor.check()
            self.define(*self.undefined.popleft())
        for v, gate in self.monitor.each(self.gates.items()):
            if v not in self.reached:
                self.keep_unreached(v, gate)
        return self.statements

    def new_id(self, v: int) -> int:
        self.counts[v] += 1
        if self.counts[v] == 1:
            return v
        self.names.append(f"{self.names[v]}#{self.counts[v]}")  # no name in a file has a '#'
        return len(self.names) - 1

    def copy_of(self, literal: int, polarity: int, scope: Scope | None) -> int:
        """What stands for a literal that the output reaches in this polarity, within this scope."""
        v, sign = abs(literal), 1 if literal > 0 else -1
        # Skip the inner scopes that bind none of its names, so that one copy serves them all.
        read = self.reads.get(v, EMPTY)
        while scope is not None and self.sets.intersect(read, scope.bound) == EMPTY:
            self.monitor.check()
            scope = scope.outer if read != EMPTY else None
        if v not in self.gates:
            return sign * (v if scope is None else scope.variables[v])
        key = v, sign * polarity if v in self.has_quantifier else EITHER_POLARITY, scope
        if key not in self.copies:
            self.copies[key] = self.new_id(v)
            self.undefined.append(key)
        return sign * self.copies[key]

    def define(self, v: int, polarity: int, scope: Scope | None) -> None:
        """Write the statement of a gate's copy."""
        copy, (kind, bound, operands, line) = self.copies[v, polarity, scope], self.gates[v]
        variables = {name: self.new_id(name) for name in bound}
        if bound:
            scope = Scope(variables, self.set_of(bound), scope)
        # Both xor and the condition of ite read in both polarities, so spell them out if needed.
        if kind == qcir.XOR_GATE and v in self.has_quantifier:
            kind, operands = qcir.ITE_GATE, [operands[0], -operands[1], operands[1]]
        if kind == qcir.ITE_GATE and abs(operands[0]) in self.has_quantifier:
            condition, then, otherwise = operands
            kind, literals = qcir.OR_GATE, [self.new_id(v), self.new_id(v)]
            for case, pair in zip(
                literals, ([condition, then], [-condition, otherwise]), strict=True
            ):
                self.write(
                    qcir.AND_GATE, [case, *(self.copy_of(k, polarity, scope) for k in pair)], line
                )
        else:
            literals = [self.copy_of(k, polarity, scope) for k in operands]
        self.write(kind, [copy, *variables.values(), *literals], line)

    def keep_unreached(self, v: int, gate: Gate) -> None:
        """Write a gate that the output does not reach, and whose value so plays no part.

        Its operands stay as they are. It binds only names that stand for nothing else.
        """
        unused = [
            name
            for name in dict.fromkeys(gate.bound)
            if not (self.counts[name] or name in self.reached or name in self.gates)
        ]
        self.write(gate.kind, [v, *map(self.new_id, unused), *gate.operands], gate.line)

    def write(self, kind: int, ids: list[int], line: int) -> None:
        self.room -= len(ids)
        if self.room < 0:
            limit = f"{GROWTH_FACTOR} times its size, plus {GROWTH_ALLOWANCE} names"
            cause = f"the quantified gates need too many copies: a circuit may grow to {limit}"
            raise InputError(self.file, line, cause)
        self.statements.append(kind, ids, line)
