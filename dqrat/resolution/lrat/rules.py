"""The rules of LRAT, as formats/lrat.md states them. This is trusted code."""

# mypy: disable-error-code="attr-defined,has-type", no-warn-return-any
from typing import TYPE_CHECKING

import cython
from cython import address, cast, declare, pointer
from cython.cimports.dqrat.kernel.memory import prefetch
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Lit
from cython.cimports.dqrat.resolution.lrat.clauses import ClausesById, LratClause
from cython.cimports.dqrat.resolution.lrat.reading import ClauseId, LratReader
from cython.cimports.dqrat.resolution.lrat.rules import LRAT_WORK_PER_PULSE
from cython.cimports.dqrat.resolution.lrat.writing import LratTranslator
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.unordered_map import unordered_map

from dqrat.errors import InputError, InvalidStepError

if TYPE_CHECKING:
    from collections.abc import Callable

    from dqrat.checking.inputs import Inputs


class LratChecker:
    """`run` checks the steps that `step` has been fed, and raises `InvalidStepError`."""

    on_step: Callable[[str], None] | None
    by_ata: int
    by_rat: int
    deletions: int
    candidate: int
    first_hint: int
    last_hint: int

    def __init__(self, inputs: Inputs, step: LratReader, translator: LratTranslator | None) -> None:
        self.step, self.monitor, self.ata_only = step, inputs.monitor, inputs.rules.ata_only
        self.clauses, self.translator, self.on_step = ClausesById(), translator, None
        (kernel,), repeats = inputs.formula.take("pure"), inputs.formula.repeats
        self.prefix, store = kernel.prefix, declare(Store, kernel.store)
        if self.translator is not None:
            self.translator.prefix = self.prefix
            self.translator.formula_variables = self.prefix.variables.size()
        # A clause's id is its place in the formula. The store has equal clauses only once.
        stored = iter([ref for ref in store.live()])  # noqa: C416
        for id in self.monitor.each(range(1, inputs.formula.clauses + 1)):
            literals = store.clause(repeats.get(id) or next(stored))
            self.lemma.assign(literals.begin(), literals.end())
            clause = self.clauses.insert(id, address(self.lemma))
            if clause.size == 0 and self.translator is not None:
                self.translator.conclude_with(clause)

    def has_empty_clause(self) -> bool:
        return self.clauses.empty_clauses > 0

    def run(self) -> None:
        while self.step.next_step():
            rat_steps = self.by_rat
            if self.step.is_deletion:
                self.deletions += self.step.hints.size()
                self.look_up_hints()
                for id in self.step.hints:
                    self.delete(id)
            else:
                self.check_lemma()
            if self.on_step is not None:
                is_rat = self.by_rat > rat_steps
                self.on_step("Del" if self.step.is_deletion else "RAT" if is_rat else "ATA")

    def check_lemma(self) -> int:
        self.read_lemma()
        self.look_up_hints()
        self.chain.clear()
        for literal in self.lemma:
            self.falsify(literal)
        if is_ata := self.follow_chain(0):
            self.by_ata += 1
        else:
            self.check_rat()
            self.by_rat += 1
        self.backtrack(0)
        return self.add(self.step.id, not is_ata)

    def read_lemma(self) -> int:
        self.lemma.clear()
        for name in self.step.names:
            if abs(name) > INT_MAX:
                cause = f"the literal {name} is out of range: variables go from 1 to {INT_MAX}"
                raise InputError(self.step.name, self.step.line, cause)
            if (literal := self.prefix.literal(name)) == NONE:
                literal = 2 * self.prefix.declare(abs(name), False) + (name < 0)
            if not self.lemma.empty() and literal == self.lemma[0]:
                break  # in LPR, the rest is a witness; a lemma that holds by ATA needs none
            self.lemma.push_back(literal)
        self.is_false.resize(2 * self.prefix.variables.size())
        self.trail.resize(self.is_false.size())
        return 0

    def look_up_hints(self) -> int:
        """Find all the clauses first, so that their cache misses overlap."""
        for hint in self.step.hints:
            prefetch(self.clauses.slots.data() + self.clauses.home(hint))
        self.premises.resize(self.step.hints.size())
        for i in range(self.step.hints.size()):
            self.premises[i] = self.clauses.slot(self.step.hints[i]).clause
            prefetch(self.premises[i])
        return 0

    def follow_chain(self, first: int) -> bool:
        """Follow the positive hints from `first` on. Returns whether they reach a conflict."""
        hints, is_false, last = self.step.hints.data(), self.is_false.data(), first
        while last < self.step.hints.size() and hints[last] > 0:
            last += 1
        self.first_hint, self.last_hint = first, last
        for i in range(first, last):
            if (clause := self.premises[i]) == cython.NULL:
                self.refuse_hint(i)
            open_literals, unit = cast(cython.int, 0), cast(Lit, NONE)
            for literal in clause.literals[: clause.size]:
                is_open = cast(cython.int, 1 - is_false[literal])
                open_literals += is_open
                unit |= literal & -is_open
            if open_literals > 1:
                self.refuse_hint(i)
            if open_literals == 0 or not is_false[unit ^ 1]:
                self.chain.push_back(clause)
            if open_literals == 0:
                return True
            self.falsify(unit ^ 1)
            self.work += clause.size
            if self.work > LRAT_WORK_PER_PULSE:
                self.work = 0
                self.monitor.check()
        return False

    def refuse_hint(self, i: int) -> int:
        self.last_hint, hint = i + 1, self.step.hints[i]
        if self.premises[i] == cython.NULL:
            raise InvalidStepError(f"the hint {hint} is no live clause")
        raise InvalidStepError(f"the hint {hint} is not unit")

    def check_rat(self) -> int:
        """The first chain has met no conflict, and its literals stay assigned."""
        if self.lemma.empty() or self.ata_only:
            raise InvalidStepError("the hints end without a conflict")
        if self.lemma.size() < self.step.names.size():
            cause = "the lemma repeats its first literal, which in LPR starts a witness"
            raise InputError(self.step.name, self.step.line, f"{cause}; only LRAT is checked")
        chains = declare(unordered_map[ClauseId, cython.size_t])  # each one's first hint, by id
        for i in range(self.last_hint, self.step.hints.size()):
            if self.step.hints[i] < 0:
                chains[-self.step.hints[i]] = i + 1
        pivot, has_rat_hints = self.lemma[0], cast(cython.bint, not chains.empty())
        for id in self.clauses.with_literal(pivot ^ 1)[0]:
            if chains.count(id) == 0 and not has_rat_hints:
                raise InvalidStepError("the hints end without a conflict")
            self.candidate = id
            if chains.count(id) == 0:
                self.first_hint = self.last_hint = 0
                raise InvalidStepError(f"RAT: the candidate {id} is not among the hints")
            self.check_candidate(self.clauses.slot(id).clause, chains[id])
        self.candidate = 0
        return 0

    def check_candidate(self, clause: pointer[LratClause], first: int) -> int:
        size, pivot, is_satisfied = self.assigned, self.lemma[0], False
        for literal in clause.literals[: clause.size]:
            is_satisfied |= literal != pivot ^ 1 and self.is_false[literal ^ 1]
        for literal in clause.literals[: clause.size]:
            if literal != pivot ^ 1:
                self.falsify(literal)
        self.work += clause.size
        has_chain = cast(cython.bint, first < self.step.hints.size() and self.step.hints[first] > 0)
        if not (self.follow_chain(first) or (is_satisfied and not has_chain)):
            raise InvalidStepError(f"RAT: the hints for {self.candidate} end without a conflict")
        self.backtrack(size)
        return 0

    def falsify(self, literal: Lit) -> None:
        self.trail[self.assigned] = literal
        self.assigned += not self.is_false[literal]
        self.is_false[literal] = True

    def backtrack(self, size: int) -> None:
        for i in range(size, self.assigned):
            self.is_false[self.trail[i]] = False
        self.assigned = size

    def add(self, id: ClauseId, is_rat: bool) -> int:
        """A lemma replaces a live clause that has its id."""
        if self.translator is not None:
            translated_id = self.translator.add(address(self.lemma), address(self.chain), is_rat)
        self.delete(id)
        clause = self.clauses.insert(id, address(self.lemma))
        clause.translated_id = 0 if self.translator is None else translated_id
        return 0

    def delete(self, id: ClauseId) -> int:
        if (slot := self.clauses.slot(id)).id != 0:
            if self.translator is not None:
                self.translator.delete(slot.clause)
            self.clauses.remove(slot)
        return 0

    def literals_of(self, id: ClauseId) -> list[int] | None:
        if (clause := self.clauses.slot(id).clause) == cython.NULL:
            return None
        return [self.prefix.name(literal) for literal in clause.literals[: clause.size]]

    def is_false_now(self, name: int) -> bool:
        return self.is_false[self.prefix.literal(name)] != 0
