"""The rules of IndExtQURes (Chew and Peitl), with chains, deletions and proofs of truth."""

from cython import address, pointer
from cython.cimports.dqrat.kernel.dependencies import EMPTY
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Flag, Lit, var
from cython.cimports.dqrat.resolution.dag import (
    Dag,
    NodeKind,
    extension_clause,
    grant_extension,
    skolem_clause,
)
from cython.cimports.dqrat.resolution.iqr.rules import LiveClause
from cython.cimports.dqrat.resolution.resolvent import Resolvent
from cython.cimports.libcpp.vector import vector

from dqrat.errors import InvalidStepError
from dqrat.formula.symbols import NO_SYMBOLS, Symbols


class IndExtChecker:
    """Checks steps for the formula in `store`. A wrong one raises `InvalidStepError`.

    Such a step adds nothing. Only live clauses are kept; with `recording`, all go into `dag` too.
    """

    proves_truth: bool
    complete: bool

    def __init__(
        self, prefix: Prefix, store: Store, recording: bool, symbols: Symbols = NO_SYMBOLS
    ) -> None:
        self.symbols = symbols
        self.prefix, self.store, self.resolvent = prefix, store, Resolvent()
        self.dag = Dag(prefix) if recording else None

    def begin_proof_of_truth(self) -> None:
        """Only the universals are declared now, and every clause of the formula is a goal."""
        self.proves_truth = True
        for v in range(self.prefix.variables.size()):
            self.is_undefined.push_back(not self.prefix.is_universal(v))
        for ref in self.store.live():
            if not self.store.clause(ref).flags & Flag.TAUTOLOGY:
                self.underived.insert(ref)
        self.complete = self.underived.empty()
        if self.dag is not None:
            self.dag.proves_truth = True

    def steps(self) -> dict[str, int]:
        plain = {
            "Ax": self.axioms,
            "Red": self.reductions,
            "Res": self.resolutions,
            "IndExt": self.extensions,
            "Weakening": self.weakenings,
        }
        more = {"Chain": self.chains, "Skolem": self.skolems, "Del": self.deletions}
        return plain | {rule: count for rule, count in more.items() if count}

    def state(self, id: int, names: pointer[int], size: int) -> int:
        """Stage the clause that `infer` or `chain` is to justify."""
        self.require_next(id)
        self.store.clear_stage()
        for name in names[:size]:
            self.store.stage(self.declared(name))
        return 0

    def infer(self, id: int, premises: pointer[int], count: int) -> int:
        """Ax, Red or Res, by the number of premises."""
        staged, reduced, node = address(self.store.staged), address(self.reduced), -1
        if count > 2:
            raise InvalidStepError(f"there are {count} premises, and no rule takes more than two")
        if count == 0:
            if self.proves_truth:
                raise InvalidStepError("Ax: a proof of truth must derive the formula's clauses")
            if self.store.find().ref == NONE:
                raise InvalidStepError("Ax: the clause is not in the formula")
            self.axioms += 1
            return self.keep(
                id, staged, node if self.dag is None else self.dag.add(NodeKind.AXIOM, staged)
            )
        first, second = self.live_clause(premises[0]), self.live_clause(premises[count - 1])
        self.resolvent.clear(self.prefix.variables.size())
        for literal in first.literals:
            self.resolvent.add(literal)
        if count == 1:
            self.reduce_to_staged("Red", "the premise")
            self.reductions += 1
            if self.dag is not None:
                node = self.dag.add(NodeKind.REDUCTION, staged, reduced, first.node)
            return self.keep(id, staged, node)
        pivot = self.clash(address(first.literals), address(second.literals))
        self.resolvent.remove(pivot)
        for literal in second.literals:
            if literal != pivot ^ 1:
                self.resolvent.add(literal)
        self.reduce_to_staged("Res", "the resolvent")
        self.resolutions += 1
        if self.dag is not None:
            node = self.dag.add(
                NodeKind.RESOLUTION, staged, reduced, first.node, second.node, pivot
            )
        return self.keep(id, staged, node)

    def clash(self, first: pointer[vector[Lit]], second: pointer[vector[Lit]]) -> Lit:
        """Res: exactly one variable clashes. Returns its literal in the first premise."""
        pivot = 0
        for literal in second[0]:
            if self.resolvent.has(literal ^ 1):
                if pivot != NONE and var(pivot) != var(literal):
                    one, other = self.symbol(pivot & ~1), self.symbol(literal & ~1)
                    raise InvalidStepError(f"Res: both {one} and {other} clash; only one may")
                pivot = literal ^ 1
        if pivot == NONE:
            one, other = map(self.symbols.spell, (self.names(first), self.names(second)))
            raise InvalidStepError(f"Res: no variable clashes in ({one}) and ({other})")
        return pivot

    def reduce_to_staged(self, rule: str, premise: str) -> int:
        """Red: the staged clause is the resolvent less some reducible universal literals."""
        for literal in self.store.staged:
            if not self.resolvent.has(literal):
                raise InvalidStepError(f"{rule}: {self.symbol(literal)} is not in {premise}")
        self.reduced.clear()
        if self.store.staged.size() == self.resolvent.literals.size():
            return 0
        self.prefix.collect_sets(1 << 15, EMPTY)
        self.prefix.start_gathering()
        for literal in self.resolvent.literals:
            if not self.store.is_staged[literal]:
                self.reduced.push_back(literal)
            if not self.prefix.is_universal(var(literal)):
                self.prefix.gather(var(literal))
        needed = self.prefix.gathered_set()
        for literal in self.reduced:
            u = var(literal)
            if not self.prefix.is_universal(u):
                why = "it is existential"
            elif self.resolvent.has(literal ^ 1):
                why = f"{self.symbol(literal ^ 1)} is there too"
            elif self.prefix.is_within(u, needed):
                inner = [
                    self.symbol(k)
                    for k in self.resolvent.literals
                    if self.prefix.is_inner(var(k), u)
                ]
                why = f"{inner[0]} depends on it"
            else:
                continue
            name = self.symbol(literal)
            raise InvalidStepError(f"Red: {name} cannot be reduced from {premise}: {why}")
        return 0

    def chain(self, id: int, premises: pointer[int], count: int) -> int:
        """With the staged literals false, each premise is unit in turn, and the last is false."""
        if count == 0 and not self.store.staged_clashes:
            raise InvalidStepError("Chain: only a tautology needs no premises")
        self.resolvent.clear(self.prefix.variables.size())  # here it holds the false literals
        for literal in self.store.staged:
            self.resolvent.add(literal)
        self.nodes.clear()
        for i in range(count):
            if self.store.staged_clashes:
                self.live_clause(premises[i])
            else:
                self.nodes.push_back(self.propagate(premises[i], i == count - 1))
        self.chains += 1
        staged = address(self.store.staged)
        if self.dag is None:
            return self.keep(id, staged, -1)
        return self.keep(id, staged, self.dag.add_chain(staged, address(self.nodes)))

    def propagate(self, id: int, last: bool) -> int:
        """Check that a chain's premise is unit, or false if `last`. Returns its node."""
        premise, unit = self.live_clause(id), 0
        for literal in premise.literals:
            if self.resolvent.has(literal):
                continue
            if last:
                why = f"the last premise, {id}, is not false: it has {self.symbol(literal)}"
            elif self.resolvent.has(literal ^ 1):
                why = f"premise {id} is not unit: {self.symbol(literal)} is true already"
            elif unit != NONE:
                both = f"{self.symbol(unit)} and {self.symbol(literal)}"
                why = f"premise {id} is not unit: {both} are unassigned"
            else:
                unit = literal
                continue
            raise InvalidStepError(f"Chain: {why}")
        if not last:
            if unit == NONE:
                raise InvalidStepError(f"Chain: premise {id} is false, but is not the last")
            self.resolvent.add(unit ^ 1)
        return max(0, premise.node)

    def extend(self, numbers: pointer[int], size: int) -> int:
        """IndExt: under α, the new variable n is NAND(a, b). The numbers are ID, n, a, b and α."""
        self.require_next(numbers[0])
        self.require_new("IndExt", numbers[1])
        a, b = self.declared(numbers[2]), self.declared(numbers[3])
        self.store.clear_stage()
        for name in numbers[4:size]:
            k = self.declared(name)
            if not self.prefix.is_universal(var(k)):
                raise InvalidStepError(
                    f"IndExt: {self.symbol(k)} in the condition is not universal"
                )
            self.store.stage(k)
            if self.store.staged_clashes:
                both = f"{self.symbol(k ^ 1)} and {self.symbol(k)}"
                raise InvalidStepError(f"IndExt: the condition has both {both}")
        self.condition = self.store.staged
        condition = address(self.condition)
        n = self.prefix.declare(numbers[1], False)
        grant_extension(self.prefix, n, a, b, condition)
        self.store.fit(n + 1)
        node = -1 if self.dag is None else self.dag.add_definition(n, a, b, condition)
        for i in range(3):
            extension_clause(i, n, a, b, condition, address(self.clause))
            self.keep(numbers[0] + i, address(self.clause), node + 1 + i)
        self.extensions += 1
        return 0

    def define(self, id: int, name: int, literal: int) -> int:
        """The `s` line: the formula's existential x is the literal l."""
        if not self.proves_truth:
            raise InvalidStepError("Skolem: an 's' line needs the header 'p iqr true'")
        self.require_next(id)
        x, function = self.prefix.find(abs(name)), self.declared(literal)
        if name < 0 or x == NONE or x >= self.is_undefined.size() or not self.is_undefined[x]:
            cause = f"{self.symbols.of(name)} is no undefined existential of the formula"
            raise InvalidStepError(f"Skolem: {cause}")
        if not self.prefix.is_within(var(function), self.prefix.dependencies(x)):
            allowed = set(self.prefix.dependency_names(name))
            read = self.prefix.dependency_names(abs(literal)) or [abs(literal)]
            u = next(iter([u for u in read if u not in allowed]))
            cause = "{} depends on {}, and {} does not".format(
                *self.symbols.each([literal, u, name])
            )
            raise InvalidStepError(f"Skolem: {cause}")
        self.is_undefined[x] = False
        node = -1 if self.dag is None else self.dag.add_skolem(x, function)
        for i in range(2):
            skolem_clause(i, x, function, address(self.clause))
            self.keep(id + i, address(self.clause), node + 1 + i)
        self.skolems += 1
        return 0

    def weaken(self, universal: bool, names: pointer[int], size: int) -> int:
        """New universals, or one new existential with its dependencies."""
        count = size if universal else 1
        for name in names[:count]:
            self.require_new("Weakening", name)
        if len({names[i] for i in range(count)}) < count:
            raise InvalidStepError("Weakening: a variable is declared twice")
        self.prefix.start_gathering()
        for name in names[count:size]:
            if name < 0 or not self.prefix.is_universal(self.prefix.find(name)):
                raise InvalidStepError(
                    f"Weakening: {self.symbols.of(name)} is no declared universal"
                )
            self.prefix.gather(self.prefix.find(name))
        for name in names[:count]:
            v = self.prefix.declare(name, universal)
            self.prefix.grant(v, self.prefix.gathered_set())
            if self.dag is not None:
                self.dag.add_declaration(v)
        self.weakenings += 1
        return self.store.fit(self.prefix.variables.size())

    def delete(self, ids: pointer[int], count: int) -> int:
        for id in ids[:count]:
            node = self.live_clause(id).node
            if self.dag is not None:
                self.dag.add_deletion(node)
            self.live.erase(id)
        self.deletions += 1
        return 0

    def require_next(self, id: int) -> int:
        if id <= self.last_id:
            raise InvalidStepError(
                f"the id {id} is not above {self.last_id}: ids are positive and increase"
            )
        return 0

    def require_new(self, rule: str, name: int) -> int:
        if name < 0:
            cause = f"{self.symbols.of(name)} is negative, where a new variable is needed"
            raise InvalidStepError(f"{rule}: {cause}")
        if self.prefix.find(name) != NONE:
            raise InvalidStepError(f"{rule}: variable {self.symbols.of(name)} is not new")
        return 0

    def declared(self, name: int) -> Lit:
        literal = self.prefix.literal(name)
        v = var(literal)
        if literal == NONE or (v < self.is_undefined.size() and self.is_undefined[v]):
            raise InvalidStepError(f"variable {self.symbols.of(abs(name))} is not declared")
        return literal

    def live_clause(self, id: int) -> pointer[LiveClause]:
        found = self.live.find(id)
        if found == self.live.end():
            raise InvalidStepError(f"no earlier clause has the id {id}, or it was deleted")
        return address(self.live[id])

    def keep(self, id: int, clause: pointer[vector[Lit]], node: int) -> int:
        """Make a derived clause live, and see whether it is a goal."""
        held, self.last_id = address(self.live[id]), id
        held.literals, held.node = clause[0], node
        if self.proves_truth:
            self.store.clear_stage()
            for literal in held.literals:
                self.store.stage(literal)
            if self.underived.erase(self.store.find().ref) == 0:
                return 0
        elif not clause.empty() or self.complete:
            return 0
        self.complete = self.underived.empty()
        if self.dag is not None:
            self.dag.goals.push_back(node)
        return 0

    def symbol(self, literal: Lit) -> int | str:
        return self.symbols.of(self.prefix.name(literal))

    def names(self, clause: pointer[vector[Lit]]) -> list[int]:
        return [self.prefix.name(literal) for literal in clause[0]]

    def literals_of(self, id: int) -> list[int]:
        return self.names(address(self.live_clause(id).literals))

    def missing(self) -> list[int]:
        """The first of the formula's clauses that a proof of truth has not derived."""
        return self.store.names(min(self.underived), self.prefix)
