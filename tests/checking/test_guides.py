"""Backward checking on several threads: neither timing nor a wrong guide makes it unsound."""

import io
import random
import subprocess
from collections import Counter

import pytest

from dqrat.certificates.checking import check_files
from dqrat.checking.backward import driver
from dqrat.checking.backward.lookahead import Guides, Lookahead
from dqrat.checking.backward.unwinding import Unwinder
from dqrat.checking.options import Options
from dqrat.runtime.monitor import Monitor
from tests.checking.test_backward import assert_trimmed_well, with_wrong_steps
from tests.dqbf import Dqbf, steps_text
from tests.oracles.lrat import lrat_refutes
from tests.oracles.truth import is_true
from tests.soundness.differential import plain_verdict
from tests.support import check_raw, formula, lines, needs, pigeonhole, stream


@pytest.fixture
def all_guides(monkeypatch):
    made = []
    monkeypatch.setattr(driver, "Guides", lambda *args: made.append(Guides(*args)) or made[-1])
    return made


@pytest.fixture
def lookahead_goes_first(monkeypatch):
    """A tiny proof would be checked before a thread had started."""

    def finished(*arguments):
        (lookahead := Lookahead(*arguments)).run()
        return type("Done", (), {"run": lambda _: None, "halt": lambda _: lookahead.halt()})()

    monkeypatch.setattr(driver, "Lookahead", finished)


@pytest.fixture(scope="module")
def pigeons(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("pigeons") / name for name in ("formula", "proof")]
    paths[0].write_text(pigeonhole(7))
    subprocess.run(["cadical", "-q", "--no-binary", *paths], capture_output=True)
    return [path.read_text() for path in paths]


def trim(text, proof, **options):
    core, lemmas = io.StringIO(), io.StringIO()
    options = Options(core=core, lemmas=lemmas, **options)
    return (
        check_files(stream(text), stream(proof), options, Monitor()),
        core.getvalue(),
        lemmas.getvalue(),
    )


@pytest.mark.parametrize("timing", ["lookahead_goes_first", None])
def test_wrong_steps_never_verify_a_true_formula(timing, request, all_guides, scaled):
    if timing:
        request.getfixturevalue(timing)
    statuses = Counter()
    for seed in range(scaled(150)):
        trial, steps = with_wrong_steps(seed)
        options = {
            "scheme": trial.scheme,
            "jobs": 2 if timing else 3,
            "block": 100 if timing else 2,
        }
        result, core, lemmas = trim(trial.formula.text(), steps_text(steps), **options)
        statuses[result.status] += 1
        if result:
            assert not is_true(*trial.formula)
            assert_trimmed_well(trial.formula, core, lemmas, trial.scheme)
        else:
            assert result.status == plain_verdict(trial.formula, steps, trial.scheme)[0]
    assert min(statuses["verified"], statuses["invalid"]) > scaled(5)
    assert not timing or sum(guides.taken for guides in all_guides) > scaled(5)


@needs("cadical")
@pytest.mark.parametrize("jobs, block", [(2, 1024), (2, 16), (4, 64)])
def test_the_outputs_pass_the_forward_check(pigeons, jobs, block):
    lrat = io.StringIO()
    result, core, lemmas = trim(*pigeons, jobs=jobs, block=block, lrat=lrat)
    assert result.status == check_raw(core, lemmas).status == "verified"
    assert lrat_refutes(Dqbf.parse(pigeons[0]).clauses, lrat.getvalue())


@needs("cadical")
def test_most_lemmas_can_be_guided(pigeons, lookahead_goes_first, all_guides):
    result, core, lemmas = trim(*pigeons, jobs=2, block=4096)
    assert check_raw(core, lemmas).status == "verified"
    assert all_guides[0].taken > 0.9 * result.steps["ATA"]


@needs("cadical")
def test_a_true_formula_is_never_verified(pigeons):
    (header, *clauses), rng = pigeons[0].splitlines(keepends=True), random.Random(0)
    for i in rng.sample(range(len(clauses)), 12):  # without any one clause, it has a model
        text = "".join([header, *clauses[:i], *clauses[i + 1 :]])
        assert trim(text, pigeons[1], jobs=3, block=32)[0].status in ("invalid", "incomplete")


@pytest.mark.parametrize(
    "ours",
    [
        ("1 2 0\n1 -2 0\n", "d 1 2 0\n"),  # a clause of the guide is deleted
        ("1 2 0\n1 3 0\n", ""),  # its last clause is not false
        ("2 3 0\n1 -2 0\n", ""),  # a clause has two literals that are not false
        ("3 2 0\n1 -2 0\n", ""),
        ("1 2 0\n3 -2 0\n", ""),
        ("1 2 0\n-2 3 0\n", ""),
    ],
)
def test_a_wrong_guide_proves_nothing(ours, monkeypatch):
    """The lookahead gets a formula of the same layout, in which the lemma does hold."""
    rest = "-1 4 0\n-1 -4 0\n5 6 0\n"
    texts = [f"p cnf 6 5\ne 1 2 3 4 5 6 0\n{first}{rest}" for first in ("1 2 0\n1 -2 0\n", ours[0])]
    made = []

    def guides(*arguments):
        made.append(made[0] if made else Guides(*arguments))
        return made[0]

    def lookahead(*arguments):
        if len(made) == 1:
            Lookahead(*arguments).run()
        return type("Done", (), {"run": lambda _: None, "halt": lambda _: None})()

    monkeypatch.setattr(driver, "Guides", guides)
    monkeypatch.setattr(driver, "Lookahead", lookahead)
    monkeypatch.setattr(
        driver, "Unwinder", lambda r, n, b, v: Unwinder(r, n, b if len(made) > 1 else None, v)
    )
    assert trim(texts[0], "d 5 6 0\n1 0\n", jobs=2)[0].status == "verified"
    result, _, _ = trim(texts[1], (ours[1] or "d 5 6 0\n") + "1 0\n", jobs=2)
    assert (result.status, result.line, made[0].taken) == ("invalid", 2, 1)


def test_a_lookahead_that_passes_over_lemmas_keeps_its_top_level_justified():
    """The unit 1 changes its reason and then goes, both in another lookahead's turn."""
    text = formula("1 2; 1 -2; -3; 4 5 6; 4 5 -6; 7 -1 -4; 7 -1 -5; -7 8; -7 -8")
    padding = [[f"4 5 6 {first + i}" for i in range(1100)] for first in (100, 2000)]
    proof = lines("; ".join(["4 5", *padding[0], "1 3", "1", *padding[1], "7"]))
    for _ in range(5):
        assert trim(text, proof, jobs=3)[0].status == "verified"
