"""LRAT: the trimmed proof of a formula without universals, with the hints of backward checking.

A top-level literal is derived as a unit clause at its first use, so that its reasons are cited
once.
"""

from typing import TYPE_CHECKING

import cython
from cython import NULL, address, declare, pointer
from cython.cimports.dqrat.checking.backward.lrat import Test, Unit
from cython.cimports.dqrat.checking.backward.marking import Marking
from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.chains import Chain
from cython.cimports.dqrat.kernel.kinds import DELETE, LEMMA
from cython.cimports.dqrat.kernel.rules import Outcome
from cython.cimports.dqrat.kernel.steps import Change, Kernel
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Flag, Lit, Ref, var
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded
    from dqrat.runtime.monitor import Monitor


class Hints(Marking):
    """A `Marking` that also keeps the chain of each successful test, last step first."""

    @cython.locals(kernel=Kernel)
    def __init__(self, kernel: Kernel, keeps_steps: bool) -> None:
        super().__init__(kernel, keeps_steps)
        self.wants_chains = kernel.is_refuted()
        self.unit_of.resize(kernel.prefix.variables.size(), -1)
        self.pages.resize(1)

    def implied(self, candidate: Ref, chain: Chain) -> int:
        return self.add_test(candidate, address(chain.units), address(chain.clauses))

    def justified(self, literal: Lit, reason: Ref) -> int:
        self.units.push_back(
            Unit(self.kept.size() - 1, literal, reason, 0, self.unit_of[var(literal)])
        )
        self.unit_of[var(literal)] = self.units.size() - 1
        return 0

    def note_rule(self, change: pointer[Change], rule: int) -> int:
        """LRAT lists every candidate, also one whose resolvent is a tautology and had no test."""
        if rule == Outcome.DQRAT_EXISTS:
            none = declare(vector[cython.int])
            for ref in self.store.index().with_literal(change.detail ^ 1):
                self.add_test(ref, address(none), address(none))
        return Marking.note_rule(self, change, rule)

    def add_test(
        self, candidate: Ref, units: pointer[vector[Lit]], clauses: pointer[vector[Ref]]
    ) -> int:
        size = units.size() + clauses.size()
        if self.pages.back().size() + size > self.pages.back().capacity():
            self.pages.resize(self.pages.size() + 1)
            self.pages.back().reserve(max(size, 1 << min(20, 8 + self.pages.size())))
        page = address(self.pages[self.pages.size() - 1])
        first = page.data() + page.size()
        page.insert(page.end(), units.begin(), units.end())
        page.insert(page.end(), clauses.begin(), clauses.end())
        self.tests.push_back(Test(self.kept.size() - 1, candidate, units.size(), size, first))
        return 0


class LratWriter:
    """Writes LRAT from a kernel that is rewound to the formula, and uses up the `Hints`."""

    def __init__(self, kernel: Kernel, hints: Hints, writer: Writer) -> None:
        self.kernel, self.hints, self.writer = kernel, hints, writer
        self.tests_left, self.units_left = self.hints.tests.size(), self.hints.units.size()

    def write(self, formula: Loaded, monitor: Monitor) -> None:
        self.number_formula(formula)
        end, steps = self.hints.fresh.size(), self.hints.kept.size()
        monitor.begin("writing", steps, " steps")
        for i in range(steps - 1, -1, -1):
            self.step, kept = i, self.hints.kept[i]
            change = self.kernel.journal[kept.change]
            self.write_step(change.subject, change.detail)
            for k in range(kept.first_fresh, end):
                self.spent.push_back(self.ids[self.hints.fresh[k] // HEADER])
            end = kept.first_fresh
            self.write_deletions()
            if i % 1024 == 0:
                monitor.pulse(steps - i)
        self.step = -1
        self.write_step(NONE, NONE)

    def number_formula(self, formula: Loaded) -> int:
        """Number the clauses by their place in the file. Delete repeats and those not in the core.

        A clause that repeats a literal is replaced by a clean copy, since cake_lpr would never
        take it for a unit.
        """
        unclean = set(formula.with_repeated_literals)
        self.ids.resize(self.kernel.store.end // HEADER + 1)
        self.last_id, self.spent, ids = formula.clauses, [*formula.repeats], formula.first_copies()
        for ref in self.kernel.store.live():
            id = next(ids)
            self.ids[ref // HEADER] = id
            clause = self.kernel.store.clause(ref)
            if not clause.flags & Flag.NEEDED:
                self.spent.push_back(id)
            elif id in unclean:
                self.line.assign(1, id)
                self.ids[ref // HEADER] = self.write_lemma(NONE, clause.literals, clause.size)
                self.spent.push_back(id)
        sort(self.spent.begin(), self.spent.end())
        return self.write_deletions()

    def write_step(self, lemma: Ref, pivot: Lit) -> int:
        """Write the units that a lemma's hints cite, then the lemma. NONE is the empty clause."""
        self.order.clear()
        while self.tests_left > 0 and self.hints.tests[self.tests_left - 1].step == self.step:
            self.tests_left -= 1
            test = address(self.hints.tests[self.tests_left])
            self.order.push_back(
                pair[int, int](self.ids[test.candidate // HEADER], self.tests_left)
            )
            for literal in test.hints[: test.units]:
                self.derive_unit(literal)
        sort(self.order.begin(), self.order.end())
        self.line.clear()
        for i in range(self.order.size()):
            if i == 0 or self.order[i].first != self.order[i - 1].first:
                self.add_hints(address(self.hints.tests[self.order[i].second]))
        clause = self.kernel.store.clause(lemma)
        self.ids[lemma // HEADER] = self.write_lemma(pivot, clause.literals, clause.size)
        while self.units_left > 0 and self.hints.units[self.units_left - 1].step == self.step:
            self.units_left -= 1
            unit = self.hints.units[self.units_left]
            if unit.id != 0 and unit.id != self.ids[unit.reason // HEADER]:
                self.spent.push_back(unit.id)
        return 0

    def add_hints(self, test: pointer[Test]) -> int:
        if test.candidate != NONE:
            self.line.push_back(-self.ids[test.candidate // HEADER])
        for literal in test.hints[: test.units]:
            self.line.push_back(self.unit(literal).id)
        for ref in test.hints[test.units : test.size]:
            self.line.push_back(self.ids[ref // HEADER])
        return 0

    def unit(self, literal: Lit) -> pointer[Unit]:
        """The entry of `units` that gives a top-level literal's reason at the current step."""
        place = address(self.hints.unit_of[var(literal)])
        while self.hints.units[place[0]].step > self.step:
            place[0] = self.hints.units[place[0]].older
        return address(self.hints.units[place[0]])

    def derive_unit(self, literal: Lit) -> int:
        self.stack.assign(1, literal)
        while not self.stack.empty():
            unit, height = self.unit(self.stack.back()), self.stack.size()
            if unit.id == 0:
                clause = self.kernel.store.clause(unit.reason)
                self.line.clear()
                for k in clause:
                    if k != unit.literal:
                        self.line.push_back(self.unit(k).id)
                        if self.line.back() == 0:
                            self.stack.push_back(k ^ 1)
                if self.stack.size() > height:
                    continue
                unit.id = self.ids[unit.reason // HEADER]
                if clause.size > 1:
                    self.line.push_back(unit.id)
                    unit.id = self.write_lemma(unit.literal, NULL, 0)
            self.stack.pop_back()
        return 0

    def write_lemma(self, pivot: Lit, literals: pointer[Lit], size: int) -> int:
        """Write a clause with its pivot first, and the hints in `line`. Returns its id."""
        if self.last_id == INT_MAX:
            raise OverflowError
        self.last_id += 1
        self.writer.begin(LEMMA)
        self.writer.number(self.last_id)
        if pivot != NONE:
            self.writer.number(self.kernel.prefix.name(pivot))
        for literal in literals[:size]:
            if literal != pivot:
                self.writer.number(self.kernel.prefix.name(literal))
        self.writer.number(0)
        self.writer.numbers(self.line.data(), self.line.size())
        self.writer.end()
        return self.last_id

    def write_deletions(self) -> int:
        if self.spent.empty():
            return 0
        if not self.writer.binary:  # in text, a deletion starts with an id too
            self.writer.number(self.last_id)
        self.writer.begin(DELETE)
        self.writer.numbers(self.spent.data(), self.spent.size())
        self.spent.clear()
        return self.writer.end()
