"""`dqrat solve` gives an answer only with a certificate that the checker has verified."""

import io
import json
from collections import Counter

import pytest

import dqrat
from dqrat.solving import search
from tests.oracles.truth import is_true
from tests.solving.test_search import random_formula
from tests.support import ROOT, audit, check_raw, interrupt, pigeonhole, run, stream

TRUE, FALSE = ROOT / "examples/copy.qdimacs", ROOT / "examples/crossed.dqdimacs"


@pytest.mark.parametrize("small, large", [(10**6, 10**6), (0, 10**6), (0, 0)])
def test_random_formulas_are_decided_and_audited(small, large, monkeypatch, scaled):
    monkeypatch.setattr(search, "SMALL_EXPANSION", small)
    monkeypatch.setattr(search, "LARGE_EXPANSION", large)
    answers = Counter()
    for seed in range(small + large, small + large + scaled(40)):
        data, certificate, iqr = random_formula(seed), io.BytesIO(), io.BytesIO()
        result = dqrat.solve(stream(data.text()), certificate, binary=seed % 3 == 0)
        assert (result.status, result.answer) == ("verified", str(is_true(*data)).lower())
        assert check_raw(data.text(), certificate.getvalue()).answer == result.answer
        dqrat.convert(stream(data.text()), stream(certificate.getvalue()), iqr, to="iqr")
        assert audit(data.text(), iqr.getvalue()) == result.answer
        answers[result.answer] += 1
    assert min(answers["true"], answers["false"]) >= scaled(8)


@pytest.mark.parametrize(
    "text, code, line",
    [
        (TRUE.read_text(), 10, "s cnf 1 3 4"),
        ("p cnf 2 2\n1 2 0\n-1 0\n", 10, "s cnf 1 2 2"),
        ("p cnf 1 2\n1 0\n-1 0\n", 20, "s cnf 0 1 2"),
        ("p cnf 0 0\n", 10, "s cnf 1 0 0"),
        ("p cnf 0 1\n0\n", 20, "s cnf 0 0 1"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 -1 0\n", 10, "s cnf 1 2 1"),
        ("p cnf 1 1\n1 x 0\n", 2, "s cnf -1 0 0"),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--audit"]])
def test_the_solvers_conventions(text, code, line, flags):
    done = run("solve", "-", *flags, stdin=text.encode())
    assert (done.returncode, done.out.splitlines()[-1]) == (code, line)
    assert ("c the auditor confirms" in done.out) == (bool(flags) and code != 2)


@pytest.mark.parametrize(
    "name, flags, start", [("c", [], b"aag"), ("c", ["-C"], b"aig"), ("c.aig", [], b"aig")]
)
def test_the_form_of_a_strategy(tmp_path, name, flags, start):
    assert run("solve", TRUE, "-o", tmp_path / name, *flags).returncode == 10
    assert (tmp_path / name).read_bytes().startswith(start)
    assert dqrat.check(TRUE, tmp_path / name).answer == "true"


def test_a_misleading_suffix_gets_a_warning(tmp_path):
    assert "is AIGER" in dqrat.solve(TRUE, tmp_path / "c.dqrat").warnings[0]
    assert "is DQRAT" in dqrat.solve(FALSE, tmp_path / "c.aag").warnings[0]
    assert dqrat.solve(FALSE, tmp_path / "c.dqrat").warnings == ()


def test_a_wrong_certificate_is_no_answer(monkeypatch, tmp_path):
    def write_losing(strategy, output, ascii):
        output.write(b"aag 0 0 0 1 0\n0\no0 2\n")

    monkeypatch.setattr(search, "write_aiger", write_losing)
    with pytest.raises(dqrat.Error, match="does not hold"):
        dqrat.solve(TRUE, tmp_path / "certificate")
    assert list(tmp_path.iterdir()) == []


def test_the_limit_and_ctrl_c(files, tmp_path):
    (hard,) = files(pigeonhole(14))
    done = run("solve", hard, "-o", tmp_path / "certificate", "-t", 1)
    assert (done.returncode, done.out.splitlines()[-1]) == (3, "s cnf -1 210 1485")
    assert json.loads(run("solve", hard, "-t", 0.5, "--json").out)["answer"] is None
    assert interrupt(["solve", hard, "-o", tmp_path / "certificate"], b"searching") == 130
    assert list(tmp_path.iterdir()) == [hard]


@pytest.mark.parametrize("name", ["bloem_add10n", "bloem_cnt6y", "bloem_stay6y"])
def test_controllers(corpus, name):
    result = dqrat.solve(corpus / f"dqbf20/{name}.dqdimacs.xz", audit=True, timeout=300)
    assert (result.answer, result.audited) == ("true", True)


@pytest.mark.parametrize("audit, lines", [(None, 1), (2, 2)])
def test_audit_is_taken_as_a_truth_value(audit, lines):
    assert len(dqrat.solve([[1]], audit=audit).message.splitlines()) == lines
