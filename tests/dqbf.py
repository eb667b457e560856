"""Small formulas as plain data, and random ones."""

from typing import NamedTuple


class Dqbf(NamedTuple):
    universals: list
    dependencies: dict  # of each declared existential
    clauses: list

    def text(self):
        lines = [["a", *self.universals]] + [["d", x, *d] for x, d in self.dependencies.items()]
        largest = max(map(abs, [0, *self.variables()]))
        return f"p cnf {largest} {len(self.clauses)}\n" + numbers(lines + self.clauses)

    def variables(self):
        occurring = (abs(k) for clause in self.clauses for k in clause)
        return sorted({*self.universals, *self.dependencies, *occurring})

    @staticmethod
    def parse(text):
        formula = Dqbf([], {}, [])
        for letter, literals in parse_steps(text):
            if letter == "a":
                formula.universals.extend(literals)
            elif letter == "e":
                formula.dependencies.update({x: list(formula.universals) for x in literals})
            elif letter == "d":
                formula.dependencies[literals[0]] = literals[1:]
            else:
                formula.clauses.append(literals)
        return formula


def numbers(lines):
    return "".join(" ".join(map(str, [*line, 0])).lstrip() + "\n" for line in lines)


def steps_text(steps):
    return numbers([letter, *literals] for letter, literals in steps)


def parse_steps(text):
    steps = []
    for words in map(str.split, text.splitlines()):
        if words and words[0] not in ("c", "p"):
            letter = words.pop(0) if words[0].isalpha() else ""
            steps.append((letter, [int(word) for word in words[: words.index("0")]]))
    return steps


def names(rng, count):
    """Variable numbers in no order, now and then far apart."""
    return rng.sample(range(1, rng.choice([count + 1, 200, 2**31 - 1000])), count)


def signed(rng, variables):
    return [v * rng.choice((1, -1)) for v in variables]


def sample(rng, items, count):
    return rng.sample(items, min(count, len(items)))


def random_dqbf(rng, universals=(1, 3), existentials=(3, 8), density=(0.6, 2.2)):
    pool = names(rng, (count := rng.randint(*universals)) + rng.randint(*existentials))
    us, xs = pool[:count], pool[count:]
    nested = rng.random() < 0.4
    dependencies = {}
    for x in xs:
        size = rng.randint(0, count)
        dependencies[x] = us[:size] if nested else rng.sample(us, size)
    clauses = []
    for _ in range(int(len(xs) * rng.uniform(*density)) + 1):
        size = rng.choice([1, 2, 2, 2, 2, 3, 3, 4])
        clause = signed(rng, sample(rng, xs, size) + sample(rng, us, rng.choice([0, 1, 1, 2])))
        if rng.random() < 0.04:
            clause += signed(rng, [abs(rng.choice(clause))])
        clauses.append(rng.sample(clause, len(clause)))
    if rng.random() < 0.2 and not dependencies[xs[0]]:
        del dependencies[xs[0]]  # free
    return Dqbf(us, dependencies, clauses)
