"""The witnesses of a removal of u from D(x), after which x's substitute must not depend on u.

There are four, from the cheapest to the most general:

- If the clauses around x have u in one sign only, x becomes a copy: see `copies`.
- If x is a gate that does not read u, it becomes that gate: see `definitions`.
- If no path leads from x or -x to -p, then repair({x, -x}, p) makes x its twin.
- The *joint* witness frees all independent variables that are connected to x at once. It serves any
  other removal, and takes over a long run of removals for one u.
"""

import cython
from cython import address, cast
from cython.cimports.dqrat.kernel.paths import BOTH, OPPOSITE, Paths
from cython.cimports.dqrat.kernel.types import NONE, PURE, STD, Lit, Ref, Var, var
from cython.cimports.dqrat.translation.to_iqr.copies import Copies
from cython.cimports.dqrat.translation.to_iqr.definitions import Definitions
from cython.cimports.dqrat.translation.to_iqr.prover import TRIVIAL
from cython.cimports.dqrat.translation.to_iqr.removal import (
    MIN_QUEUE,
    MIN_WALK_BUDGET,
    WALK_PER_REPAIR,
)
from cython.cimports.dqrat.translation.to_iqr.repair import Repairs
from cython.cimports.dqrat.translation.to_iqr.witness import (
    FIRST_HALF,
    NEW,
    OTHER_TWIN,
    SECOND_HALF,
    TWIN,
    Construction,
)
from cython.cimports.libc.limits import LLONG_MAX


class Removals(Construction):
    copies: Copies
    definitions: Definitions
    single: int
    joint: int

    @cython.locals(repairs=Repairs)
    @cython.locals(repairs=Repairs)
    def __init__(self, repairs: Repairs) -> None:
        super().__init__(repairs.witness)
        self.repairs = repairs
        prefix, store = self.kernel.prefix, self.store
        self.copies, self.definitions = Copies(self.witness), Definitions(self.witness)
        self.component = Paths(prefix, store, STD)
        self.reach, self.other_reach = Paths(prefix, store, PURE), Paths(prefix, store, PURE)

    def remove(self, x: Var, u: Var) -> int:
        self.removed += 1
        # An added dependency may join queued components. And the queue must not outgrow the proof.
        room = MIN_QUEUE + 4 * (self.removed + self.store.end)
        if self.gains != self.kernel.prefix.gains or self.copies.in_components.size() > room:
            self.gains = self.kernel.prefix.gains
            self.copies.finish()
        if not self.substitution.reads(x, u) or self.copies.is_queued(x, u):
            return 0
        if self.copies.add_alone(x, 2 * u) or self.copies.add_alone(x, 2 * u + 1):
            return 0
        has_both_signs = self.store.occurs(2 * u) and self.store.occurs(2 * u + 1)
        if has_both_signs and self.definitions.remove(x, u):
            return 0
        # A witness for x's whole component takes over once the single repairs for u have cost
        # enough to pay for it. The component is looked for each time that their cost has doubled.
        p, account = self.free_sign(x, u), address(self.costs[u])
        account.spent += self.repairs.paths.cost
        is_found = cast(cython.bint, False)
        if p == NONE or account.spent > 2 * account.reviewed:
            account.reviewed = account.spent
            budget = LLONG_MAX if p == NONE else MIN_WALK_BUDGET + WALK_PER_REPAIR * account.spent
            is_found = self.find_component(x, u, budget)
        if is_found and self.component.met != BOTH:
            account.spent = account.reviewed = 0
            sign = cast(cython.int, self.component.met == OPPOSITE)
            return self.copies.add_component(self.component, 2 * u + sign)
        if self.copies.has_queued(u):
            self.copies.finish()
        if is_found and (p == NONE or self.component.cost <= account.spent // 2):
            account.spent = account.reviewed = 0
            return self.remove_jointly(u)
        self.single += 1
        return self.repairs.removal(p)

    def free_sign(self, x: Var, u: Var) -> Lit:
        """A sign p of u for which the walk from x and -x meets no -p, or NONE.

        That walk stays in the repairs' `paths`. The signs take turns, since one may be far cheaper.
        """
        budget, failed, paths = cast(cython.longlong, 64), 0, self.repairs.paths
        while failed != 3:
            for sign in range(2):
                if not failed & (1 << sign):
                    paths.start(2 * u + sign)
                    paths.add(2 * x, NONE, -1)
                    paths.add(2 * x + 1, NONE, -1)
                    complete = paths.walk(BOTH, OPPOSITE, budget)
                    if paths.met & OPPOSITE:
                        failed |= 1 << sign
                    elif complete:
                        return 2 * u + sign
            budget *= 4
        return NONE

    def find_component(self, x: Var, u: Var, budget: int) -> bool:
        """Find the variables of inner(u) that clauses connect to x, unless that costs too much."""
        self.component.start(2 * u)
        self.component.add(2 * x, NONE, -1)
        return self.component.walk(0, 0, budget)

    def remove_jointly(self, u: Var) -> int:
        self.witness.begin()
        for link in self.component.links:
            self.witness.affect(link.literal)
        self.survey(self.reach, 2 * u)
        self.survey(self.other_reach, 2 * u + 1)
        for link in self.component.links:
            if link.literal % 2 == 0:
                self.plan_halves(var(link.literal), u)
        for affected in self.witness.affected:
            self.witness.new_image(self.joined(affected.ref, affected.image, u))
        self.joint += 1
        return self.witness.commit()

    def survey(self, paths: Paths, p: Lit) -> int:
        """Compute reach(p) in `paths`, within the component."""
        paths.start(p)
        for end in self.component.ends:
            if end.literal == p:
                paths.enter(end.ref, p, -1, 0)
        return paths.walk(OPPOSITE, 0, LLONG_MAX)

    def plan_halves(self, y: Var, u: Var) -> int:
        """Plan the new y from two *halves*: its functions where u is false and where u is true.

        For an independent y the halves are the same literal, so the new y does not depend on u.
        """
        plan, old, universal = (
            self.witness.plan(y),
            self.substitution.of(2 * y),
            self.substitution.of(2 * u),
        )
        twin, other_twin = self.gates.twin(old, universal ^ 1), self.gates.twin(old, universal)
        first = self.half(self.reach, y, twin, other_twin)
        second = self.half(self.other_reach, y, other_twin, first)
        plan.versions[TWIN], plan.versions[OTHER_TWIN] = twin, other_twin
        plan.versions[FIRST_HALF], plan.versions[SECOND_HALF] = first, second
        is_same = cast(cython.bint, first == twin and second == other_twin)
        plan.versions[NEW] = old if is_same else self.gates.choice(universal, second, first)
        plan.facts = self.prover.premises
        return 0

    def half(self, paths: Paths, y: Var, own: Lit, otherwise: Lit) -> Lit:
        """`own` if the walk reached y and -y, `otherwise` if neither; OR for y, AND for -y."""
        if paths.is_reached[2 * y] and paths.is_reached[2 * y + 1]:
            return own
        if paths.is_reached[2 * y]:
            return self.gates.disjunction(own, otherwise)
        if paths.is_reached[2 * y + 1]:
            return self.gates.conjunction(own, otherwise)
        return otherwise

    def joined(self, ref: Ref, image: int, u: Var) -> int:
        """Derive a clause's new image, by cases on the values of u that do not satisfy it."""
        if not self.witness.changes(ref):
            return image
        twin = other_twin = first = second = cast(cython.int, TRIVIAL)
        needs_first = not self.store.has(ref, 2 * u + 1)
        needs_second = not self.store.has(ref, 2 * u)
        if needs_first:
            twin = self.witness.twin_clause(ref, image, 2 * u, TWIN)
        if needs_second:
            other_twin = self.witness.twin_clause(ref, image, 2 * u + 1, OTHER_TWIN)
        if needs_first:
            first = self.witness.follows(ref, FIRST_HALF, twin, other_twin)
        if needs_second:
            second = self.witness.follows(ref, SECOND_HALF, other_twin, first)
        self.witness.state_clause(ref, NEW)
        self.prover.want(self.substitution.of(2 * u))
        self.prover.use(first)
        return self.witness.follows(ref, NEW, self.prover.prove(), second)
