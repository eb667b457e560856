"""Backward checking with the lanes' chains: no guide, right or wrong, makes it unsound."""

import io
import random
from collections import Counter

import pytest

from dqrat.checking.backward import driver
from dqrat.checking.backward.unwinding import Unwinder
from dqrat.checking.lanes.choice import Chooser
from dqrat.checking.lanes.window import supported_vectors
from tests.checking.test_backward import assert_trimmed_well, trim, with_wrong_steps
from tests.dqbf import Dqbf, steps_text
from tests.oracles.lrat import lrat_refutes
from tests.oracles.truth import is_true
from tests.soundness.differential import plain_verdict
from tests.support import check_raw

RIGHT = "1 2 0\n1 -2 0\n"


@pytest.fixture(autouse=True)
def unwinders(monkeypatch):
    made = []
    monkeypatch.setenv("DQRAT_LANES", "baseline,always")
    monkeypatch.setattr(driver, "Unwinder", lambda *args: made.append(Unwinder(*args)) or made[-1])
    return made


def test_wrong_steps_never_verify_a_true_formula(unwinders, scaled):
    statuses = Counter()
    for seed in range(scaled(300)):
        trial, steps = with_wrong_steps(seed)
        result, core, lemmas = trim(trial.formula.text(), steps_text(steps), scheme=trial.scheme)
        statuses[result.status] += 1
        if result:
            assert not is_true(*trial.formula)
            assert_trimmed_well(trial.formula, core, lemmas, trial.scheme)
        else:
            assert result.status == plain_verdict(trial.formula, steps, trial.scheme)[0]
    assert min(statuses["verified"], statuses["invalid"]) > scaled(10)
    assert sum(unwinder.guided for unwinder in unwinders) > scaled(10)


@pytest.mark.parametrize("setting", ["", *(f"{name},always" for name in supported_vectors())])
def test_the_guides_hold_and_the_outputs_pass(pigeons, setting, unwinders, monkeypatch):
    monkeypatch.setenv("DQRAT_LANES", setting)
    result, core, lemmas = trim(*pigeons, lrat=(lrat := io.StringIO()))
    assert result.status == check_raw(core, lemmas).status == "verified"
    assert lrat_refutes(Dqbf.parse(pigeons[0]).clauses, lrat.getvalue())
    assert unwinders[0].guided > (0.9 if setting else 0.5) * result.steps["ATA"]


def test_a_true_formula_is_never_verified(pigeons):
    (header, *clauses), rng = pigeons[0].splitlines(keepends=True), random.Random(0)
    for i in rng.sample(range(len(clauses)), 12):  # without any one clause, it has a model
        text = "".join([header, *clauses[:i], *clauses[i + 1 :]])
        assert trim(text, pigeons[1])[0].status in ("invalid", "incomplete")


@pytest.mark.parametrize(
    "ours",
    [
        (RIGHT, "d 1 2 0\n"),  # a clause of the guide is deleted
        ("1 2 0\n1 3 0\n", ""),  # its last clause is not false
        ("2 3 0\n1 -2 0\n", ""),  # a clause has two literals that are not false
        ("3 2 0\n1 -2 0\n", ""),
        ("1 2 0\n3 -2 0\n", ""),
        ("1 2 0\n-2 3 0\n", ""),
    ],
)
def test_a_wrong_guide_proves_nothing(ours, unwinders, monkeypatch):
    """The guide for the lemma (1 7) is made for a formula of the same layout, where it holds."""
    rest, proof = "-1 4 0\n-1 -4 0\n5 6 0\n-7 8 0\n-7 -8 0\n", "1 7 0\n7 0\n"
    texts = [f"p cnf 8 7\ne 1 2 3 4 5 6 7 8 0\n{first}{rest}" for first in (RIGHT, ours[0])]
    windows, sweep = [], Chooser.sweep

    def first_window(chooser, fill):
        windows.append(windows[0] if windows else sweep(chooser, fill))
        return windows[0]

    monkeypatch.setattr(Chooser, "sweep", first_window)
    assert trim(texts[0], "d 5 6 0\n" + proof, ata_only=True)[0].status == "verified"
    result, _, _ = trim(texts[1], (ours[1] or "d 5 6 0\n") + proof, ata_only=True)
    assert (result.status, result.line, [each.guided for each in unwinders]) == (
        "invalid",
        2,
        [1, 0],
    )


def test_long_chains_are_given_up(unwinders):
    """Each of 300 needed lemmas has a chain of 20,000 clauses, which would take 24 MB in all."""
    chain, ends = [[-v, v + 1] for v in range(1, 20_000)], range(30_000, 30_300)
    starts = [clause for x in ends for clause in ([x, 1], [x, -20_000])]
    last = [[-x for x in ends] + [a, b] for a in (-40_000, 40_000) for b in (-40_001, 40_001)]
    proof = steps_text([("", [x]) for x in [*ends, 40_000]])
    result = check_raw(Dqbf([], {}, [*chain, *starts, *last]).text(), proof, backward=True)
    assert result.steps["ATA"] > 0 and result and unwinders[0].guided < 150
