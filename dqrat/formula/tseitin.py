"""A circuit's meaning: its Tseitin encoding, as records. This is part of the trusted base."""

import cython
from cython import declare
from cython.cimports.dqrat.formula.circuit import QuantifiedCircuit
from cython.cimports.dqrat.io.formats.qcir import (
    AND_GATE,
    EXISTS_GATE,
    FORALL_GATE,
    ITE_GATE,
    OR_GATE,
    XOR_GATE,
)
from cython.cimports.dqrat.io.records.buffer import Buffer
from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.kinds import CLAUSE, EXISTENTIAL, GATE_LINE, UNIVERSALS
from cython.cimports.libcpp.vector import vector


class TseitinEncoding:
    """The prefix, an existential for each gate, each gate's clauses, and the output as a unit.

    With `negated`, it is that of a QBF's negation: the quantifiers are swapped, the gates are still
    existential, and the output is negated.
    """

    records: Buffer

    def __init__(self, circuit: QuantifiedCircuit, negated: bool = False) -> None:
        self.circuit, self.records = circuit, Buffer()
        self.writer, clauses = Writer(self.records), 1
        for gate in self.circuit.gates:
            is_choice = self.circuit.origin(gate).kind in (XOR_GATE, ITE_GATE)
            clauses += 4 if is_choice else self.circuit.arity(gate) + 1
        self.writer.line(f"p cnf {max(self.circuit.symbols.names)} {clauses}")
        if self.circuit.is_qbf:
            self.write_linear_prefix(negated)
        elif negated:
            raise ValueError("only a QBF has a negation of this form")
        else:
            self.write_dependency_lines()
        for gate in self.circuit.gates:
            self.write_gate(gate)
        self.write_clause(-self.circuit.root if negated else self.circuit.root)

    def write_linear_prefix(self, negated: bool) -> int:
        """In a QBF, a gate stands right after the last variable that it reads."""
        circuit, prefix = self.circuit, self.circuit.loader.prefix
        places, rows = declare(vector[cython.int]), declare(vector[vector[cython.int]])
        places.resize(circuit.origins.size())  # by id: its row
        rows.resize(1)  # each row but the first is a variable, and the gates that follow it
        for v in circuit.order:
            places[v] = rows.size()
            rows.resize(rows.size() + 1)
            rows.back().push_back(v)
        for gate in circuit.gates:
            for literal in circuit.operands(gate)[: circuit.arity(gate)]:
                places[gate] = max(places[gate], places[abs(literal)])
            rows[places[gate]].push_back(gate)
        block = declare(cython.int, 0)  # the kind of the line that is being written
        for row in range(rows.size()):
            for v in rows[row]:
                kind = declare(cython.int, EXISTENTIAL)
                if not circuit.is_gate[v] and prefix.is_universal(prefix.find(v)) != negated:
                    kind = UNIVERSALS
                if kind != block:
                    if block != 0:
                        self.writer.end()
                    self.writer.begin(kind)
                    block = kind
                self.writer.number(circuit.number(v))
        return self.writer.end()

    def write_dependency_lines(self) -> int:
        """In any other formula, a gate depends on what its operands depend on."""
        circuit, lines = self.circuit, self.circuit.loader.prefix_lines
        for i in range(lines.records.size()):
            circuit.count_work()
            if lines.records[i].size > 0:
                self.writer.write(
                    lines.records[i].kind, [circuit.number(v) for v in lines.names(i)]
                )
        for gate in circuit.gates:
            self.writer.begin(GATE_LINE)
            self.writer.number(circuit.number(gate))
            for literal in circuit.operands(gate)[: circuit.arity(gate)]:
                self.writer.number(circuit.number(abs(literal)))
            self.writer.end()
        return 0

    def write_gate(self, gate: int) -> int:
        self.circuit.count_work()
        kind, operands = self.circuit.origin(gate).kind, self.circuit.operands(gate)
        if kind == XOR_GATE:
            return self.write_choice(gate, operands[0], -operands[1], operands[1])
        if kind == ITE_GATE:
            return self.write_choice(gate, operands[0], operands[1], operands[2])
        if kind not in (AND_GATE, OR_GATE, EXISTS_GATE, FORALL_GATE):
            raise ValueError("unknown kind of gate")
        return self.write_conjunction(gate, -1 if kind == OR_GATE else 1)

    def write_conjunction(self, gate: int, sign: int) -> int:
        """With `sign` -1, the gate and its operands are negated, which makes it a disjunction."""
        operands, arity = self.circuit.operands(gate), self.circuit.arity(gate)
        for literal in operands[:arity]:
            self.write_clause(-sign * gate, sign * literal)
        self.writer.begin(CLAUSE)
        self.writer.number(self.circuit.number(sign * gate))
        for literal in operands[:arity]:
            self.writer.number(self.circuit.number(-sign * literal))
        return self.writer.end()

    def write_choice(self, gate: int, condition: int, then: int, otherwise: int) -> int:
        self.write_clause(-gate, -condition, then)
        self.write_clause(-gate, condition, otherwise)
        self.write_clause(gate, -condition, -then)
        return self.write_clause(gate, condition, -otherwise)

    def write_clause(self, first: int, second: int = 0, third: int = 0) -> int:
        self.writer.begin(CLAUSE)
        self.writer.number(self.circuit.number(first))
        if second != 0:
            self.writer.number(self.circuit.number(second))
        if third != 0:
            self.writer.number(self.circuit.number(third))
        return self.writer.end()
