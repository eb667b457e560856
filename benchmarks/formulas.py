"""Unsatisfiable propositional formulas of different kinds, for a SAT solver to refute."""

import itertools
import math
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

    def multiply(self, xs: list[int], ys: list[int], zero: int) -> list[int]:
        low, high = [], [zero] * len(xs)
        for y in ys:
            bit, *high = self.add(high, [self.conjunction(x, y) for x in xs], zero)
            low.append(bit)
        return low + high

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
    return circuit.differ(circuit.multiply(a, b, zero), circuit.multiply(b, a, zero))


def factoring(width: int) -> Clauses:
    """A prime is the product of two numbers of this width."""
    candidates = itertools.count(int(0.35 * 4**width))
    prime = next(n for n in candidates if all(n % k for k in range(2, math.isqrt(n) + 1)))
    circuit = Circuit()
    product = circuit.multiply(circuit.inputs(width), circuit.inputs(width), circuit.zero())
    return circuit.clauses + [[bit if prime >> i & 1 else -bit] for i, bit in enumerate(product)]


def ordering(n: int) -> Clauses:
    """An order on n elements in which each has a smaller one among its five random neighbours."""
    rng, less = random.Random(1), lambda i, j: i * n + j + 1
    clauses = [[-less(i, j), -less(j, i)] for i, j in itertools.combinations(range(n), 2)]
    triples = itertools.permutations(range(n), 3)
    clauses += [[-less(i, j), -less(j, k), less(i, k)] for i, j, k in triples]
    others = ([j for j in range(n) if j != i] for i in range(n))
    return clauses + [[less(j, i) for j in rng.sample(js, 5)] for i, js in enumerate(others)]


def matching(n: int) -> Clauses:
    """The complete graph on an odd number of vertices has a perfect matching."""
    edges = {pair: i for i, pair in enumerate(itertools.combinations(range(n), 2), 1)}
    stars = [[i for pair, i in edges.items() if v in pair] for v in range(n)]
    return stars + [[-a, -b] for star in stars for a, b in itertools.combinations(star, 2)]


def adder_miters(count: int, width: int = 4) -> Clauses:
    """In one of many triples, (a + b) + c differs from a + (b + c): large and shallow."""
    circuit = Circuit()
    zero, left, right = circuit.zero(), [], []
    for _ in range(count):
        a, b, c = (circuit.inputs(width) for _ in range(3))
        left += circuit.add(circuit.add(a, b, zero)[:-1], c, zero)[:-1]
        right += circuit.add(a, circuit.add(b, c, zero)[:-1], zero)[:-1]
    return circuit.differ(left, right)


def twin_miter(gates: int, width: int = 2000) -> Clauses:
    """Two copies of a random circuit in layers differ. Congruence closure refutes it."""
    circuit = Circuit()
    inputs = circuit.inputs(width)

    def outputs() -> list[int]:
        rng, layer = random.Random(1), inputs
        for _ in range(gates // (2 * width)):
            products = [circuit.conjunction(*rng.sample(layer, 2)) for _ in layer]
            layer = [circuit.xor(a, b) for a, b in zip(layer, products, strict=True)]
        return layer

    return circuit.differ(outputs(), outputs())
