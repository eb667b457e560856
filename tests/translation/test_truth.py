"""Satisfaction proofs to IndExtQURes and to Skolem functions."""

import io

import pytest

import dqrat
from tests.dqbf import steps_text
from tests.soundness.satisfaction import SatisfactionTrial
from tests.support import audit, check_raw, formula, lines, stream


def translated(text, proof):
    out = io.StringIO()
    result = dqrat.convert(stream(text), stream(proof), out, to="iqr", satisfaction=True)
    assert result.status == "done", result.message
    return out.getvalue()


def assert_certified(text, proof):
    iqr = translated(text, proof)
    assert check_raw(text, iqr).answer == "true"
    assert audit(text, iqr) == "true"
    for source in (proof, iqr):
        result = dqrat.extract(
            stream(text), stream(source), aag := io.StringIO(), satisfaction=True
        )
        assert result.status == "done", result.message
        assert check_raw(text, aag.getvalue()).answer == "true"
    assert dqrat.convert(stream(text), stream(iqr), again := io.StringIO()).answer == "true"
    assert check_raw(text, again.getvalue(), satisfaction=True)
    return iqr


def test_random_satisfaction_proofs(scaled, parts):
    trials = [
        trial for seed in range(0, scaled(120), 2) if (trial := SatisfactionTrial(seed)).verified
    ]
    for trial in trials:
        assert_certified(trial.formula.text(), steps_text(trial.steps))
    assert len(trials) >= scaled(21)


def test_a_universal_that_returns_is_fixed_in_all_functions(parts):
    """3 is built as 1 AND 5. Then, going backward, 1 leaves, and 2 reads 3 without seeing 1."""
    text = formula("a 1 5; d 2 5; d 3 1 5; 2 -3; -2 3")
    gate = ["3 -1 -5", "-3 1", "-3 5"]
    steps = ["4", "d 2 -3", "d -2 3", *gate, *(f"d {clause}" for clause in gate), "d 4"]
    iqr = assert_certified(text, lines(";".join(steps)))
    assert any(len(line.split()) == 7 for line in iqr.splitlines() if line.startswith("x "))


def test_the_translation_grows_with_the_proof():
    sizes = []
    for n in (200, 800):
        links = [f"{s * (x + 1)} {-s * x}" for x in range(1, n) for s in (1, -1)]
        text = formula(f"a 1; e {' '.join(map(str, range(2, n + 1)))}; {';'.join(links)}")
        proof = lines(";".join(f"d {link}" for link in reversed(links)))
        sizes.append(len(assert_certified(text, proof).split()))
    assert sizes[1] < 5 * sizes[0]


def test_a_wrong_proof_leaves_no_output(files, tmp_path):
    paths = files(formula("a 1; d 2; 1 -2; -1 2"), lines("d -2 1; d 2 -1"))
    for function, name in ((dqrat.convert, "out.iqr"), (dqrat.extract, "out.aag")):
        assert function(*paths, tmp_path / name, satisfaction=True).status == "invalid"
        assert not (tmp_path / name).exists()


def test_the_paper_has_no_rules_for_truth():
    with pytest.raises(dqrat.Error, match="use --to iqr"):
        dqrat.convert([[1]], stream("d 1 0"), io.StringIO(), to="plain-iqr", satisfaction=True)
