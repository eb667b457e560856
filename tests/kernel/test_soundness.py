"""The kernel against the two oracles. All of it is seeded."""

from collections import Counter
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dqrat.families import FAMILIES
from dqrat.runtime.monitor import Monitor
from tests.dqbf import Dqbf, parse_steps, steps_text
from tests.oracles.truth import is_true
from tests.soundness.differential import Trial, plain_verdict
from tests.support import check_raw, stream

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("first", [0, 1000])
def test_kernel_plain_checker_and_truth_agree(first, scaled):
    counts = sum((Trial(seed).compare() for seed in range(first, first + scaled(300))), Counter())
    rules = ["ATA", "DQRAT-exists", "Del", "UR", "ATA of a reduction", "BPM", "D-pure", "D-rrs"]
    rules += ["Loc-pure-Red", "EUR", "DQRAT-forall", "Mixed-Red", "Del (ignored)", "Del (not live)"]
    events = ["refused", "on a true formula", "compactions", "proofs that delete a reason"]
    assert {name: counts[name] for name in rules + events if counts[name] < scaled(15)} == {}
    assert counts["refutations"] >= scaled(20)


@cache
def refutation(name):
    member = FAMILIES[name](2 if name != "chsh" else 1, Monitor())
    member.formula.write(formula := stream(""))
    member.write_proof(proof := stream(""), "dqrat")
    return Dqbf.parse(formula.getvalue().decode()), parse_steps(proof.getvalue().decode())


def mutate(draw, rows):
    """Drop, swap or flip one part of a list of (letter, literals)."""
    i, j = (draw(st.integers(0, len(rows) - 1)) for _ in range(2))
    letter, literals = rows[i][0], list(rows[i][1])
    k = draw(st.integers(0, max(0, len(literals) - 1)))
    kind = draw(st.sampled_from(["drop", "swap", "drop literal", "flip", "pivot"]))
    if kind == "drop":
        return rows[:i] + rows[i + 1 :] or rows
    rows = list(rows)
    if kind == "swap":
        rows[i], rows[j] = rows[j], rows[i]
    elif literals:
        literal = literals.pop(k)
        if kind != "drop literal":
            literals.insert(*((k, -literal) if kind == "flip" else (0, literal)))
        rows[i] = letter, literals
    return rows


@settings(seeded, max_examples=400)
@given(st.sampled_from(sorted(FAMILIES)), st.sampled_from(["pure", "rrs"]), st.data())
def test_mutated_proofs_and_formulas(name, scheme, data):
    formula, steps = refutation(name)
    for _ in range(data.draw(st.integers(1, 3))):
        if data.draw(st.booleans()):
            steps = mutate(data.draw, steps)
        else:
            clauses = mutate(data.draw, [("", clause) for clause in formula.clauses])
            formula = formula._replace(clauses=[clause for _, clause in clauses])
    result = check_raw(formula.text(), steps_text(steps), scheme)
    assert (result.status, result.line) == plain_verdict(formula, steps, scheme)
    assert result.status != "verified" or not is_true(*formula)
