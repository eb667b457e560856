"""The recipes of `docs/writing-proofs.md`, word for word, as a preprocessor with planted bugs.

python -m tests.fuzzing.recipes BUG FORMULA REDUCED LOG
"""

import os
import sys
from collections import Counter
from itertools import combinations, product

from tests.dqbf import Dqbf, steps_text
from tests.oracles.plain import Plain, is_tautology


class Preprocessor(Plain):
    """Each recipe applies once, and returns whether it could."""

    def __init__(self, formula, bug=None):
        super().__init__(*formula)
        self.log, self.bug = [], bug

    def put(self, *literals):
        self.log.append(("", literals))
        self.copies[frozenset(literals)] += 1

    def drop(self, clause, on=None):
        for _ in range(self.copies.pop(clause := frozenset(clause), 0)):
            self.log.append(("d", sorted(clause, key=lambda k: k != on)))

    def drop_by_cases(self, clause, variables):
        cases = [v for v in variables if v not in clause and -v not in clause]
        halves = [clause | {k} for v in cases[:1] for k in (v, -v)]
        added = [half for half in halves if not self.copies[half]]
        for half in added:
            self.put(*half)
        self.drop(clause)
        for half in added:
            self.drop_by_cases(half, cases[1:])

    def take_out(self, p, clause):
        self.log.append(("u", (p, *clause - {p})))
        self.copies -= Counter([clause])
        self.copies[clause - {p}] += 1

    def put_and_reduce(self, clause, universal_literals):
        self.put(*(clause := frozenset(clause).union(universal_literals)))
        for p in universal_literals:
            self.take_out(p, clause)
            clause -= {p}

    def copy(self, x, assignment):
        z, unless = max(*self.sets, *self.universals) + 1, [-k for k in assignment]
        self.log.append(("e", (z, x)))
        self.put(z, -x, *unless)
        self.put(-z, x, *unless)
        self.log.append(("e", (z, *(-abs(k) for k in assignment))))
        self.sets[z] = self.sets[x] - set(map(abs, assignment))
        return z

    def having(self, k):
        return [clause for clause in self.live() if k in clause]

    def literals(self):
        return [k for x in self.sets for k in (x, -x) if self.having(k)]

    def unit(self):
        for (k,) in (
            c for c in self.live() if len(c) == 1 and not c & self.signed(self.universals)
        ):
            for clause in self.having(-k):
                self.put(*clause - {-k})
                self.drop(clause)
            for clause in sorted(self.having(k), key=len, reverse=True):
                self.drop(clause, k)
            return True
        return False

    def signed(self, variables):
        return {k for v in variables for k in (v, -v)}

    def subsumed(self):
        for short, long in product(self.live(), repeat=2):
            if short < long:
                self.drop(long)
                return True
        return False

    def strengthened(self):
        for first, second in product(self.live(), repeat=2):
            if len(odd := first - second) == 1 and -min(odd) in second:
                self.put(*second - {-min(odd)})
                self.drop(second)
                return True
        return False

    def reduction(self):
        for clause, p in product(self.live(), self.signed(self.universals)):
            rest = sorted(map(abs, clause))[self.bug == "reduction" :]
            if p in clause and self.inner(p).isdisjoint(rest):
                self.take_out(p, clause)
                return True
        return False

    def pure_universal(self):
        for p in self.signed(self.universals):
            if self.having(p) and not self.having(-p):
                while self.having(p):
                    self.take_out(p, self.having(p)[0])
                return True
        return False

    def blocked(self):
        for p in self.literals():
            for clause in self.having(p):
                outer = {
                    -k for k in clause - {p} if self.d(k) <= self.d(p) or self.bug == "blocked"
                }
                if all(outer & other for other in self.having(-p)):
                    self.drop(clause, p)
                    return True
        return False

    def independence(self):
        for x, u in product(self.sets, self.universals):
            if u in self.sets[x] and not self.depends(x, u):
                self.log.append(("e", (x, -u)))
                self.sets[x].remove(u)
                return True
        return False

    def equivalences(self):
        binary = {clause for clause in self.live() if len(clause) == 2}
        pairs = (pair for a, b in binary if {-a, -b} in binary for pair in ((a, -b), (b, -a)))
        return [(x, y) for x, y in pairs if abs(x) in self.sets]

    def substitute(self, x, y):
        for sign in (1, -1):
            for clause in self.having(sign * x):
                if clause != {sign * x, -sign * y}:
                    self.put(*clause - {sign * x} | {sign * y})
                    self.drop(clause)
        self.drop({x, -y}, x)
        self.drop({-x, y}, -x)

    def equivalence(self):
        for x, y in self.equivalences():
            if self.d(y) <= self.d(x) or self.bug == "equivalence":
                self.substitute(x, y)
                return True
        return False

    def incomparable(self):
        for x, y in self.equivalences():
            if x > 0 and abs(y) in self.sets and self.d(x) - self.d(y) and self.d(y) - self.d(x):
                z = self.copy(x, assignment := sorted(self.d(x) - self.d(y)))
                for sign in (1, -1):
                    self.put_and_reduce({sign * z, -sign * y}, [-u for u in assignment])
                self.put(x, -z)
                self.put(-x, z)
                self.substitute(x, z)
                self.substitute(y, z)
                return True
        return False

    def put_resolvents(self, x, positive, negative):
        for first, second in product(positive, negative):
            if not is_tautology(resolvent := first - {x} | second - {-x}):
                self.put(*resolvent)

    def elimination(self):
        for x in self.literals():
            positive, negative = self.having(x), self.having(-x)
            is_small = len(positive) * len(negative) <= 12
            if is_small and all(self.d(k) <= self.d(x) for clause in negative for k in clause):
                self.put_resolvents(x, positive, negative)
                for k in (-x, x) if self.bug == "order" else (x, -x):
                    for clause in self.having(k):
                        self.drop(clause, k)
                return True
        return False

    def gate(self):
        for x in self.sets:
            own = self.having(x) + self.having(-x)
            others = {abs(k) for clause in own for k in clause if self.d(k) <= self.d(x)} - {x}
            for inputs in combinations(sorted(others), 2) if len(own) <= 10 else ():
                gate = [clause for clause in own if clause <= self.signed([x, *inputs])]
                values = product(*((v, -v) for v in inputs))
                if all(any(clause.isdisjoint(each) for clause in gate) for each in values):
                    self.substitute_gate(x, inputs, gate, [c for c in own if c not in gate])
                    return True
        return False

    def substitute_gate(self, x, inputs, gate, rest):
        for first, second in ((gate, rest), (rest, gate), (gate, gate)):
            self.put_resolvents(x, [c for c in first if x in c], [c for c in second if -x in c])
        for clause in rest:
            self.drop_by_cases(clause, inputs)
        for k in (x, -x):
            for clause in self.having(k):
                self.drop(clause, k)

    def expansion(self):
        u = next((u for u in self.universals if self.having(u) + self.having(-u)), None)
        if u is None or len(self.live()) > 60:
            return False
        inner = self.inner(u)
        old = [clause for clause in self.live() if clause & self.signed([u, *inner])]
        for value in (u, -u):
            copies = {x: self.copy(x, [value]) for x in inner}
            copies |= {-x: -z for x, z in copies.items()}
            for clause in (clause for clause in old if value not in clause):
                self.put_and_reduce({copies.get(k, k) for k in clause}, [-value])
        for clause in old:
            self.drop_by_cases(clause, [u])
        for k in self.signed(inner):
            for clause in self.having(k):
                self.drop(clause, k)
        return True

    def run(self, recipes, rounds):
        for recipe in list(recipes) * rounds:
            if not self.refuted():
                recipe(self)

    def reduced(self):
        clauses = [sorted(clause) for clause in self.copies.elements()]
        return Dqbf(sorted(self.universals), self.sets, clauses).text()


# By the first cell of its row in the manual.
RECIPES = {
    "a subsumed or implied clause": Preprocessor.subsumed,
    "a blocked clause": Preprocessor.blocked,
    "a strengthened clause": Preprocessor.strengthened,
    "a unit": Preprocessor.unit,
    "universal reduction": Preprocessor.reduction,
    "a pure universal literal": Preprocessor.pure_universal,
    "a dependency scheme": Preprocessor.independence,
    "equivalent literals": Preprocessor.equivalence,
    "the same, with incomparable sets": Preprocessor.incomparable,
    "variable elimination": Preprocessor.elimination,
    "gate substitution": Preprocessor.gate,
    "universal expansion": Preprocessor.expansion,
}
QUICK = (Preprocessor.equivalence, Preprocessor.reduction, Preprocessor.blocked)


def main(bug, formula, reduced, log):
    with open(formula) as file:
        preprocessor = Preprocessor(Dqbf.parse(file.read()), bug)
    if bug == "crash" and any(len(clause) > 4 for clause in preprocessor.live()):
        os.abort()
    preprocessor.run([*QUICK, Preprocessor.elimination], 3)
    for path, text in ((reduced, preprocessor.reduced()), (log, steps_text(preprocessor.log))):
        with open(path, "w") as file:
            file.write(text)
    return 20 if preprocessor.refuted() else 0 if preprocessor.live() else 10


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
