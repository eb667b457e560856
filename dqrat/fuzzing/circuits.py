"""A test case in QCIR or DQCIR."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple, Self

from dqrat.errors import InputError
from dqrat.formula.circuit import QuantifiedCircuit
from dqrat.fuzzing.cases import TRUE, Case, Edit, Line, Literals, Values, value_of
from dqrat.io.formats import qcir
from dqrat.io.records.scanning import steps_in
from dqrat.kernel.kinds import DEPENDENCIES, EXISTENTIAL, UNIVERSALS
from dqrat.result import counted
from dqrat.runtime.monitor import Monitor

BLOCKS = {"exists": EXISTENTIAL, "forall": UNIVERSALS, "depend": DEPENDENCIES}


class Gate(NamedTuple):
    keyword: str
    operands: Literals
    bound: Literals = ()  # the variables of a quantified gate


@dataclass(frozen=True)
class CircuitCase(Case):
    """`symbols` has the names that are not just the variable's number."""

    gates: dict[int, Gate]
    output: int
    symbols: dict[int, str] = field(default_factory=dict)
    free: frozenset[int] = frozenset()  # those of the first `exists` line that go on a `free` line

    @classmethod
    def read(cls, circuit: QuantifiedCircuit) -> Self:
        reader = qcir.QcirReader(circuit.file, circuit.text)
        tables = (qcir.GATE_KEYWORDS, qcir.LINE_KEYWORDS)
        keywords = {kind: word.decode() for table in tables for word, kind in table.items()}
        prefix, gates, free = [], {}, list[int]()
        for kind, ids in steps_in(reader.statements):
            keyword = keywords[kind].replace("henkin", "depend")
            if kind in (qcir.EXISTS_GATE, qcir.FORALL_GATE):
                gates[ids[0]] = Gate(keyword, (ids[-1],), tuple(ids[1:-1]))
            elif kind >= qcir.AND_GATE:
                gates[ids[0]] = Gate(keyword, tuple(ids[1:]))
            elif keyword == "output":
                (output,) = ids
            elif keyword == "free":
                free += ids
            else:
                prefix.append(Line(BLOCKS[keyword], tuple(ids)))
        prefix[:0] = [Line(EXISTENTIAL, tuple(free))] * bool(free)
        return cls(tuple(prefix), gates, output, dict(enumerate(reader.names)), frozenset(free))

    @cached_property
    def text(self) -> bytes:
        def spell(literals: Sequence[int]) -> str:
            return ", ".join(
                "-" * (k < 0) + self.symbols.get(abs(k), str(abs(k))) for k in literals
            )

        keywords = {kind: keyword for keyword, kind in BLOCKS.items()}
        lines = ["#QCIR-G14" if self.symbols else f"#QCIR-G14 {max(self.variables)}"]
        for kind, names in self.prefix:
            if free := [v for v in names if v in self.free]:
                lines.append(f"free({spell(free)})")
            if len(free) < len(names) or not names:
                lines.append(f"{keywords[kind]}({spell([v for v in names if v not in self.free])})")
        lines.append(f"output({spell([self.output])})")
        for gate, (keyword, operands, bound) in self.gates.items():
            binding = f"{spell(bound)}; " if keyword in BLOCKS else ""
            lines.append(f"{spell([gate])} = {keyword}({binding}{spell(operands)})")
        return "".join(f"{line}\n" for line in lines).encode()

    @property
    def kind(self) -> str:
        return "qcir"

    @cached_property
    def occurring(self) -> set[int]:
        read = {abs(k) for gate in self.gates.values() for k in gate.operands + gate.bound}
        return read.union(self.gates, [abs(self.output)])

    def __len__(self) -> int:
        return len(self.gates)

    def describe(self) -> str:
        variables = counted(len(self.variables) - len(self.gates), "variable")
        return f"{counted(len(self.gates), 'gate')} and {variables}"

    def matrix_size(self) -> int:
        return sum(1 + len(gate.operands) for gate in self.gates.values())

    def oddities(self) -> set[str]:
        if abs(self.output) == TRUE:
            return {"a constant output"}
        try:
            circuit = QuantifiedCircuit("", self.text)
        except InputError:  # such as a cycle, or a variable outside the gate that binds it
            return {"an error"}
        found = {
            "an undeclared variable": circuit.warnings,
            "an empty gate": not all(gate.operands for gate in self.gates.values()),
            "an output that is no gate": abs(self.output) not in self.gates,
        }
        return {name for name, is_there in found.items() if is_there}

    def matrix_edits(self) -> Iterator[Edit]:
        wide = [(v, gate) for v, gate in self.gates.items() if gate.keyword in ("and", "or")]
        places = [(v, i) for v, gate in wide for i in range(len(gate.operands))]
        yield Edit(places, self.without_operands)
        for i in range(3):
            long = [(v, gate) for v, gate in self.gates.items() if len(gate.operands) > i]
            yield self.substitution([(v, gate.operands[i]) for v, gate in long])

    def without_operands(self, places: Sequence[tuple[int, int]]) -> Self:
        """A gate that would lose all its operands keeps its first."""
        gone, gates = set(places), {}
        for v, gate in self.gates.items():
            kept = tuple(k for i, k in enumerate(gate.operands) if (v, i) not in gone)
            gates[v] = gate._replace(operands=kept or gate.operands[:1])
        return self.with_gates(gates, self.output, {})

    @cached_property
    def order(self) -> list[int]:
        """The gates, each after those that it reads."""
        graph = {v: list(map(abs, gate.operands)) for v, gate in self.gates.items()}
        return [v for v in TopologicalSorter(graph).static_order() if v in graph]

    def substituted(self, values: Values) -> Self:
        values, gates = dict(values), {}
        for v in Monitor().each(self.order):
            if v in values:
                values[v] = value_of(values[v], values)
                continue
            keyword, operands, bound = gate = self.gates[v]
            if not values.keys().isdisjoint(map(abs, operands + bound)):
                operands = tuple(value_of(k, values) for k in operands)
                gate = Gate(keyword, operands, tuple(b for b in bound if b not in values))
                if isinstance(simpler := without_constants(gate), int):
                    values[v] = simpler
                    continue
                gate = simpler
            gates[v] = gate
        in_order = {v: gates[v] for v in self.gates if v in gates}
        return self.with_gates(in_order, value_of(self.output, values), values)

    def with_gates(self, gates: dict[int, Gate], output: int, gone: Values) -> Self:
        """Drop the gates that were read before this edit, and are no longer."""
        was_read = {abs(k) for gate in self.gates.values() for k in gate.operands}
        needed = {abs(output), *(gates.keys() - was_read - {abs(self.output)})}
        pending = list(needed)
        while pending:
            gate = gates.get(pending.pop())
            pending += (new := set(map(abs, gate.operands if gate else ())) - needed)
            needed |= new
        gates = {v: gate for v, gate in gates.items() if v in needed}
        return self.with_matrix(gone, gates=gates, output=output)

    def renamed(self, names: Values) -> Self:
        def rename(literals: Literals) -> Literals:
            return tuple(value_of(k, names) for k in literals)

        gates = {
            names[v]: Gate(keyword, rename(operands), rename(bound))
            for v, (keyword, operands, bound) in self.gates.items()
        }
        free = frozenset(names[v] for v in self.free if v in names)
        return type(self)(self.renamed_prefix(names), gates, value_of(self.output, names), {}, free)

    def cleaned(self) -> Iterator[Self]:
        yield replace(self, free=frozenset())


def without_constants(gate: Gate) -> Gate | int:
    """An equal gate that reads no constant, or else the literal or the constant that it equals."""
    keyword, operands, bound = gate
    if keyword in BLOCKS:
        return gate if bound and abs(operands[0]) != TRUE else operands[0]
    if TRUE not in map(abs, operands):
        return gate
    if keyword == "xor":
        other, constant = sorted(operands, key=abs)
        return -other if constant == TRUE else other
    if keyword == "ite":
        condition, then, otherwise = operands
        if abs(condition) == TRUE:
            return then if condition == TRUE else otherwise
        if abs(then) != TRUE:
            condition, then, otherwise = -condition, otherwise, then
        keyword, first = ("or", condition) if then == TRUE else ("and", -condition)
        operands = (first, otherwise)
    deciding = TRUE if keyword == "or" else -TRUE
    rest = tuple(k for k in operands if abs(k) != TRUE)
    if deciding in operands:
        return deciding
    return Gate(keyword, rest) if len(rest) > 1 else rest[0] if rest else -deciding
