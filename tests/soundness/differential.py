"""Random steps, judged by the kernel, by the plain checker and by the truth of the formula.

A long run:  python -m tests.soundness.differential --steps 1000000
"""

import argparse
import copy
import random
from collections import Counter

from dqrat.checking.inputs import Effort, RuleSet
from dqrat.checking.replay import Replay
from dqrat.checking.report.evidence import Explainer
from dqrat.io.formats.dqdimacs import FormulaLoader
from dqrat.io.records.binary import BinaryScanner
from dqrat.io.records.scanning import buffers
from dqrat.io.records.text import TextScanner
from dqrat.kernel import SCHEMES
from dqrat.kernel.steps import Kernel
from tests.dqbf import Dqbf, names, random_dqbf, sample, signed, steps_text
from tests.oracles.plain import Plain
from tests.oracles.truth import is_true
from tests.support import binary

RAREST_FIRST = ["Mixed-Red", "DQRAT-forall", "Loc-pure-Red", "EUR", None, "ATA", "UR"]


def random_cnf(rng):
    """Enough clauses to make the watches, the tiers and the top level work."""
    variables = names(rng, rng.randint(8, 16))
    sizes = [1] * rng.randint(0, 2) + [2] * 3 + [3] * 10 + [4, 5, 6]
    count = int(len(variables) * rng.uniform(1.5, 4.5))
    return Dqbf(
        [], {}, [signed(rng, rng.sample(variables, rng.choice(sizes))) for _ in range(count)]
    )


def layered_dqbf(rng):
    """Clauses that often clash on outer variables, as DQRAT∀ and the mixed reduction need."""
    dqbf = random_dqbf(rng, existentials=(4, 7))
    outer = max(dqbf.variables()) + 1
    for clause in dqbf.clauses:
        if any(abs(k) in dqbf.universals for k in clause) and rng.random() < 0.7:
            clause += signed(rng, [outer])
    return dqbf


class Proposer:
    """Steps that are often valid, often just not, and now and then malformed."""

    def __init__(self, rng):
        self.rng, self.last, self.forgetful = rng, [], rng.choice([0.1, 0.5, 1])

    def propose(self, plain):
        rng = self.rng
        self.plain, self.live = plain, [sorted(c) for c, n in plain.copies.items() if n] or [[]]
        self.universals = sorted(plain.universals)
        self.variables = sorted([*plain.universals, *plain.sets])
        self.new = self.variables[-1] + 1 if len(self.variables) < 18 else self.variables[-1]
        deleting = self.forgetful * (1 + len(self.live) / 6)
        kinds = [self.lemma, self.deletion, self.reduction, self.prefix_change]
        weights = [4, deleting, 5, 2] if self.universals else [5, deleting, 0, 0.1]
        return rng.choices(kinds, weights)[0]()

    def literals(self, count):
        return signed(self.rng, sample(self.rng, self.variables, count))

    def lemma(self):
        rng, kind = self.rng, self.rng.random()
        clause = list(rng.choice(self.live))
        if kind < 0.35:  # a chain of resolutions
            for _ in range(rng.randint(1, 3)):
                pairs = [(k, other) for k in clause for other in self.live if -k in other]
                if pairs:
                    k, other = rng.choice(pairs)
                    clause = [j for j in clause if j != k] + [j for j in other if j != -k]
        elif kind < 0.6:  # consecutive lemmas share literals
            clause = [k for k in self.last if rng.random() < 0.8] + self.literals(rng.randint(0, 2))
        elif kind < 0.7:
            clause = sample(rng, clause, max(1, len(clause) - 1)) + self.literals(rng.randint(0, 1))
        elif kind < 0.85:
            clause = self.literals(rng.randint(1, 4))
        else:  # part of a definition
            pivot = rng.choice([self.new, self.variables[-1], self.variables[-1]])
            return "", signed(rng, [pivot]) + self.literals(rng.randint(1, 3))
        self.last = rng.sample(clause, len(clause))
        return "", self.last

    def deletion(self):
        true = self.plain.propagate()
        reasons = [c for c in self.live if sum(-k not in true for k in c) == 1]
        kind = self.rng.random()
        clause = self.rng.choice(reasons if reasons and kind < 0.3 else self.live)
        return "d", self.literals(2) if kind > 0.95 else self.rng.sample(clause, len(clause))

    def reduction(self):
        rng = self.rng
        pairs = [(k, c) for c in self.live for k in c if abs(k) in self.plain.universals]
        if not pairs or rng.random() < 0.15:
            clause = self.lemma()[1] if rng.random() < 0.9 else [self.new]
            return "u", signed(rng, sample(rng, self.universals, rng.choice([0, 1, 1, 1]))) + clause

        def rarity(pair):
            return RAREST_FIRST.index(self.plain.reduction(pair[0], frozenset(pair[1]) - {pair[0]}))

        p, clause = min(sample(rng, pairs, rng.choice([1, 8])), key=rarity)
        rest = [k for k in clause if k != p or rng.random() < 0.1]
        return "u", [p, *sorted(rest, key=lambda k: abs(k) not in self.plain.universals)]

    def prefix_change(self):
        rng, kind = self.rng, self.rng.random()
        dependent = [x for x, d in self.plain.sets.items() if d]
        if kind < 0.5 and dependent:
            x = rng.choice(dependent)
            return "e", [
                x,
                *(-u for u in sample(rng, sorted(self.plain.sets[x]), rng.randint(1, 2))),
            ]
        some = [*self.variables, self.new] if len(self.universals) < 4 else self.variables
        if kind < 0.55:
            return "a", [k if rng.random() < 0.9 else -k for k in rng.choices(some[-2:], k=1)]
        x = rng.choice([*self.variables, self.new, -self.new])
        return "e", [
            x,
            *(v if rng.random() < 0.8 else -v for v in sample(rng, some, rng.randint(0, 3))),
        ]


def snapshot(plain):
    twin = copy.copy(plain)
    twin.universals, twin.copies, twin.open = set(plain.universals), +plain.copies, dict(plain.open)
    twin.sets = {x: set(d) for x, d in plain.sets.items()}
    return twin


def truth(plain):
    return is_true(plain.universals, plain.sets, plain.live())


def loaded(formula, scheme, stressed):
    kernel = Kernel(SCHEMES.index(scheme), stressed)
    loader = FormulaLoader("formula", kernel.prefix, kernel.store)
    text = TextScanner("formula", "clause", b"aed", b"p", False)
    for buffer in buffers(text, iter([formula.text().encode()])):
        loader.load(buffer)
    return kernel


def replayed(formula, steps, rules, stressed, rng):
    """Run the kernel, through a scanner that gets the proof in random pieces."""
    kernel = loaded(formula, rules.scheme, stressed)
    data, scanner = steps_text(steps).encode(), TextScanner("", "step", b"adeu", b"", True)
    if rng.random() < 0.1:
        data, scanner = binary(data.decode()), BinaryScanner("")
    cuts = sorted(rng.randint(0, len(data)) for _ in range(4))
    pieces = [data[i:j] for i, j in zip([0, *cuts], [*cuts, len(data)], strict=True)]
    replay = Replay(kernel, rules, Effort(), verbose=True)
    replay.begin()
    waiting = list(buffers(scanner, iter(pieces)))
    while waiting:
        replay.run(waiting.pop(0), lambda: waiting[: rng.randint(0, 4)])
    return replay, replay.take_outcomes()


class Trial:
    """A formula with a valid sequence of steps, and the steps that were refused along the way."""

    def __init__(self, seed, length=80, false=False):
        self.seed, self.rng = seed, random.Random(seed)
        rng = self.rng
        self.scheme, self.keep_units = rng.choice(["pure", "pure", "rrs"]), rng.random() < 0.15
        make = rng.choice([random_dqbf, random_dqbf, layered_dqbf, layered_dqbf, random_cnf])
        # A false formula can be refuted, and after a deletion or two it is only just true.
        wants_false = rng.random() < 0.4 or false
        while True:
            self.formula = make(rng)
            plain = Plain(*self.formula, self.scheme, self.keep_units)
            if not plain.refuted() and not (wants_false and truth(plain)):
                break
        self.steps, self.rules, self.refused, self.on_true = [], [], [], 0
        self.refuted, original = False, set(self.formula.variables())
        proposer, true = Proposer(rng), truth(plain)
        if false:
            proposer.forgetful = 0.05
        for _ in range(4 * length):
            step, after = proposer.propose(plain), snapshot(plain)
            rule = after.step(*step)
            if rule is None:
                self.refused.append((len(self.steps), step))
                continue
            if true and step[0] != "d":
                assert truth(after), f"seed {seed}: {step} makes a true formula false"
                self.on_true += 1
            elif not true and step[0] in ("d", "e"):
                true = truth(after)
            if step[0] != "d" and after.refuted():
                if rng.random() < 0.7:
                    continue
                self.refuted = True
            self.steps.append(step)
            self.rules.append({rule})
            if rule == "ATA" and step[0] == "" and step[1] and abs(step[1][0]) not in original:
                self.rules[-1].add("DQRAT-exists")  # the kernel tries a blocked lemma first
            plain = after
            if self.refuted or len(self.steps) == length:
                break

    def replay(self, steps, stressed):
        rules = RuleSet(self.scheme, self.keep_units)
        return replayed(self.formula, steps, rules, stressed, self.rng)

    def compare(self):
        """Assert that the kernel agrees on every step. Returns counts of what happened."""
        counts = Counter(accepted=len(self.steps), refused=len(self.refused))
        counts.update({"on a true formula": self.on_true, "refutations": int(self.refuted)})
        for stressed in (False, True):
            replay, outcomes = self.replay(self.steps, stressed)
            rules = list(map(Explainer(replay.kernel).describe, outcomes))
            assert len(rules) == len(self.steps), f"seed {self.seed}: stops at step {len(rules)}"
            for i, rule in enumerate(rules):
                # The stressed kernel tries DQRAT-exists first on every variable.
                is_early = stressed and rule == "DQRAT-exists" and "ATA" in self.rules[i]
                assert rule in self.rules[i] or is_early, f"seed {self.seed}: {rule} for step {i}"
            assert replay.is_refuted() == self.refuted, f"seed {self.seed}: the verdict differs"
        counts.update(
            "ATA of a reduction" if (letter, rule) == ("u", "ATA") else rule
            for (letter, _), rule in zip(self.steps, rules, strict=True)
        )
        counts.update({"compactions": replay.kernel.collections})
        counts.update({"proofs that delete a reason": int(replay.first_lost_unit > 0)})
        for position, step in self.refused:
            replay, _ = self.replay([*self.steps[:position], step], self.rng.random() < 0.5)
            assert replay.is_invalid(), f"seed {self.seed}: accepts {step} at step {position}"
            assert replay.position == position + 1
            assert Explainer(replay.kernel).evidence(replay.outcome, *replay.last[:2])
        return counts


def plain_verdict(formula, steps, scheme):
    plain = Plain(*formula, scheme)
    for line, step in enumerate(steps, 1):
        if plain.refuted():
            break
        if plain.step(*step) is None:
            return "invalid", line
    return "verified" if plain.refuted() else "incomplete", None


def refutation_of(trial):
    """The trial's steps, continued without deletions until they refute; or None."""
    plain = Plain(*trial.formula, trial.scheme, trial.keep_units)
    steps, proposer = list(trial.steps), Proposer(trial.rng)
    for step in steps:
        plain.step(*step)
    for _ in range(300):
        if plain.refuted():
            return steps
        step, after = proposer.propose(plain), snapshot(plain)
        if (
            step[0] != "d"
            and after.copies[frozenset(step[1])] == (step[0] == "u")
            and after.step(*step)
        ):
            steps.append(step)
            plain = after
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=10**6, help="how many accepted steps")
    parser.add_argument("--seed", type=int, default=0, help="of the first trial")
    arguments, counts = parser.parse_args(), Counter()
    while counts["accepted"] < arguments.steps:
        counts += Trial(arguments.seed + counts["trials"]).compare() + Counter(trials=1)
    print("no disagreement and no unsound step")
    for name, count in counts.most_common():
        print(f"{count:10} {name}")


if __name__ == "__main__":
    main()
