"""Chains, deletions and proofs of truth: the compiled checker beside the auditor."""

import io
import random
import resource
import subprocess
from collections import Counter

import pytest

import dqrat
from tests.derivations import SLIPS, mutated, random_proof_of_truth, random_refutation
from tests.support import DQRAT, audit, check_raw, formula, lines, stream, unsanitized

TEXT = formula("a 1; d 2; 1 2 3; -3 4; -4 2; -1 -2")
AXIOMS = "p iqr\n" + lines("1 1 2 3 0; 2 -3 4 0; 3 -4 2 0")


@pytest.mark.parametrize(
    "steps, cause",
    [
        ("r 4 1 2 0 1 2 3", None),
        ("r 4 1 2 -3 0 3 2", None),
        ("r 4 3 -3 0", None),
        ("d 1 2; 4 -4 2 0 3", None),
        ("r 4 2 0", "only a tautology needs no premises"),
        ("r 4 2 0 1 2 3", "premise 1 is not unit: 1 and 3 are unassigned"),
        ("r 4 1 2 0 1 1 2 3", "premise 1 is not unit: 3 is true already"),
        ("r 4 1 2 3 0 1 2", "premise 1 is false, but is not the last"),
        ("r 4 1 2 0 1 2", "the last premise, 2, is not false"),
        ("d 2; r 4 1 2 0 1 2 3", "the id 2, or it was deleted"),
        ("d 2 2", "the id 2, or it was deleted"),
        ("s 4 2 3", "needs the header 'p iqr true'"),
    ],
)
def test_each_condition(steps, cause):
    result = check_raw(TEXT, AXIOMS + lines(steps))
    assert result.status == ("incomplete" if cause is None else "invalid")
    assert (cause or "") in result.message


@pytest.mark.parametrize(
    "steps, status, says",
    [
        ("s 1 2 1", "verified", "the formula is true"),
        ("s 1 2 -1", "incomplete", "none derives the formula's clause (1 -2)"),
        ("1 1 -2 0", "invalid", "variable 2 is not declared"),
        ("s 1 2 -1; 3 1 -2 0", "invalid", "must derive the formula's clauses"),
        ("s 1 2 -1; s 3 2 1", "invalid", "2 is no undefined existential"),
        ("s 1 1 1", "invalid", "1 is no undefined existential"),
        ("a 3; s 1 2 3", "invalid", "3 depends on 3, and 2 does not"),
        ("e 2 1", "invalid", "variable 2 is not new"),
    ],
)
def test_proofs_of_truth(steps, status, says):
    result = check_raw(formula("a 1; e 2; 1 -2; -1 2"), "p iqr true\n" + lines(steps))
    assert (result.status, says in result.message) == (status, True), result.message


def answer(text, proof):
    try:
        return check_raw(text, proof).answer
    except dqrat.InputError:
        return None


@pytest.mark.parametrize("make", [random_refutation, random_proof_of_truth])
def test_the_auditor_agrees(make, scaled):
    counts = Counter()
    for seed in range(scaled(800)):
        rng = random.Random(seed)
        derivation = make(rng, rng.choice([None, None, *SLIPS]) if seed % 2 else None)
        text, proof = derivation.formula.text(), derivation.text()
        for variant in (proof, mutated(rng, proof)):
            ours, theirs = answer(text, variant), audit(text, variant)
            counts[ours] += 1
            # The auditor wants one step on each line, which a mutation can spoil.
            if "a misplaced 0" not in theirs:
                assert ours == (theirs if theirs in ("false", "true") else None), seed
    assert min(counts[None], counts["false"] + counts["true"]) > scaled(150)


def test_random_refutations_translate():
    refuted = 0
    for seed in range(300):
        derivation = random_refutation(random.Random(seed))
        text, proof = derivation.formula.text(), derivation.text()
        if check_raw(text, proof):
            refuted += 1
            for to in ("dqrat", "iqr", "plain-iqr"):
                dqrat.convert(stream(text), stream(proof), out := io.StringIO(), to=to)
                result = check_raw(text, out.getvalue())
                assert (result.status, result.warnings) == ("verified", ()), (seed, to)
                assert to != "plain-iqr" or not {"r", "d"} & set(out.getvalue().split())
    assert refuted > 100


@unsanitized
def test_memory_follows_the_live_clauses(files):
    """A million clauses of 20 literals would need more than the 100 MB allowed."""
    clause = " ".join(map(str, range(1, 21)))
    steps = f'for (i = 2; i < 1.2e6; i++) print "r", i, "{clause} 0", i - 1, "0 d", i - 1, 0'
    source = f"awk 'BEGIN {{ print \"p iqr\\n1 {clause} 0 0\"; {steps} }}'"
    with subprocess.Popen(source, shell=True, stdout=subprocess.PIPE) as proof:
        done = subprocess.run(
            [*DQRAT, "check", *files(formula(clause))],
            stdin=proof.stdout,
            capture_output=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (10**8, 10**8)),
        )
    assert b"all steps are right" in done.stdout
