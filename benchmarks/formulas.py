"""Unsatisfiable propositional formulas of different kinds, for CaDiCaL to refute."""

import itertools
import random

Clauses = list[list[int]]


class Circuit:
    """Gates in Tseitin's encoding."""

    def __init__(self) -> None:
        self.clauses: Clauses = []
        self.count = 0

    def inputs(self, n: int) -> list[int]:
        self.count += n
        return list(range(self.count - n + 1, self.count + 1))

    def conjunction(self, a: int, b: int) -> int:
        (out,) = self.inputs(1)
        self.clauses += [[-out, a], [-out, b], [out, -a, -b]]
        return out

    def xor(self, a: int, b: int) -> int:
        (out,) = self.inputs(1)
        self.clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
        return out

    def add(self, xs: list[int], ys: list[int], carry: int) -> list[int]:
        """A ripple-carry sum, with the last carry as its top bit."""
        bits = []
        for x, y in zip(xs, ys, strict=True):
            half = self.xor(x, y)
            bits.append(self.xor(half, carry))
            carry = -self.conjunction(-self.conjunction(x, y), -self.conjunction(half, carry))
        return [*bits, carry]

    def zero(self) -> int:
        (out,) = self.inputs(1)
        self.clauses.append([-out])
        return out

    def differ(self, xs: list[int], ys: list[int]) -> Clauses:
        self.clauses.append([self.xor(x, y) for x, y in zip(xs, ys, strict=True)])
        return self.clauses


def random_3sat(n: int) -> Clauses:
    rng = random.Random(1)
    return [
        [v * rng.choice((1, -1)) for v in rng.sample(range(1, n + 1), 3)]
        for _ in range(int(4.5 * n))
    ]


def pigeonhole(holes: int) -> Clauses:
    rows = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    pairs = itertools.combinations(rows, 2)
    return rows + [[-a, -b] for p, q in pairs for a, b in zip(p, q, strict=True)]


def parity(n: int) -> Clauses:
    """The parity of n bits, summed in three random orders, is not the same each time."""
    rng, circuit = random.Random(1), Circuit()
    bits, sums = circuit.inputs(n), []
    for _ in range(3):
        total, *rest = rng.sample(bits, n)
        for bit in rest:
            total = circuit.xor(total, bit)
        sums.append(total)
    return circuit.differ(sums[:2], sums[1:])


def multiplier_miter(width: int) -> Clauses:
    """a * b differs from b * a."""
    circuit = Circuit()
    a, b, zero = circuit.inputs(width), circuit.inputs(width), circuit.zero()

    def product(xs: list[int], ys: list[int]) -> list[int]:
        low, high = [], [zero] * width
        for y in ys:
            bit, *high = circuit.add(high, [circuit.conjunction(x, y) for x in xs], zero)
            low.append(bit)
        return low + high

    return circuit.differ(product(a, b), product(b, a))


def adder_miters(count: int, width: int = 4) -> Clauses:
    """In one of many triples, (a + b) + c differs from a + (b + c): large and shallow."""
    circuit = Circuit()
    zero, left, right = circuit.zero(), [], []
    for _ in range(count):
        a, b, c = (circuit.inputs(width) for _ in range(3))
        left += circuit.add(circuit.add(a, b, zero)[:-1], c, zero)[:-1]
        right += circuit.add(a, circuit.add(b, c, zero)[:-1], zero)[:-1]
    return circuit.differ(left, right)
