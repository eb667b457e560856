"""How the state of a DQRAT proof is represented in the IndExtQURes proof that simulates it.

Each variable x of the DQRAT proof has a *substitute*: a literal or constant whose dependencies lie
within D(x). Each live clause has an *image*: a derived subset of that clause over the substitutes.

When a literal's substitute only *grows*, so that the old one implies the new one, the clauses that
have the literal keep their old images until they are next used.
"""

from cython import address, bint, declare, pointer
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Flag, Lit, Ref, Var, var
from cython.cimports.dqrat.resolution.dag import Dag, NodeKind
from cython.cimports.dqrat.translation.to_iqr.gates import Gates
from cython.cimports.dqrat.translation.to_iqr.prover import FALSE, TRIVIAL, Prover
from cython.cimports.dqrat.translation.to_iqr.substitution import UNSEEN, Growth, Image, Unit
from cython.cimports.dqrat.translation.to_iqr.writing import IqrWriter
from cython.cimports.libcpp.vector import vector


class Substitution:
    """The current substitutes and images.

    Each of the formula's variables starts as its own substitute, or as FALSE if it is an
    existential in a proof of truth.
    """

    def __init__(self, kernel: Kernel, dag: Dag, gates: Gates) -> None:
        self.kernel, self.dag, self.gates, self.prover = kernel, dag, gates, Prover(dag)
        for v in range(self.dag.prefix.variables.size()):
            is_defined = self.dag.prefix.is_universal(v) or not self.dag.proves_truth
            self.current.push_back(2 * v if is_defined else FALSE)
            self.owners.push_back(v if is_defined else NONE)
        self.fit()

    def fit(self) -> int:
        """Give the proof's new variables their substitutes. An existential starts as a constant."""
        for v in range(self.current.size(), self.kernel.prefix.variables.size()):
            self.current.push_back(FALSE)
            if self.kernel.prefix.is_universal(v):
                u = self.dag.prefix.declare(self.gates.fresh_name(), True)
                self.dag.add_declaration(u)
                self.replace(2 * v, 2 * u)
        self.grown_at.resize(self.current.size())
        self.units.resize(2 * self.current.size(), Unit(FALSE, UNSEEN))
        return 0

    def of(self, literal: Lit) -> Lit:
        return self.current[var(literal)] ^ literal & 1

    def reads(self, x: Var, u: Var) -> bool:
        """Whether the substitute of x depends on the universal u."""
        return self.gates.depends(self.current[x], var(self.current[u]))

    def replace(self, literal: Lit, substitute: Lit) -> int:
        """Set a substitute. The caller must give each live clause of the variable a new image."""
        x = var(literal)
        self.owners.resize(self.dag.prefix.variables.size())
        if self.owners[var(self.current[x])] == x:
            self.owners[var(self.current[x])] = NONE
        if var(substitute) != NONE and self.owners[var(substitute)] == NONE:
            self.owners[var(substitute)] = x
        self.current[x] = substitute ^ literal & 1
        return 0

    def only_renames(self, literals: pointer[Lit], size: int) -> bool:
        """Whether all are `owners`. Their substitutes are then distinct, and not constant."""
        for literal in literals[:size]:
            if self.owners[var(self.current[var(literal)])] != var(literal):
                return False
        return True

    def grow(self, literal: Lit, substitute: Lit, implication: int) -> int:
        """Weaken a substitute. The caller must renew the images of the clauses with -literal."""
        self.clock += 1
        self.grown_at[var(literal)] = self.clock
        growths = address(self.growths[var(literal)])
        growths.push_back(Growth(self.clock, self.of(literal), growths.size() + 1, implication))
        return self.replace(literal, substitute)

    def place(self, ref: Ref) -> pointer[Image]:
        if ref // HEADER >= self.images.size():
            self.images.resize(ref // HEADER + 1, Image(UNSEEN, 0, False))
        return address(self.images[ref // HEADER])

    def set_image(self, ref: Ref, node: int) -> int:
        self.place(ref)[0] = Image(node, self.clock, False)
        return 0

    def image(self, ref: Ref) -> int:
        """The node of a live clause's image over the current substitutes."""
        image, clause = self.place(ref), self.kernel.store.clause(ref)
        if clause.flags & Flag.TAUTOLOGY:
            return TRIVIAL
        if image.node == UNSEEN:
            self.clause.assign(clause.begin(), clause.end())
            image.node = self.dag.add(NodeKind.AXIOM, address(self.clause))
        if image.time != self.clock:
            self.implications.clear()
            for literal in clause:
                if self.grown_at[var(literal)] > image.time:
                    self.implications.push_back(self.implication_since(literal, image.time))
            if not self.implications.empty():
                self.prover.start()
                for literal in clause:
                    self.prover.want(self.of(literal))
                self.prover.use_all(address(self.implications))
                self.prover.use(image.node)
                image.node = self.prover.prove()
            image.time, image.is_renaming = self.clock, False
        return image.node

    def list_images(self, refs: pointer[vector[Ref]], nodes: pointer[vector[int]]) -> bool:
        """Append the images of some clauses. Returns whether each only renames its clause."""
        self.place(self.kernel.store.end)
        start, all_rename = nodes.size(), declare(bint, True)
        nodes.resize(start + refs.size())
        images, found, clauses = self.images.data(), nodes.data() + start, refs.data()
        for i in range(refs.size()):
            image = images + clauses[i] // HEADER
            if not (image.is_renaming and image.time == self.clock):
                node, clause = self.image(clauses[i]), self.kernel.store.clause(clauses[i])
                image.is_renaming = (
                    node != TRIVIAL
                    and self.dag.nodes[node].size == clause.size
                    and self.only_renames(clause.literals, clause.size)
                )
                all_rename &= image.is_renaming
            found[i] = image.node
        return all_rename

    def implication_since(self, literal: Lit, time: int) -> int:
        """Derive that the literal's substitute at `time` implies its current one.

        Each growth on the way is linked to the current substitute, as in path compression.
        """
        growths = address(self.growths[var(literal)])
        low, high = 0, growths.size() - 1
        while low < high:
            middle = (low + high) // 2
            if growths[0][middle].time <= time:
                low = middle + 1
            else:
                high = middle
        self.path.assign(1, low)
        while growths[0][self.path.back()].after < growths.size():
            self.path.push_back(growths[0][self.path.back()].after)
        for i in range(self.path.size() - 2, -1, -1):
            growth = address(growths[0][self.path[i]])
            self.prover.start()
            self.prover.want(growth.before ^ 1)
            self.prover.want(self.of(literal))
            self.prover.use(growth.implication)
            self.prover.use(growths[0][growth.after].implication)
            growth.implication, growth.after = self.prover.prove(), growths.size()
        return growths[0][low].implication

    def has_unit(self, literal: Lit) -> bool:
        unit = self.units[literal]
        return unit.node != UNSEEN and unit.substitute == self.of(literal)

    def unit(self, literal: Lit) -> int:
        """Derive a top-level literal's substitute as a unit clause. Returns its node."""
        self.stack.assign(1, literal)
        while not self.stack.empty():
            top, height = self.stack.back(), self.stack.size()
            if not self.has_unit(top):
                reason = self.kernel.reason(top)
                clause = self.kernel.store.clause(reason)
                for k in clause:
                    if k != top and not self.has_unit(k ^ 1):
                        self.stack.push_back(k ^ 1)
                if self.stack.size() > height:
                    continue
                image = self.image(reason)
                self.prover.start()
                self.prover.want(self.of(top))
                for k in clause:
                    if k != top:
                        self.prover.use(self.units[k ^ 1].node)
                self.prover.use(image)
                self.units[top] = Unit(self.of(top), self.prover.prove())
            self.stack.pop_back()
        return self.units[literal].node

    def move_images(self) -> int:
        """Follow the kernel's compaction. Clauses only move down, so no image is overwritten."""
        self.place(self.kernel.store.end)
        for ref in self.kernel.store.live():
            self.images[self.kernel.store.new_place(ref) // HEADER] = self.images[ref // HEADER]
        return 0

    def is_untouched(self, ref: Ref) -> bool:
        """Whether a formula's clause has not been used, and can still become an axiom later."""
        if self.place(ref).node != UNSEEN:
            return False
        for literal in self.kernel.store.clause(ref):
            if self.grown_at[var(literal)] > 0:
                return False
        return True

    def write_part(self, output: IqrWriter) -> int:
        """Write the DAG out. Only the current substitutes, images and units stay in memory."""
        store = self.kernel.store
        for ref in store.live():
            if not self.is_untouched(ref):
                self.image(ref)
        self.growths.clear()
        output.start_part(self.dag)
        for ref in store.live():
            self.place(ref).node = output.keep(self.place(ref).node)
        for literal in range(self.units.size()):
            node = self.units[literal].node if self.has_unit(literal) else UNSEEN
            self.units[literal].node = output.keep(node)
        for substitute in self.current:
            output.keep_variable(var(substitute))
        output.write_part()
        return self.gates.forget(address(output.is_kept_variable))
