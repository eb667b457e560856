"""Random IndExtQURes derivations with chains and deletions: valid ones, and careless ones."""

from collections import Counter

from tests.dqbf import Dqbf, numbers, random_dqbf, sample, signed

SLIPS = ["axiom", "clash", "dependent", "tautology", "gate", "reuse", "chain"]


def is_tautology(clause):
    return any(-k in clause for k in clause)


class Derivation:
    """A `formula` and a proof `text()`, which claims the answer `truth`.

    `slip` names a side condition that is ignored throughout. Without one, every step is valid, and
    the proof must be verified exactly if it is `complete`. `rules` counts the steps by rule.
    """

    def __init__(self, rng, formula, truth, slip):
        self.rng, self.formula, self.truth, self.slip = rng, formula, truth, slip
        self.universals = list(formula.universals)
        self.sets = {u: {u} for u in self.universals}
        self.fresh = max(formula.variables())
        self.lines, self.live, self.next_id = [], {}, 1
        self.rules, self.complete = Counter(), False

    def text(self):
        return ("p iqr true\n" if self.truth else "p iqr\n") + numbers(self.lines)

    def write(self, rule, letter, rest, *clauses):
        self.rules[rule] += 1
        self.lines.append([letter, self.next_id, *rest])
        self.live.update(enumerate(map(frozenset, clauses), self.next_id))
        self.next_id += len(clauses) + self.rng.choice([0, 0, 0, 5])
        self.complete |= not self.truth and not all(clauses)

    def derive(self, rule, clause, premises):
        if frozenset(clause) not in self.live.values():
            literals = self.rng.sample(sorted(clause), len(clause))
            self.write(rule, "r" if rule == "chain" else "", [*literals, 0, *premises], clause)

    def literals(self, count):
        return signed(self.rng, self.rng.choices(list(self.sets), k=count))

    def pick(self, ids):
        """Short clauses are likelier, since they lead somewhere."""
        return min(self.rng.choices(list(ids), k=3), key=lambda i: len(self.live[i]))

    def new_variable(self):
        if self.slip == "reuse" and self.rng.random() < 0.5:
            return self.rng.choice(self.formula.variables())
        self.fresh += 1
        return self.fresh

    def reduced(self, clause):
        needed = {u for k in clause if abs(k) not in self.universals for u in self.sets[abs(k)]}
        return {
            k
            for k in clause
            if abs(k) not in self.universals
            or (abs(k) in needed and self.slip != "dependent")
            or (-k in clause and self.slip != "tautology")
            or self.rng.random() < 0.1
        }

    def reduce(self):
        p = self.pick(self.live)
        self.derive("Red", self.reduced(self.live[p]), [p])

    def resolve(self):
        first = self.live[p := self.pick(self.live)]
        pivots = {q: [k for k in first if -k in other] for q, other in self.live.items()}
        counts = (1, 2) if self.slip == "clash" else (1,)
        if partners := [q for q in pivots if len(set(map(abs, pivots[q]))) in counts]:
            q = self.pick(partners)
            gone = pivots[q] if self.slip == "clash" else pivots[q][:1]
            resolvent = first.difference(gone) | self.live[q].difference(-k for k in gone)
            self.derive("Res", self.reduced(resolvent), [p, q])

    def extend(self):
        n, (a, b) = self.new_variable(), self.literals(2)
        alpha = signed(self.rng, sample(self.rng, self.universals, self.rng.choice([0, 1, 1, 2])))
        self.sets[n] = (self.sets[abs(a)] | self.sets[abs(b)]) - set(map(abs, alpha))
        if self.slip == "gate":
            self.sets[n] = set()
        unless = {-k for k in alpha}
        clauses = unless | {n, a}, unless | {n, b}, unless | {-n, -a, -b}
        self.write("IndExt", "x", [n, a, b, *alpha], *clauses)

    def chain(self):
        clause = set(self.literals(self.rng.randint(0, 3)))
        false, premises, done = set(clause), [], is_tautology(clause)
        while not done:
            rests = {i: c - false for i, c in self.live.items() if not any(-k in false for k in c)}
            i = min(rests, key=lambda i: len(rests[i]), default=None)
            if i is None or len(rests[i]) > (2 if self.slip == "chain" else 1):
                return
            premises.append(i)
            false.update(-k for k in sorted(rests[i])[:1])
            done = not rests[i]
        self.derive("chain", clause, premises)

    def delete(self):
        if len(self.live) > 8:
            self.rules["deletion"] += 1
            self.lines.append(["d", *self.rng.sample(list(self.live), self.rng.randint(1, 2))])
            self.live = {i: c for i, c in self.live.items() if i not in self.lines[-1]}

    def weaken(self):
        self.rules["weakening"] += 1
        v = self.new_variable()
        if self.rng.random() < 0.5:
            self.universals.append(v)
            self.sets[v] = {v}
            self.lines.append(["a", v])
        else:
            self.sets[v] = set(sample(self.rng, self.universals, self.rng.randint(0, 2)))
            self.lines.append(["e", v, *self.sets[v]])

    def wander(self, steps):
        moves = [self.resolve, self.chain, self.reduce, self.extend, self.delete, self.weaken]
        for move in self.rng.choices(moves, [12, 4, 3, 2, 1, 1], k=steps):
            if not self.complete:
                move()


def random_refutation(rng, slip=None):
    formula = random_dqbf(rng, existentials=(2, 4), density=(2, 5))
    if slip == "tautology":
        formula.clauses.append([formula.universals[0], -formula.universals[0]])
    proof = Derivation(rng, formula, False, slip)
    for x in formula.variables():
        proof.sets.setdefault(x, set(formula.dependencies.get(x, ())))
    for clause in formula.clauses:
        proof.derive("Ax", clause[:1] if slip == "axiom" else clause, [])
    proof.wander(60)
    return proof


def random_proof_of_truth(rng, slip=None):
    """Define the existentials at random. The matrix is then some of what has been derived."""
    formula = random_dqbf(rng, existentials=(1, 4))
    own = set(formula.variables())
    proof = Derivation(rng, formula, True, slip)
    for x in sorted(own - set(formula.universals)):
        allowed = set(formula.dependencies.get(x, ()))
        proof.extend()
        proof.sets[constant := proof.new_variable()] = set()
        proof.lines.append(["e", constant])
        fitting = [v for v, seen in proof.sets.items() if seen <= allowed or slip == "dependent"]
        (k,) = signed(rng, [rng.choice(fitting)])
        proof.sets[x] = allowed
        proof.write("definition", "s", [x, k], {x, -k}, {-x, k})
    proof.wander(60)
    derived = [sorted(c) for c in proof.live.values() if own.issuperset(map(abs, c))]
    proof.formula = Dqbf(formula.universals, formula.dependencies, derived)
    for x in own - set(formula.universals):
        derived.append([x, -x])  # keeps a free variable in the formula
    proof.complete = True
    return proof


def mutated(rng, text):
    """The text with one line after the header dropped, doubled or changed."""
    header, *lines = map(str.split, text.splitlines())
    words = rng.choice(lines)
    at, kind = rng.randrange(len(words)), rng.randrange(5)
    if kind == 0:
        lines.remove(words)
    elif kind == 1:
        lines.insert(rng.randrange(len(lines)), words)
    elif kind == 2:
        del words[at]
    elif kind == 3:
        words[at] = words[at][1:] if words[at][0] == "-" else "-" + words[at]
    else:
        words[at] = rng.choice(rng.choice(lines))
    return "".join(" ".join(words) + "\n" for words in [header, *lines])
