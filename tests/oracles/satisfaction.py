"""Satisfaction proofs as `formats/dqrat.md` words them. It shares nothing with the kernel."""

from tests.oracles.plain import Plain

FREE = "Strengthen"


class PlainSatisfaction(Plain):
    def __init__(self, universals, dependencies, clauses):
        super().__init__(universals, dependencies, clauses)
        self.fixed = frozenset(self.sets)  # the variables whose sets may not grow
        self.counted_on_absence = False  # in the last deletion by DQRAT-exists

    def units_satisfy(self):
        live = self.live()
        units = {k for c in live for k in c if len(c) == 1 and abs(k) not in self.universals}
        return all(c & units for c in live) and not any(-k in units for k in units)

    def add(self, literals):
        clause = frozenset(literals)
        for k in literals:
            if not self.declared(abs(k)):
                self.sets[abs(k)], self.open[abs(k)] = set(), k
        gained = set().union(*map(self.d, clause))
        for x in {abs(k) for k in clause} & self.open.keys():
            if x not in self.fixed:
                self.sets[x] |= gained
            if -self.open[x] in clause:
                del self.open[x]
        self.copies[clause] += 1
        return FREE

    def reduce(self, literals):
        if not literals or abs(literals[0]) not in self.universals:
            return None
        if not all(self.declared(abs(k)) for k in literals):
            return None
        clause = frozenset(literals)
        self.copies[clause] = max(0, self.copies[clause] - 1)
        self.copies[clause - {literals[0]}] += 1
        return FREE

    def delete(self, literals):
        clause = frozenset(literals)
        if self.copies[clause] == 0:
            return "Del (not live)"
        self.copies[clause] -= 1
        if self.implied(clause):
            return "ATA"
        if not literals or abs(literals[0]) in self.universals:
            return None
        p, live = literals[0], self.live()
        sees = self.d(p) | self.universals - {abs(k) for c in [*live, clause] for k in c}
        outers = [{k for k in e if k != -p and self.d(k) <= sees} for e in live if -p in e]
        if not all(self.implied(clause | outer) for outer in outers):
            return None
        self.fixed |= {abs(k) for outer in outers for k in outer}
        self.counted_on_absence = not self.rat(clause, p, live)
        return "DQRAT-exists"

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
                if x in self.fixed and not self.d(v) <= self.sets[x]:
                    return None
                self.sets[x] |= self.d(v)
            elif -v in self.sets[x]:
                self.sets[x].remove(-v)
                rule = FREE
        return rule
