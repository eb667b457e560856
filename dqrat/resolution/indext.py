"""The rules of IndExtQURes (Chew and Peitl): Ax, Red, Res, IndExt and prefix weakening."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address, pointer
from cython.cimports.dqrat.io.batch import Batch
from cython.cimports.dqrat.kernel.dependencies import contains
from cython.cimports.dqrat.kernel.kinds import EXISTENTIAL, LEMMA, UNIVERSALS
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Lit, var
from cython.cimports.dqrat.resolution.dag import (
    AXIOM,
    DECLARATION,
    DEFINITION,
    EXTENSION,
    REDUCTION,
    RESOLUTION,
    Dag,
)
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.algorithm import lower_bound

from dqrat.errors import InputError, InvalidStepError, excerpt
from dqrat.result import spell

if TYPE_CHECKING:
    from collections.abc import Callable

    from cython.cimports.libcpp.vector import vector

KINDS = {
    LEMMA: "inference",
    ord("x"): "extension",
    UNIVERSALS: "universals",
    EXISTENTIAL: "existential",
}


class IndExtChecker:
    """A wrong step raises `InvalidStepError` and changes nothing. The store holds the formula."""

    if TYPE_CHECKING:
        ids: vector[int]  # of the clauses, and beside them their nodes
        nodes: vector[int]
        clause: vector[Lit]
        reduced: vector[Lit]
        pending: int  # the id of the staged clause, while its premises are still to come
        line: int
        current: tuple[Batch, int]  # the last record
        opening: tuple[Batch, int] | None  # the one before, if that began the same line
        position: int  # the number of records taken
        on_step: Callable[[str], None] | None  # is told each step with its rule
        stated: list[int]  # for it: the first half of the line
        refuted: bool
        axioms: int
        reductions: int
        resolutions: int
        extensions: int
        weakenings: int

    def __init__(self, name: str, prefix: Prefix, store: Store) -> None:
        self.name, self.prefix, self.store, self.dag = name, prefix, store, Dag(prefix)

    def steps(self) -> dict[str, int]:
        return {
            "Ax": self.axioms,
            "Red": self.reductions,
            "Res": self.resolutions,
            "IndExt": self.extensions,
            "Weakening": self.weakenings,
        }

    def run(self, batch: Batch) -> None:
        """Check a batch's lines, up to the empty clause."""
        for i in range(batch.records.size()):
            record = batch.records[i]
            numbers = batch.numbers.data() + record.start
            self.position += 1
            self.opening = self.current if self.pending else None
            self.current = batch, i
            if self.pending:
                if record.kind != LEMMA:
                    raise InputError(self.name, self.line, "the line lacks its second 0")
                self.justify(numbers, record.size)
                if self.on_step is not None:
                    self.show(batch, i)
                if self.refuted:
                    return
                continue
            self.line = record.line
            if record.kind == LEMMA:
                self.state(numbers, record.size)
            elif record.kind in (UNIVERSALS, EXISTENTIAL):
                self.weaken(record.kind == UNIVERSALS, numbers, record.size)
            elif record.kind == ord("x"):
                self.extend(numbers, record.size)
            elif batch.text(i).split() != [b"p", b"iqr"] or len(self.dag) > 0:
                cause = f"expected one header 'p iqr', found '{excerpt(batch.text(i))}'"
                raise InputError(self.name, self.line, cause)
            if self.on_step is not None and record.kind != ord("p"):
                self.show(batch, i)

    def last_step(self) -> tuple[str, list[int], list[tuple[int, list[int] | None]]]:
        """The kind and the numbers of the step that was read last, and its premises by id."""
        kind, numbers, _ = self.current[0].record(self.current[1])
        if self.opening is None:
            return KINDS[kind], numbers, []
        premises = [(id, self.literals_of(id)) for id in numbers]
        return KINDS[kind], self.opening[0].names(self.opening[1]), premises

    def literals_of(self, id: int) -> list[int] | None:
        try:
            return self.dag.names(self.node(id))
        except InvalidStepError:
            return None

    def show(self, batch: Batch, i: int) -> int:
        """Tell `on_step` of the step that this record completes, if it completes one."""
        kind, names = batch.records[i].kind, batch.names(i)
        if self.pending:
            self.stated = names
            return 0
        if kind == LEMMA:
            start, rule = f"{spell(self.stated)} 0", ("Ax", "Red", "Res")[len(names)]
        elif kind == ord("x"):
            start, rule = "x", "IndExt"
        else:
            start, rule = "a" if kind == UNIVERSALS else "e", "Weakening"
        step = f"{start} {spell(names)} 0" if names else f"{start} 0"
        assert self.on_step is not None
        self.on_step(f"line {self.line}: {step}: {rule}")
        return 0

    def state(self, numbers: pointer[int], size: int) -> int:
        """The first half of a line: an id and a clause."""
        if size == 0:
            raise InputError(self.name, self.line, "a line starts with 0, where an id is needed")
        self.require_next(numbers[0], 1)
        self.store.clear_stage()
        for name in numbers[1:size]:
            self.store.stage(self.declared(name))
        self.pending = numbers[0]
        return 0

    def justify(self, premises: pointer[int], count: int) -> int:
        """The second half: Ax, Red or Res, by the number of premises."""
        clause_id, self.pending = self.pending, 0
        staged, reduced = address(self.store.staged), address(self.reduced)
        if count == 0:
            if self.store.find().ref == NONE:
                raise InvalidStepError("Ax: the clause is not in the formula")
            node = self.dag.add(AXIOM, staged)
            self.axioms += 1
        elif count == 1:
            first = self.node(premises[0])
            self.dag.load(first)
            self.reduce_to_staged("Red", "the premise")
            node = self.dag.add(REDUCTION, staged, reduced, first)
            self.reductions += 1
        elif count == 2:
            first, second = self.node(premises[0]), self.node(premises[1])
            self.dag.load(first)
            pivot = self.clash(first, second)
            self.dag.resolve(pivot, second)
            self.reduce_to_staged("Res", "the resolvent")
            node = self.dag.add(RESOLUTION, staged, reduced, first, second, pivot)
            self.resolutions += 1
        else:
            raise InvalidStepError(f"there are {count} premises, and no rule takes more than two")
        self.refuted = self.refuted or staged.empty()
        return self.remember(clause_id, node)

    def clash(self, first: int, second: int) -> Lit:
        """Res: exactly one variable clashes. Returns its literal in the first premise."""
        pivot = 0
        for literal in self.dag.clause(second)[: self.dag.nodes[second].size]:
            if self.dag.in_resolvent[literal ^ 1]:
                if pivot != NONE and var(pivot) != var(literal):
                    one, other = abs(self.prefix.name(pivot)), abs(self.prefix.name(literal))
                    raise InvalidStepError(f"Res: both {one} and {other} clash; only one may")
                pivot = literal ^ 1
        if pivot == NONE:
            premises = f"({spell(self.dag.names(first))}) and ({spell(self.dag.names(second))})"
            raise InvalidStepError(f"Res: no variable clashes in {premises}")
        return pivot

    def reduce_to_staged(self, rule: str, premise: str) -> int:
        """Red: the staged clause is the resolvent less some reducible universal literals."""
        for literal in self.store.staged:
            if not self.dag.in_resolvent[literal]:
                raise InvalidStepError(f"{rule}: {self.prefix.name(literal)} is not in {premise}")
        self.reduced.clear()
        if self.store.staged.size() == self.dag.resolvent.size():
            return 0
        self.prefix.start_gathering()
        for literal in self.dag.resolvent:
            if not self.store.is_staged[literal]:
                self.reduced.push_back(literal)
            if not self.prefix.is_universal(var(literal)):
                self.prefix.gather(var(literal))
        self.prefix.merge_pending()
        for literal in self.reduced:
            u = var(literal)
            if not self.prefix.is_universal(u):
                why = "it is existential"
            elif self.dag.in_resolvent[literal ^ 1]:
                why = f"{-self.prefix.name(literal)} is there too"
            elif contains(address(self.prefix.gathered), self.prefix.variables[u].rank):
                inner = [
                    self.prefix.name(k)
                    for k in self.dag.resolvent
                    if self.prefix.is_inner(var(k), u)
                ]
                why = f"{inner[0]} depends on it"
            else:
                continue
            name = self.prefix.name(literal)
            raise InvalidStepError(f"Red: {name} cannot be reduced from {premise}: {why}")
        return 0

    def extend(self, numbers: pointer[int], size: int) -> int:
        """IndExt: under α, the new variable n is NAND(a, b)."""
        if size < 4:
            raise InputError(self.name, self.line, "an 'x' line needs an id, n, a and b")
        self.require_next(numbers[0], 3)
        self.require_new("IndExt", numbers[1])
        a, b = self.declared(numbers[2]), self.declared(numbers[3])
        self.store.clear_stage()
        for name in numbers[4:size]:
            if not self.prefix.is_universal(var(self.declared(name))):
                raise InvalidStepError(f"IndExt: {name} in the condition is not universal")
            self.store.stage(self.declared(name))
            if self.store.staged_clashes:
                raise InvalidStepError(f"IndExt: the condition has both {-name} and {name}")
        n = self.prefix.declare(numbers[1], False)
        self.store.fit(n + 1)
        self.prefix.start_gathering()
        self.prefix.gather(var(a))
        self.prefix.gather(var(b))
        self.prefix.grant(n)
        self.clause = [2 * n, a, b]
        for literal in self.store.staged:
            self.prefix.remove(n, var(literal))
            self.clause.push_back(literal)
        self.dag.add(DEFINITION, address(self.clause))
        for i in range(3):  # (n, a, -α), (n, b, -α) and (-n, -a, -b, -α)
            self.store.clear_stage()
            self.store.stage(2 * n if i < 2 else 2 * n + 1)
            if i != 1:
                self.store.stage(a if i < 2 else a ^ 1)
            if i != 0:
                self.store.stage(b if i < 2 else b ^ 1)
            for literal in self.clause.data()[3 : self.clause.size()]:
                self.store.stage(literal ^ 1)
            self.remember(numbers[0] + i, self.dag.add(EXTENSION, address(self.store.staged)))
        self.extensions += 1
        return 0

    def weaken(self, universal: bool, names: pointer[int], size: int) -> int:
        """New universals, or one new existential with its dependencies."""
        if size == 0 and not universal:
            raise InputError(self.name, self.line, "an 'e' line names no variable")
        count = size if universal else 1
        for name in names[:count]:
            self.require_new("Weakening", name)
        if len({names[i] for i in range(count)}) < count:
            raise InvalidStepError("Weakening: a variable is declared twice")
        self.prefix.start_gathering()
        for name in names[count:size]:
            if name < 0 or not self.prefix.is_universal(self.prefix.find(name)):
                raise InvalidStepError(f"Weakening: {name} is no declared universal")
            self.prefix.gather(self.prefix.find(name))
        for name in names[:count]:
            v = self.prefix.declare(name, universal)
            self.prefix.grant(v)
            self.clause = [2 * v]
            self.dag.add(DECLARATION, address(self.clause))
        self.weakenings += 1
        return self.store.fit(self.prefix.variables.size())

    def require_next(self, id: int, count: int) -> int:
        last = 0 if self.ids.empty() else self.ids.back()
        if id <= last:
            raise InvalidStepError(
                f"the id {id} is not above {last}: ids are positive and increase"
            )
        if id > INT_MAX - (count - 1):
            raise InputError(self.name, self.line, f"an id is out of range: the limit is {INT_MAX}")
        return 0

    def require_new(self, rule: str, name: int) -> int:
        if name < 0:
            raise InvalidStepError(f"{rule}: {name} is negative, where a new variable is needed")
        if self.prefix.find(name) != NONE:
            raise InvalidStepError(f"{rule}: variable {name} is not new")
        return 0

    def declared(self, name: int) -> Lit:
        literal = self.prefix.literal(name)
        if literal == NONE:
            raise InvalidStepError(f"variable {abs(name)} is not declared")
        return literal

    def remember(self, id: int, node: int) -> int:
        self.ids.push_back(id)
        self.nodes.push_back(node)
        return 0

    def node(self, id: int) -> int:
        i = lower_bound(self.ids.begin(), self.ids.end(), id) - self.ids.begin()
        if i == self.ids.size() or self.ids[i] != id:
            raise InvalidStepError(f"no earlier clause has the id {id}")
        return self.nodes[i]
