"""Random circuits, their text in QCIR, and their truth by direct evaluation, without clauses."""

import random
from itertools import count, product
from typing import NamedTuple

ODD_NAMES = ["0", "1", "7", "007", "a$b.c[0]", "result", "c", "e", "v", "and", 'q"\\', "é", "x-y"]
ODD_NAMES += ["2147483647", "2147483648"]


class Qcir(NamedTuple):
    """A literal is a name, with a minus if it is negated."""

    universals: list
    existentials: dict  # each with the universals on which it depends
    prefix: list  # of a keyword and its names
    gates: dict  # each with its kind, the variables that it binds, and its operands
    output: str

    def text(self, rng=None):
        """With `rng`, the gates come in any order."""
        lines = []
        for name, (kind, bound, operands) in self.gates.items():
            binding = f"{', '.join(bound)}; " * (kind in ("exists", "forall"))
            lines.append(f"{name} = {kind}({binding}{', '.join(operands)})")
        if rng is not None:
            rng.shuffle(lines)
        prefix = [f"{keyword}({', '.join(names)})" for keyword, names in self.prefix]
        return "\n".join(["#QCIR-G14", *prefix, f"output({self.output})", *lines, ""])

    def value(self, literal, values):
        if literal.startswith("-"):
            return not self.value(literal[1:], values)
        if literal not in self.gates:
            return values[literal]
        kind, bound, operands = self.gates[literal]
        cases = [
            self.value(operand, values | case) for case in cases_of(bound) for operand in operands
        ]
        if kind == "xor":
            return cases[0] != cases[1]
        if kind == "ite":
            return cases[1] if cases[0] else cases[2]
        return all(cases) if kind in ("and", "forall") else any(cases)

    def is_true(self, move=()):
        """Search for Skolem functions, one play at a time. `move` fixes some variables."""
        fixed = {literal.removeprefix("-"): literal[0] != "-" for literal in move}
        plays = [play | fixed for play in cases_of([u for u in self.universals if u not in fixed])]
        chosen = [x for x in self.existentials if x not in fixed]
        replies = [
            [
                {(x, *(play[u] for u in self.existentials[x])): bit for x, bit in reply.items()}
                for reply in cases_of(chosen)
                if self.value(self.output, play | reply)
            ]
            for play in plays
        ]
        return all(replies) and have_common_tables(replies, {})


def have_common_tables(replies, tables):
    """Whether each play has a winning reply, such that all agree on the functions' tables."""
    fitting = [
        [reply for reply in own if all(tables.get(cell, bit) == bit for cell, bit in reply.items())]
        for own in replies
    ]
    fitting.sort(key=len)
    return not fitting or any(have_common_tables(fitting[1:], tables | r) for r in fitting[0])


def cases_of(names):
    return [
        dict(zip(names, bits, strict=True)) for bits in product((False, True), repeat=len(names))
    ]


def random_circuit(seed, dependencies=False, nesting=False):
    """With `nesting` it has quantified gates, each of which is reached in one polarity."""
    rng = random.Random(seed)
    odd = rng.sample(ODD_NAMES, rng.randint(0, len(ODD_NAMES)))
    names = iter([*odd, *(f"n{i}" for i in range(1, 500))])
    universals, existentials, prefix, gates = [], {}, [], {}
    for _ in range(rng.randint(1, 4)):
        name = next(names)
        if len(universals) < 3 and rng.random() < 0.5:
            universals.append(name)
            prefix.append(("forall", [name]))
        else:
            existentials[name] = list(universals)
            prefix.append(("exists", [name]))
    for _ in range(rng.randint(1, 2) if dependencies else 0):
        existentials[name := next(names)] = [u for u in universals if rng.random() < 0.5]
        prefix.append(("depend", [name, *existentials[name]]))
    if nesting and rng.random() < 0.3:
        existentials[name := next(names)] = []
        prefix.insert(rng.randint(0, len(prefix)), ("free", [name]))
    binders = count()

    def signed(name):
        return rng.choice(["", "-"]) + name

    def define(kind, operands, bound=()):
        gates[name := next(names)] = kind, bound, operands
        return signed(name)

    def plain(scope):
        """Some gates without quantifiers, which later ones may share."""
        for _ in range(rng.randint(1, 4)):
            kind = rng.choice(["and", "or", "xor", "xor", "ite"])
            arity = {"xor": 2, "ite": 3}.get(kind, rng.choice([0, 1, 2, 2, 2, 2, 2, 3, 3]))
            literal = define(kind, [signed(rng.choice(scope)) for _ in range(arity)])
            scope.append(literal.removeprefix("-"))
        return literal

    def nested(scope):
        if not nesting or next(binders) > 2:
            return plain(scope)
        bound = [next(names) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        literal = define(rng.choice(["exists", "forall"]), [nested(scope + bound)], bound)
        if rng.random() < 0.3:
            return define("ite", [plain(scope), literal, rng.choice([literal, plain(scope)])])
        other = nested(scope) if rng.random() < 0.5 else plain(scope)
        return define(rng.choice(["and", "or"]), [literal, other])

    scope = [*universals, *existentials]
    output = nested(scope) if rng.random() < 0.95 else signed(scope[0])
    return Qcir(universals, existentials, prefix, gates, output)


def tangled_circuit(seed):
    """Quantified gates that bind the same few names, in any polarity, and gates that are unused."""
    rng = random.Random(seed)
    universals, existentials, prefix, gates = [], {}, [], {}
    for name in rng.sample("pqx", rng.randint(1, 3)):
        if rng.random() < 0.5:
            universals.append(name)
        else:
            existentials[name] = list(universals)
        prefix.append(("forall" if name in universals else "exists", [name]))
    reads = {name: {name} - {*universals, *existentials} for name in "pqxy"}  # what is unbound

    def define(kind, bound, operands):
        name = f"g{len(gates)}"
        gates[name] = kind, bound, [rng.choice(["", "-"]) + operand for operand in operands]
        reads[name] = set().union(*map(reads.get, operands)).difference(bound)
        return name

    for _ in range(rng.randint(2, 7)):
        kind = rng.choice(["and", "or", "xor", "ite", "exists", "forall", "exists", "forall"])
        arity = {"exists": 1, "forall": 1, "ite": 3}.get(kind, 2)
        operands = [rng.choice(list(reads)[-rng.choice([2, 3, 99]) :]) for _ in range(arity)]
        output = define(kind, rng.sample("xy", rng.choice([1, 1, 2])) * (arity == 1), operands)
    if reads[output]:
        output = define(rng.choice(["exists", "forall"]), sorted(reads[output]), [output])
    return Qcir(universals, existentials, prefix, gates, output)
