"""A witness of a removal for gates: a literal l becomes true wherever its clauses allow that.

The new l says that each clause with -l has another true literal. It depends only on what those
literals depend on. So one step removes every universal that a gate's operands do not read.
"""

import cython
from cython import address, declare
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref, Var, var
from cython.cimports.dqrat.translation.to_iqr.witness import NEW, Construction, Witness
from cython.cimports.libcpp.vector import vector


class Definitions(Construction):
    count: int

    @cython.locals(witness=Witness)
    def remove(self, x: Var, u: Var) -> bool:
        """Try to define x or -x without u. Returns whether x's substitute has lost u."""
        return self.define_without(2 * x, u) or self.define_without(2 * x + 1, u)

    def define_without(self, literal: Lit, u: Var) -> bool:
        """Define the literal's operands that read u, depth first, and then the literal itself.

        It fails at a cycle or at a clause with u. The definitions made until then stay.
        """
        self.on_path.resize(self.substitution.current.size())
        self.failed_for.resize(2 * self.substitution.current.size())
        self.stack.assign(1, literal)
        while not self.stack.empty():
            top = self.stack.back()
            if not self.substitution.reads(var(top), u):
                self.on_path[var(top)] = NONE
                self.stack.pop_back()
            elif not (self.define(top) if self.on_path[var(top)] else self.push_operands(top, u)):
                break
        for k in self.stack:
            if self.on_path[var(k)] == k:
                self.on_path[var(k)], self.failed_for[k] = NONE, u
        return self.stack.empty()

    def push_operands(self, literal: Lit, u: Var) -> bool:
        """Put the other literals of the clauses with -literal on the stack, if they read u."""
        if self.failed_for[literal] == u:
            return False
        self.on_path[var(literal)] = literal
        for ref in self.store.index().with_literal(literal ^ 1):
            clause = self.store.clause(ref)
            self.prover.count_work(clause.size)
            for k in clause:
                if k != literal ^ 1 and self.substitution.reads(var(k), u):
                    if var(k) == u or self.on_path[var(k)] != NONE:
                        return False
                    self.stack.push_back(k)
        return True

    def define(self, literal: Lit) -> bool:
        """Returns False, and changes nothing, if the substitute would gain a dependency."""
        old, prefix = self.substitution.of(literal), self.gates.prefix
        self.witness.begin()
        self.witness.affect(literal ^ 1)
        for affected in self.witness.affected:
            for k in self.store.clause(affected.ref):
                operand = var(self.substitution.of(k))
                if not prefix.is_within(operand, prefix.dependencies(var(old))):
                    return False
        cases = declare(vector[cython.int])
        self.tree.clear()
        for affected in self.witness.affected:
            self.prover.start()
            self.tree.push_back(self.rest_is_true(affected.ref, literal))
            self.prover.want(self.tree.back())
            self.prover.want(old ^ 1)
            self.prover.use(affected.image)
            cases.push_back(self.prover.prove())
        plan = self.witness.plan(var(literal))
        self.prover.use_all(address(cases))
        new = self.gates.wide_conjunction(address(self.tree))
        plan.versions[NEW], plan.grows = new ^ literal & 1, literal
        plan.facts = self.prover.premises
        for affected in self.witness.affected:
            self.prover.start()
            for k in self.store.clause(affected.ref):
                self.prover.want(new ^ 1 if k == literal ^ 1 else self.substitution.of(k))
            self.gates.cite_path(address(self.tree), self.rest_is_true(affected.ref, literal))
            self.witness.new_image(self.prover.prove())
        self.witness.commit()
        self.count += 1
        return True

    def rest_is_true(self, ref: Ref, literal: Lit) -> Lit:
        """The disjunction of a clause's literals other than -literal."""
        self.operands.clear()
        for k in self.store.clause(ref):
            if k != literal ^ 1:
                self.operands.push_back(self.substitution.of(k) ^ 1)
        return self.gates.wide_conjunction(address(self.operands)) ^ 1
