"""A resolution proof in memory, in the one form that translation and strategy extraction read."""

from cython import NULL, address, declare, pointer, sizeof
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.types import NONE, Lit, Var, var
from cython.cimports.dqrat.resolution.dag import Node, NodeKind
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.vector import vector


def grant_extension(prefix: Prefix, n: Var, a: Lit, b: Lit, condition: pointer[vector[Lit]]) -> int:
    """Give IndExt's new variable its set: D(n) = (D(a) ∪ D(b)) − vars(α)."""
    prefix.start_gathering()
    prefix.gather(var(a))
    prefix.gather(var(b))
    operands = prefix.gathered_set()
    prefix.start_gathering()
    for literal in condition[0]:
        prefix.gather(var(literal))
    return prefix.grant(n, prefix.sets.subtract(operands, prefix.gathered_set()))


def extension_clause(
    i: int, n: Var, a: Lit, b: Lit, condition: pointer[vector[Lit]], out: pointer[vector[Lit]]
) -> int:
    """Set `out` to the i-th of (n, a, -α), (n, b, -α) and (-n, -a, -b, -α). α has no repeats."""
    out.clear()
    out.push_back(2 * n if i < 2 else 2 * n + 1)
    out.push_back(a if i == 0 else b if i == 1 else a ^ 1)
    if i == 2 and a != b:
        out.push_back(b ^ 1)
    first, second = out[0][1], out.back()
    for literal in condition[0]:
        if literal ^ 1 not in (first, second):
            out.push_back(literal ^ 1)
    return 0


def skolem_clause(i: int, x: Var, literal: Lit, out: pointer[vector[Lit]]) -> int:
    """Set `out` to the i-th of (x, -l) and (-x, l)."""
    out.clear()
    out.push_back(2 * x + i)
    out.push_back(literal ^ 1 ^ i)
    return 0


class Dag:
    """A proof's steps as nodes, in the proof's order. A node is referred to by its index."""

    goals: vector[int]
    proves_truth: bool

    def __init__(self, prefix: Prefix) -> None:
        self.prefix = prefix

    def __len__(self) -> int:
        return self.nodes.size()

    def clause(self, node: int) -> pointer[Lit]:
        return self.literals.data() + self.nodes[node].start

    def premise_count(self, node: int) -> int:
        if self.nodes[node].kind == NodeKind.CHAIN:
            return self.nodes[node].links
        if self.nodes[node].first < 0 or self.nodes[node].kind == NodeKind.DELETION:
            return 0
        return 1 if self.nodes[node].second < 0 else 2

    def premise(self, node: int, i: int) -> int:
        if self.nodes[node].kind == NodeKind.CHAIN:
            return self.clause(node)[self.nodes[node].size + i]
        return self.nodes[node].first if i == 0 else self.nodes[node].second

    def names(self, node: int) -> list[int]:
        return [self.prefix.name(self.clause(node)[i]) for i in range(self.nodes.at(node).size)]

    def node(self, i: int) -> tuple[int, int, int, list[int], list[int]]:
        """A node's premises, its pivot, the literals that it reduces, and its clause."""
        node, clause = self.nodes.at(i), self.clause(i)
        reduced = [self.prefix.name(clause[k]) for k in range(-node.reduced, 0)]
        return node.first, node.second, self.prefix.name(node.pivot), reduced, self.names(i)

    def last_use(self, i: int) -> int:
        return self.nodes.at(i).last_use

    def add(
        self,
        kind: int,
        clause: pointer[vector[Lit]],
        reduced: pointer[vector[Lit]] = NULL,
        first: int = -1,
        second: int = -1,
        pivot: Lit = NONE,
    ) -> int:
        node, count = self.nodes.size(), 0
        if node == INT_MAX:
            raise OverflowError
        if reduced != NULL:
            count = reduced.size()
            self.literals.insert(self.literals.end(), reduced.begin(), reduced.end())
        start = self.literals.size()
        self.literals.insert(self.literals.end(), clause.begin(), clause.end())
        self.nodes.push_back(Node(kind, first, second, pivot, -1, count, clause.size(), 0, start))
        if first >= 0:
            self.nodes[first].last_use = node
        if second >= 0:
            self.nodes[second].last_use = node
        return node

    def add_chain(
        self,
        clause: pointer[vector[Lit]],
        premises: pointer[vector[int]],
        reduced: pointer[vector[Lit]] = NULL,
    ) -> int:
        node = self.add(NodeKind.CHAIN, clause, reduced)
        self.literals.insert(self.literals.end(), premises.begin(), premises.end())
        self.nodes[node].links = premises.size()
        for premise in premises[0]:
            self.nodes[premise].last_use = node
        return node

    def add_definition(self, n: Var, a: Lit, b: Lit, condition: pointer[vector[Lit]]) -> int:
        """Returns the DEFINITION node, which the three clauses follow."""
        self.scratch.assign(1, 2 * n)
        self.scratch.push_back(a)
        self.scratch.push_back(b)
        self.scratch.insert(self.scratch.end(), condition.begin(), condition.end())
        node = self.add(NodeKind.DEFINITION, address(self.scratch))
        for i in range(3):
            extension_clause(i, n, a, b, condition, address(self.scratch))
            self.add(NodeKind.EXTENSION, address(self.scratch))
        return node

    def add_skolem(self, x: Var, literal: Lit) -> int:
        """Returns the SKOLEM node, which the two clauses follow."""
        self.scratch.assign(1, 2 * x)
        self.scratch.push_back(literal)
        node = self.add(NodeKind.SKOLEM, address(self.scratch))
        for i in range(2):
            skolem_clause(i, x, literal, address(self.scratch))
            self.add(NodeKind.EXTENSION, address(self.scratch))
        return node

    def add_declaration(self, v: Var) -> int:
        self.scratch.assign(1, 2 * v)
        return self.add(NodeKind.DECLARATION, address(self.scratch))

    def add_deletion(self, node: int) -> int:
        self.scratch.clear()
        deletion = self.add(NodeKind.DELETION, address(self.scratch))
        self.nodes[deletion].first = node
        return deletion

    def words(self) -> int:
        return self.literals.size() + self.nodes.size() * (sizeof(Node) // sizeof(Lit))

    def retain(self, nodes: pointer[vector[int]]) -> int:
        """Forget all but the clauses of these nodes, which become the nodes 0, 1, 2 and so on."""
        kept, literals = declare(vector[Node]), declare(vector[Lit])
        for node in nodes[0]:
            size = self.nodes[node].size
            kept.push_back(Node(NodeKind.WRITTEN, -1, -1, NONE, -1, 0, size, 0, literals.size()))
            literals.insert(literals.end(), self.clause(node), self.clause(node) + size)
        self.forgotten += self.words()
        self.nodes.assign(kept.begin(), kept.end())
        self.literals.assign(literals.begin(), literals.end())
        self.forgotten -= self.words()
        return 0
