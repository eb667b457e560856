"""Circuits as plain data, and whether one is a winning strategy, by trying every play."""

from itertools import product
from typing import NamedTuple


class Circuit(NamedTuple):
    """Literals are AIGER's. Node 0 is false, and the inputs and then the gates follow."""

    inputs: list  # the loser's variables
    gates: list  # pairs of literals of earlier nodes
    outputs: dict  # the winner's variables, with their literals

    def add(self, a, b):
        self.gates.append((a, b))
        return 2 * (len(self.inputs) + len(self.gates))

    def tabulate(self, variables, table):
        """The literal of the function that is true for just these tuples of values."""
        none_matches = 1
        for row in table:
            matches = 1
            for v, value in zip(variables, row, strict=True):
                matches = self.add(matches, 2 * self.inputs.index(v) + 2 + (not value))
            none_matches = self.add(none_matches, matches ^ 1)
        return none_matches ^ 1

    def replies(self, play):
        values = [False, *(play[v] for v in self.inputs)]
        for pair in self.gates:
            values.append(all(values[k // 2] != k % 2 for k in pair))
        return {v: values[k // 2] != k % 2 for v, k in self.outputs.items()}

    def wired_to(self, literal):
        """The inputs from which a wire leads to a literal."""
        cones = [set(), *({v} for v in self.inputs)]
        for a, b in self.gates:
            cones.append(cones[a // 2] | cones[b // 2])
        return cones[literal // 2]

    def symbols(self):
        sides = ("i", self.inputs), ("o", self.outputs)
        return "".join(f"{kind}{i} {v}\n" for kind, side in sides for i, v in enumerate(side))

    def counts(self):
        inputs, gates = len(self.inputs), len(self.gates)
        return f"{inputs + gates} {inputs} 0 {len(self.outputs)} {gates}\n"

    def text(self, rng=None):
        first = len(self.inputs) + 1
        gates = [f"{2 * node} {a} {b}" for node, (a, b) in enumerate(self.gates, first)]
        if rng:
            rng.shuffle(gates)
        lines = [*range(2, 2 * first, 2), *self.outputs.values(), *gates]
        return "aag " + self.counts() + "".join(f"{line}\n" for line in lines) + self.symbols()

    def binary(self):
        data = bytearray(b"aig " + self.counts().encode())
        data += "".join(f"{k}\n" for k in self.outputs.values()).encode()
        for node, pair in enumerate(self.gates, len(self.inputs) + 1):
            for delta in (2 * node - max(pair), max(pair) - min(pair)):
                while delta > 127:
                    data.append(delta & 127 | 128)
                    delta >>= 7
                data.append(delta)
        return bytes(data) + self.symbols().encode()


def visible(formula, skolem):
    """For each of the winner's variables, those of the loser that its function may read."""
    existentials = [v for v in formula.variables() if v not in formula.universals]
    sets = {x: formula.dependencies.get(x, []) for x in existentials}
    return (
        sets if skolem else {u: [x for x in sets if u not in sets[x]] for u in formula.universals}
    )


def satisfies(values, clause):
    return any(values[abs(k)] == (k > 0) for k in clause)


def wins(formula, circuit, skolem):
    """Whether it wins every play, and no function's value depends on what it may not read."""
    allowed, seen = visible(formula, skolem), {}
    losers = [v for v in formula.variables() if v not in allowed]
    for row in product((False, True), repeat=len(losers)):
        play = dict(zip(losers, row, strict=True))
        replies = dict.fromkeys(allowed, False) | circuit.replies(play)
        if all(satisfies(play | replies, clause) for clause in formula.clauses) != skolem:
            return False
        for v, value in replies.items():
            if seen.setdefault((v, *(play[w] for w in allowed[v])), value) != value:
                return False
    return True
