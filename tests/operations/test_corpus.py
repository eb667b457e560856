"""Real files with known results, from the folder that DQRAT_CORPUS names."""

import io
import json
import os
from pathlib import Path

import pytest

import dqrat
from tests.support import audit, check_raw, row_options, run, table, unsanitized

FOLDER = os.environ.get("DQRAT_CORPUS")
ROWS = table(Path(FOLDER, "expected.tsv")) if FOLDER else []
CLAUSAL = [row for row in ROWS if not row["proof"].startswith("qrp/")]
FAULTS, LATER_FAULTS, READER_FAULTS, CERTIFICATES, PREPROCESSED, CIRCUITS = (
    table(Path(FOLDER, name, "expected.tsv")) if FOLDER else []
    for name in ("faults", "faults-0.2.0", "faults-0.3.0", "certificates", "preprocessed", "qcir")
)


def label(row):
    return f"{row['proof']} {row['flags']}"


def marked(rows):
    large = [pytest.mark.large]
    return [pytest.param(row, marks=large * row["proof"].startswith("speed/")) for row in rows]


@pytest.mark.parametrize("row", marked(ROWS), ids=label)
def test_status_and_line(corpus, row):
    result = dqrat.check(corpus / row["formula"], corpus / row["proof"], **row_options(row))
    assert result.status == row["status"]
    if row["line"] != "-":
        assert result.line == int(row["line"])
    if row in CLAUSAL:
        shared = dqrat.check(
            corpus / row["formula"], corpus / row["proof"], jobs=3, **row_options(row)
        )
        assert (shared.status, shared.line) == (result.status, result.line)


@pytest.mark.parametrize(
    "row", marked(row for row in CLAUSAL if row["status"] == "verified"), ids=label
)
def test_backward_and_trimmed(corpus, row, tmp_path):
    formula, core, lemmas = corpus / row["formula"], tmp_path / "core", tmp_path / "lemmas"
    result = dqrat.check(
        formula, corpus / row["proof"], core=core, lemmas=lemmas, **row_options(row)
    )
    assert result.status == "verified"
    assert dqrat.check(core, lemmas).status == dqrat.check(formula, lemmas).status == "verified"


@pytest.mark.parametrize("row", FAULTS, ids=lambda row: row["proof"])
def test_faults(corpus, row):
    if row["says"] == "LRAT":  # the row expects a refusal, but the proof is right
        row = row | {"status": "verified", "says": "-"}
    formula, proof = (corpus / "faults" / row[name] for name in ("formula", "proof"))
    try:  # as streams, so that no file's name can stand in for the cause
        result = check_raw(formula.read_bytes(), proof.read_bytes())
        status, message = result.status, result.message
    except dqrat.InputError as error:
        status, message = "error", error.cause
    assert status == row["status"]
    assert row["says"] == "-" or row["says"] in message


@unsanitized
@pytest.mark.parametrize("row", LATER_FAULTS + READER_FAULTS, ids=lambda row: row["proof"])
def test_later_faults(corpus, row, files):
    folder = corpus / ("faults-0.2.0" if row in LATER_FAULTS else "faults-0.3.0")
    contents = [(folder / row[name]).read_bytes() for name in ("formula", "proof")]
    flags = [] if row["flags"] == "-" else row["flags"].split()
    result = json.loads(run("check", *files(*contents), *flags, "--json").out)
    assert result["status"] == row["status"]
    assert row["says"] == "-" or row["says"] in result["message"]
    if row["status"] == "verified":
        assert run("check", *files(*contents), *flags, "--audit").returncode == 0
    else:
        assert "NOT VERIFIED" in audit(*contents)


@pytest.mark.large
@pytest.mark.parametrize("row", [row for row in ROWS if row["status"] == "verified"], ids=label)
def test_audited(corpus, row):
    paths = corpus / row["formula"], corpus / row["proof"]
    result = dqrat.check(*paths, audit=True, **row_options(row))
    assert (result.status, result.audited) == ("verified", True), result.message


@pytest.mark.large
@pytest.mark.parametrize("row", CERTIFICATES, ids=label)
def test_certificates_are_checked_and_audited(corpus, row):
    paths = [corpus / "certificates" / row[name] for name in ("formula", "proof")]
    result = dqrat.check(*paths, audit=True, **row_options(row))
    assert (result.status, result.answer or "-") == (row["status"], row["answer"]), result.message
    assert not result or result.audited
    if row["flags"] == "-S":
        assert dqrat.extract(*paths, io.BytesIO(), satisfaction=True, validate=True).validated


@pytest.mark.large
@pytest.mark.parametrize("row", PREPROCESSED, ids=lambda row: row["log"])
def test_preprocessed_formulas_are_checked_and_audited(corpus, row):
    formula, proof, *via = (
        corpus / "preprocessed" / row[name] for name in ("formula", "proof", "log", "reduced")
    )
    result = dqrat.check(formula, proof, via=via, audit=True)
    assert (result.status, result.answer, result.audited) == ("verified", row["answer"], True)


@pytest.mark.large
@pytest.mark.parametrize("row", CIRCUITS, ids=lambda row: f"{row['formula']} {row['proof']}")
def test_circuits(corpus, row):
    formula, proof = (corpus / "qcir" / row[name] for name in ("formula", "proof"))
    if row["status"] == "error":
        with pytest.raises(dqrat.InputError):
            dqrat.Formula.read(formula)
        return
    if row["status"] == "read":
        result = dqrat.solve(formula, qdo=True, audit=True)
    else:
        assert dqrat.check(formula, proof).answer == row["answer"]
        result = dqrat.check(formula, proof, audit=True)
    assert (result.status, result.audited) == ("verified", True)
    assert row["answer"] in ("-", result.answer)
