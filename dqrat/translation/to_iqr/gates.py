"""Functions as IndExt variables: gates with structural hashing, and copies under assignments.

Each call also gives the clauses that define its result to the prover, as premises.
"""

import cython
from cython import address, cast, pointer
from cython.cimports.dqrat.kernel.dependencies import EMPTY
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.types import NONE, Lit, Var, var
from cython.cimports.dqrat.resolution.dag import Dag, grant_extension
from cython.cimports.dqrat.translation.to_iqr.prover import FALSE, TRUE, Prover
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.algorithm import lower_bound, sort, unique
from cython.cimports.libcpp.vector import vector


class Gates:
    """Defines gates in a DAG, named above `last_name`, and unlike its variables and `taken`'s."""

    def __init__(self, dag: Dag, prover: Prover, taken: Prefix, last_name: int) -> None:
        self.dag, self.prefix, self.prover, self.taken = dag, dag.prefix, prover, taken
        self.first_gate, self.last_name = self.prefix.variables.size(), last_name

    def fresh_name(self) -> int:
        while self.last_name < INT_MAX:
            name = self.last_name = self.last_name + 1
            if self.taken.find(name) == NONE and self.prefix.find(name) == NONE:
                return name
        raise OverflowError

    def define(self, a: Lit, b: Lit, condition: pointer[vector[Lit]]) -> int:
        if self.vacant.empty():
            n = self.prefix.declare(self.fresh_name(), False)
        else:
            n = self.vacant.back()
            self.vacant.pop_back()
            self.prefix.rename(n, self.fresh_name())
        grant_extension(self.prefix, n, a, b, condition)
        return self.dag.add_definition(n, a, b, condition)

    def forget(self, is_in_use: pointer[vector[int]]) -> int:
        """Forget all definitions. New gates may take the places of the variables not in use."""
        self.conjunctions.clear()
        self.twins.clear()
        self.definition_of.clear()
        self.vacant.clear()
        for v in range(self.first_gate, self.prefix.variables.size()):
            if not (is_in_use[0][v] or self.prefix.is_universal(v)):
                self.prefix.replace(v, EMPTY)
                self.vacant.push_back(v)
        return self.prefix.collect_sets(0, EMPTY)

    def cite(self, definition: int) -> Lit:
        """Give a definition's clauses to the prover. Returns the conjunction of its operands."""
        for node in range(definition + 1, definition + 4):
            self.prover.use(node)
        return self.dag.clause(definition)[0] ^ 1

    def has_operand(self, gate: Lit, operand: Lit) -> bool:
        if gate % 2 == 0 or var(gate) >= self.definition_of.size():
            return False
        node = self.definition_of[var(gate)]
        return node >= 0 and operand in (self.dag.clause(node)[1], self.dag.clause(node)[2])

    def conjunction(self, a: Lit, b: Lit) -> Lit:
        a, b = max(a, b), min(a, b)
        if b == FALSE or a == b ^ 1:
            return FALSE
        if b in (TRUE, a):
            return a
        if self.has_operand(a, b):
            return self.cite(self.definition_of[var(a)])
        if self.has_operand(b, a):
            return self.cite(self.definition_of[var(b)])
        key = cast(cython.longlong, a) << 32 | b
        if not self.conjunctions.count(key):
            self.condition.clear()
            node = self.conjunctions[key] = self.define(a, b, address(self.condition))
            self.definition_of.resize(self.prefix.variables.size(), -1)
            self.definition_of[var(self.dag.clause(node)[0])] = node
        return self.cite(self.conjunctions[key])

    def disjunction(self, a: Lit, b: Lit) -> Lit:
        return self.conjunction(a ^ 1, b ^ 1) ^ 1

    def choice(self, condition: Lit, then: Lit, otherwise: Lit) -> Lit:
        if then == otherwise:
            return then
        either = self.conjunction(condition, then)
        return self.disjunction(either, self.conjunction(condition ^ 1, otherwise))

    def wide_conjunction(self, tree: pointer[vector[Lit]]) -> Lit:
        """The conjunction of the literals in `tree`, as a balanced tree of gates.

        The n leaves are sorted, and the gates appended: entry n + i reads entries 2i and 2i + 1.
        """
        sort(tree.begin(), tree.end())
        tree.erase(unique(tree.begin(), tree.end()), tree.end())
        if tree.empty():
            return TRUE
        for i in range(tree.size() - 1):
            tree.push_back(self.conjunction(tree[0][2 * i], tree[0][2 * i + 1]))
        return tree.back()

    def cite_path(self, tree: pointer[vector[Lit]], leaf: Lit) -> int:
        """Give the prover the gates between a leaf and the root, and no others."""
        leaves = (tree.size() + 1) // 2
        i = cast(
            cython.size_t, lower_bound(tree.begin(), tree.begin() + leaves, leaf) - tree.begin()
        )
        while i < tree.size() - 1:
            self.conjunction(tree[0][i], tree[0][i ^ 1])
            i = leaves + i // 2
        return 0

    def depends(self, literal: Lit, u: Var) -> bool:
        return var(literal) == u or self.prefix.is_inner(var(literal), u)

    def twin(self, literal: Lit, under: Lit) -> Lit:
        """A literal's copy where one universal literal is true. It does not depend on that one."""
        if var(literal) == var(under):
            return TRUE if literal == under else FALSE
        if not self.depends(literal, var(under)):
            return literal
        key = cast(cython.longlong, var(literal)) << 32 | under
        if not self.twins.count(key):
            self.condition.assign(1, under)
            positive = literal & ~1
            self.twins[key] = self.define(positive, positive, address(self.condition))
        return self.cite(self.twins[key]) ^ literal & 1

    def copy(self, literal: Lit, condition: pointer[vector[Lit]]) -> Lit:
        """A literal's copy where all of `condition` is true. `literal` must depend on each."""
        if condition.size() == 1:
            return self.twin(literal, condition[0][0])
        return self.cite(self.define(literal, literal, condition))
