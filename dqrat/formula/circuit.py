"""What a QCIR file's statements mean: a prefix, gates and an output.

This is part of the trusted base. Inside, variables and gates go by the reader's ids. Outside, they
go by their numbers in the encoding.
"""

from typing import TYPE_CHECKING

import cython
from cython import declare, pointer
from cython.cimports.dqrat.formula.circuit import (
    IN_BOTH_POLARITIES,
    NEGATIVELY,
    NO_STATEMENT,
    POSITIVELY,
    UNREACHED,
)
from cython.cimports.dqrat.io.formats.dqdimacs import FormulaLoader
from cython.cimports.dqrat.io.formats.qcir import (
    AND_GATE,
    DEPEND_LINE,
    EXISTS_BLOCK,
    EXISTS_GATE,
    FORALL_BLOCK,
    FORALL_GATE,
    FREE_BLOCK,
    ITE_GATE,
    OUTPUT_LINE,
    XOR_GATE,
    QcirReader,
)
from cython.cimports.dqrat.io.records.buffer import Record
from cython.cimports.dqrat.kernel.dependencies import EMPTY, DependencySets, Set
from cython.cimports.dqrat.kernel.kinds import DEPENDENCIES, EXISTENTIAL, UNIVERSALS
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.vector import vector

from dqrat.errors import InputError, printable
from dqrat.formula.levels import Levels
from dqrat.formula.symbols import Symbols
from dqrat.result import spell
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from collections.abc import Iterator


class QuantifiedCircuit:
    """A circuit in prenex form. `variables` has the prefix's variables in order, and no gates.

    `idle` has those that exist only because of gates that the output does not reach.
    """

    symbols: Symbols
    idle: frozenset[int]
    root: int

    def __init__(self, file: str, text: bytes) -> None:
        reader = QcirReader(file, text)
        self.file, self.text, self.warnings = file, text, list[str]()
        self.names, self.statements = reader.names, reader.statements
        del reader  # its table of names is large
        self.take_statements()
        if not self.bind_variables():
            self.copy_gates()
            self.take_statements()
            if not self.bind_variables():
                raise AssertionError("the copies of the gates are still not fit for a prefix")
        self.check_scopes()
        self.loader = FormulaLoader(file, Prefix(), Store())
        self.quantify_blocks()
        self.quantify_gates()
        levels = Levels(self.loader.prefix)
        by_id = levels.by_name()
        self.is_qbf, self.order = levels.is_qbf, sorted(by_id, key=by_id.__getitem__)
        self.assign_numbers()
        self.variables = dict.fromkeys([self.number(v) for v in self.order]).keys()
        self.idle = frozenset([self.number(v) for v in self.order if self.is_idle(v)])

    @property
    def output(self) -> int:
        return self.number(self.root)

    def definitions(self) -> Iterator[tuple[int, int, list[int]]]:
        """Each gate with its kind and its operands, after the gates that it reads."""
        return map(self.definition, Monitor().each(range(self.gates.size())))

    def definition(self, i: int) -> tuple[int, int, list[int]]:
        gate = self.gates.at(i)
        operands = [self.number(k) for k in self.operands(gate)[: self.arity(gate)]]
        return self.number(gate), self.origin(gate).kind, operands

    def take_statements(self) -> int:
        self.origins.assign(len(self.names), NO_STATEMENT)
        self.is_gate.assign(len(self.names), False)
        self.gates.clear()
        self.root = 0
        for i in range(self.statements.records.size()):
            self.take_statement(i)
        if self.root == 0:
            raise InputError(self.file, None, "the circuit has no line 'output(LITERAL)'", b"")
        self.sort_gates()
        return self.find_polarities()

    def take_statement(self, i: int) -> int:
        self.count_work()
        record = self.statements.records[i]
        ids = self.statements.numbers.data() + record.start
        if record.kind == OUTPUT_LINE:
            if self.root != 0:
                raise self.error(record.line, f"a second output, after line {self.root_line}")
            self.root, self.root_line = ids[0], record.line
        elif record.kind >= AND_GATE:
            if self.is_gate[ids[0]] and self.are_equal(self.origins[ids[0]], i):
                return 0
            self.claim(ids[0], i, True)
            self.gates.push_back(ids[0])
        elif not self.gates.empty():
            raise self.error(record.line, "a prefix line after a gate")
        elif record.kind == DEPEND_LINE:
            for u in ids[1 : record.size]:
                if self.origins[u] == NO_STATEMENT or self.origin(u).kind != FORALL_BLOCK:
                    cause = f"{self.names[u]} is no universal declared above this 'depend' line"
                    raise self.error(record.line, cause)
            self.claim(ids[0], i, False)
        else:
            for v in ids[: record.size]:
                self.claim(v, i, False)
        return 0

    def are_equal(self, i: int, j: int) -> bool:
        """Whether two statements have the same kind and the same names."""
        return self.statements.record(i)[:2] == self.statements.record(j)[:2]

    def claim(self, v: int, i: int, as_gate: bool) -> int:
        """Note that statement i defines v as a gate, or binds it as a variable."""
        if self.origins[v] != NO_STATEMENT:
            raise self.clash(v, i, as_gate)
        self.origins[v], self.is_gate[v] = i, as_gate
        return 0

    def clash(self, v: int, i: int, as_gate: bool) -> InputError:
        """The error for statement i, which claims a name that another statement has claimed."""
        if self.is_gate[v] != as_gate:
            fault = f"{self.names[v]} is both a variable and a gate"
        elif as_gate:
            fault = f"the gate {self.names[v]} is defined twice, differently"
        else:
            fault = f"the variable {self.names[v]} is bound twice"
        first, second = sorted([self.origin(v).line, self.statements.records[i].line])
        return self.error(second, f"{fault}: here and on line {first}")

    def sort_gates(self) -> int:
        """Put each gate after those that it reads, by a depth-first search with its own stack."""
        stack, visited = declare(vector[cython.int]), declare(vector[cython.int])
        is_sorted, unsorted = declare(vector[cython.char]), declare(vector[cython.int])
        visited.resize(self.origins.size())  # by gate: how many of its operands
        is_sorted.resize(self.origins.size())
        unsorted.swap(self.gates)
        for start in unsorted:
            if not is_sorted[start]:
                stack.push_back(start)
            while not stack.empty():
                self.count_work()
                gate = stack.back()
                if visited[gate] == self.arity(gate):
                    is_sorted[gate] = True
                    self.gates.push_back(gate)
                    stack.pop_back()
                    continue
                operand = abs(self.operands(gate)[visited[gate]])
                visited[gate] += 1
                if self.is_gate[operand] and not is_sorted[operand]:
                    if visited[operand] > 0:
                        cause = f"the gates form a cycle, through {self.names[operand]}"
                        raise self.error(self.origin(gate).line, cause)
                    stack.push_back(operand)
        return 0

    def find_polarities(self) -> int:
        self.polarities.assign(self.origins.size(), UNREACHED)
        self.polarities[abs(self.root)] = POSITIVELY if self.root > 0 else NEGATIVELY
        for place in range(self.gates.size(), 0, -1):
            gate = self.gates[place - 1]
            kind, polarity = self.origin(gate).kind, self.polarities[gate]
            for k in range(0 if polarity == UNREACHED else self.arity(gate)):
                self.count_work()
                literal = self.operands(gate)[k]
                takes_both = kind == XOR_GATE or (kind == ITE_GATE and k == 0)
                if takes_both or polarity == IN_BOTH_POLARITIES:
                    self.polarities[abs(literal)] = IN_BOTH_POLARITIES
                elif (literal > 0) == (polarity == POSITIVELY):
                    self.polarities[abs(literal)] |= POSITIVELY
                else:
                    self.polarities[abs(literal)] |= NEGATIVELY
        return 0

    def bind_variables(self) -> bool:
        """Give each quantified gate its variables. Returns False if some gates must be copied.

        Copies are needed if a quantified gate is reached in both polarities, or if it binds a name
        that also stands for a gate or for another variable.
        """
        is_fit = True
        for gate in self.gates:
            self.count_work()
            if self.origin(gate).kind < EXISTS_GATE:
                continue
            is_reached, seen = self.polarities[gate] != UNREACHED, set()
            if self.polarities[gate] == IN_BOTH_POLARITIES:
                is_fit = False
            for v in self.bound_by(gate):
                if is_reached and self.is_gate[v]:
                    raise self.clash(v, self.origins[gate], False)
                if is_reached and v in seen:
                    cause = f"the variable {self.names[v]} is bound twice by this gate"
                    raise self.error(self.origin(gate).line, cause)
                seen.add(v)
                is_read_by_others = not is_reached and self.polarities[v] != UNREACHED
                if self.origins[v] != NO_STATEMENT or is_read_by_others:
                    is_fit = False
                else:
                    self.claim(v, self.origins[gate], False)
        return is_fit

    def copy_gates(self) -> None:
        from dqrat.formula.copying import Gate, GateCopier

        gates = {}
        for gate in self.gates:
            self.count_work()
            record, ids = self.origin(gate), self.statements.names(self.origins[gate])
            end = len(ids) - self.arity(gate)  # of the names that it binds
            gates[gate] = Gate(record.kind, ids[1:end], ids[end:], record.line)
        reached = {v for v in range(self.polarities.size()) if self.polarities[v] != UNREACHED}
        places = range(self.statements.records.size())
        prefix = [
            self.statements.record(i)
            for i in places
            if self.statements.records[i].kind < OUTPUT_LINE
        ]
        copier = GateCopier(self.file, self.names, gates, reached)
        self.statements = copier.run(prefix, self.root, self.root_line)

    def is_idle(self, v: int) -> bool:
        if self.origins[v] == NO_STATEMENT:
            return self.polarities[v] == UNREACHED
        record = self.origin(v)
        binder = self.statements.numbers[record.start]
        return record.kind >= EXISTS_GATE and self.polarities[binder] == UNREACHED

    def check_scopes(self) -> int:
        """The output may reach a gate's bound variables only through that gate.

        For each id, `binders` has a set of quantified gates: those that bind a variable which the
        id reaches without passing through them. The output's set must be empty. The sets are the
        kernel's, which hold numbers, so the quantified gates are counted from 0.
        """
        sets, count = declare(DependencySets, DependencySets()), declare(cython.int, 0)
        binders, own, parts = declare(vector[Set]), declare(vector[Set]), declare(vector[Set])
        binders.resize(self.origins.size(), EMPTY)
        own.resize(self.origins.size(), EMPTY)
        for gate in self.gates:
            if self.origin(gate).kind >= EXISTS_GATE:
                own[gate], count = sets.run(count, count + 1), count + 1
                for variable in self.bound_by(gate):
                    binders[variable] = own[gate]
        if count == 0:
            return 0
        for gate in self.gates:
            parts.clear()
            for literal in self.operands(gate)[: self.arity(gate)]:
                self.count_work()
                parts.push_back(binders[abs(literal)])
            binders[gate] = sets.subtract(sets.unite_all(parts.data(), parts.size()), own[gate])
        v, line = declare(cython.int, abs(self.root)), self.root_line
        culprits = binders[v]
        if culprits == EMPTY:
            return 0
        while self.is_gate[v]:  # follow a path to a variable at fault, for the message
            operands, line = self.operands(v), self.origin(v).line
            while sets.intersect(culprits, binders[abs(operands[0])]) == EMPTY:
                operands += 1
            v = abs(operands[0])
            culprits = sets.intersect(culprits, binders[v])
        cause = f"{self.names[v]} is used outside the gate that binds it, on line"
        raise self.error(line, f"{cause} {self.origin(v).line}")

    def quantify_blocks(self) -> int:
        """Free and undeclared variables come first, since they depend on nothing."""
        free, undeclared = [], []
        for v in range(1, self.origins.size()):
            if self.origins[v] == NO_STATEMENT:
                undeclared.append(self.names[v])
            if self.origins[v] == NO_STATEMENT or self.origin(v).kind == FREE_BLOCK:
                free.append(v)
        if undeclared:
            warning = f"{printable(self.file)}: these are neither declared nor gates, so free"
            self.warnings.append(f"{warning}: {spell(undeclared, 10)}")
        self.loader.add_prefix_line(EXISTENTIAL, free)
        kinds = {EXISTS_BLOCK: EXISTENTIAL, FORALL_BLOCK: UNIVERSALS, DEPEND_LINE: DEPENDENCIES}
        for i in range(self.statements.records.size()):
            self.count_work()
            kind = self.statements.records[i].kind
            if kind in kinds:
                self.loader.add_prefix_line(kinds[kind], self.statements.names(i))
        return 0

    def quantify_gates(self) -> int:
        """Move the quantified gates' variables to the end of the prefix, outer gates first."""
        for place in range(self.gates.size(), 0, -1):
            self.count_work()
            gate = self.gates[place - 1]
            kind = self.origin(gate).kind
            if kind >= EXISTS_GATE:
                is_universal = (kind == FORALL_GATE) != (self.polarities[gate] == NEGATIVELY)
                quantifier = UNIVERSALS if is_universal else EXISTENTIAL
                self.loader.add_prefix_line(quantifier, self.bound_by(gate))
        return 0

    def assign_numbers(self) -> int:
        """A name that is a number keeps it. The others get the unused ones, from 1 up."""
        for name in self.names:
            is_number = name.isdigit() and name.isascii() and name[0] != "0" and len(name) <= 10
            self.numbers.push_back(int(name) if is_number and int(name) <= INT_MAX else 0)
        names = {self.numbers[v]: self.names[v] for v in range(self.numbers.size())}
        del names[0]
        unused = 1
        for v in range(1, self.numbers.size()):
            self.count_work()
            if self.numbers[v] == 0:
                while unused in names:
                    unused += 1
                self.numbers[v], names[unused] = unused, self.names[v]
        self.symbols = Symbols(names)
        return 0

    def origin(self, v: int) -> Record:
        return self.statements.records[self.origins[v]]

    def operands(self, gate: int) -> pointer[int]:
        record = self.origin(gate)
        return self.statements.numbers.data() + record.start + record.size - self.arity(gate)

    def arity(self, gate: int) -> int:
        """A quantified gate has one operand, which it equals once its variables are moved out."""
        return 1 if self.origin(gate).kind >= EXISTS_GATE else self.origin(gate).size - 1

    def bound_by(self, gate: int) -> list[int]:
        return self.statements.names(self.origins[gate])[1:-1]

    def number(self, literal: int) -> int:
        return self.numbers[literal] if literal > 0 else -self.numbers[-literal]

    def count_work(self) -> int:
        self.work += 1
        if self.work % 65536 == 0:
            Monitor().check()
        return 0

    def error(self, line: int, cause: str) -> InputError:
        return InputError(self.file, line, cause)
