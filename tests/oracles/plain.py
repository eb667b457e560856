"""DQRAT+D^∀pure as `formats/dqrat.md` words it. It shares nothing with the kernel."""

from collections import Counter


def is_tautology(clause):
    return any(-k in clause for k in clause)


class Plain:
    def __init__(self, universals, dependencies, clauses, scheme="pure", keep_units=False):
        self.universals = set(universals)
        self.sets = {x: set(d) for x, d in dependencies.items()}
        self.copies = Counter(map(frozenset, clauses))
        for v in {abs(k) for clause in clauses for k in clause} - self.universals:
            self.sets.setdefault(v, set())
        self.pure, self.keep_units = scheme == "pure", keep_units
        self.open = {}  # an open variable's first literal

    def declared(self, v):
        return v in self.universals or v in self.sets

    def d(self, literal):
        v = abs(literal)
        return {v} if v in self.universals else self.sets[v]

    def live(self):
        return [c for c, n in self.copies.items() if n > 0 and not is_tautology(c)]

    def propagate(self, assumptions=()):
        """The literals that follow, or None after a conflict."""
        true, live, grew = set(assumptions), self.live(), True
        while grew:
            grew = False
            for clause in live:
                if true.isdisjoint(clause):
                    free = [k for k in clause if -k not in true]
                    if not free:
                        return None
                    if len(free) == 1:
                        true.add(free[0])
                        grew = True
        return true

    def implied(self, clause):
        return is_tautology(clause) or self.propagate(-k for k in clause) is None

    def refuted(self):
        true = self.propagate()
        return true is None or any(abs(k) in self.universals for k in true)

    def inner(self, u):
        return {x for x, d in self.sets.items() if abs(u) in d}

    def sees(self, p):
        if abs(p) not in self.universals:
            return self.d(p)
        return self.universals.intersection(*(self.sets[x] for x in self.inner(p))) - {abs(p)}

    def rat(self, clause, p, candidates):
        sees = self.sees(p)
        return all(
            self.implied(clause | {k for k in e if k != -p and self.d(k) <= sees})
            for e in candidates
            if -p in e
        )

    def walk(self, u, start, avoid, stop=None):
        inner, live, entered = self.inner(u), self.live(), set()
        reached = {k for clause in start for k in clause if abs(k) in inner}
        todo = list(reached)
        while todo:
            p = todo.pop()
            for clause in live:
                if -p in clause and not (self.pure and avoid in clause):
                    entered.add(clause)
                    if stop not in clause:
                        new = {k for k in clause if k != -p and abs(k) in inner} - reached
                        reached |= new
                        todo += new
        return reached, entered

    def reach(self, literal):
        return self.walk(literal, [c for c in self.live() if literal in c], avoid=-literal)[0]

    def depends(self, x, u):
        positive, negative = self.reach(u), self.reach(-u)
        return any(k in positive and -k in negative for k in (x, -x))

    def step(self, letter, literals):
        """Take a step. Returns its rule, or None if it is invalid."""
        take = {
            "": self.add,
            "d": self.delete,
            "u": self.reduce,
            "a": self.forall,
            "e": self.exists,
        }
        return take[letter](list(literals))

    def add(self, literals):
        clause = frozenset(literals)
        for k in literals:
            if not self.declared(abs(k)):
                self.sets[abs(k)], self.open[abs(k)] = set(), k
        gained = set().union(*map(self.d, clause))
        for x in {abs(k) for k in clause} & self.open.keys():
            self.sets[x] |= gained
            if -self.open[x] in clause:
                del self.open[x]
        if self.implied(clause):
            rule = "ATA"
        elif (
            literals
            and abs(literals[0]) in self.sets
            and self.rat(clause, literals[0], self.live())
        ):
            rule = "DQRAT-exists"
        else:
            return None
        self.copies[clause] += 1
        return rule

    def delete(self, literals):
        clause, before = frozenset(literals), self.propagate()
        if self.copies[clause] == 0:
            return "Del (not live)"
        self.copies[clause] -= 1
        if self.keep_units and self.propagate() != before:
            self.copies[clause] += 1
            return "Del (ignored)"
        return "Del"

    def reduce(self, literals):
        if not literals or literals[0] not in self.universals | {-u for u in self.universals}:
            return None
        if not all(self.declared(abs(k)) for k in literals):
            return None
        p, clause = literals[0], frozenset(literals)
        if self.copies[clause] == 0:
            if not self.implied(clause):
                return None
            self.copies[clause] += 1
        rule = self.reduction(p, clause - {p})
        if rule:
            self.copies[clause] -= 1
            self.copies[clause - {p}] += 1
        return rule

    def reduction(self, p, rest):
        if -p not in rest and self.inner(p).isdisjoint(map(abs, rest)):
            return "UR"
        if self.implied(rest):
            return "ATA"
        if -p in rest:
            return None
        blockers = [e for e in self.walk(p, [rest], avoid=p, stop=-p)[1] if -p in e]
        if not blockers:
            return "Loc-pure-Red" if self.pure else "EUR"
        if self.rat(rest, p, self.live()):
            return "DQRAT-forall"
        return "Mixed-Red" if self.rat(rest, p, blockers) else None

    def forall(self, variables):
        for u in variables:
            if u < 0 or self.declared(u):
                return None
            self.universals.add(u)
        return "BPM"

    def exists(self, literals):
        if not literals or literals[0] < 0 or literals[0] in self.universals:
            return None
        x, rule = literals[0], "BPM"
        self.sets.setdefault(x, set())
        self.open.pop(x, None)
        for v in literals[1:]:
            if v > 0:
                if not self.declared(v):
                    self.universals.add(v)
                self.sets[x] |= self.d(v)
            elif -v in self.sets[x]:
                if self.depends(x, -v):
                    return None
                self.sets[x].remove(-v)
                rule = "D-pure" if self.pure else "D-rrs"
        return rule
