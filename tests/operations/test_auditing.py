"""`--audit` verifies only what the checker and the auditor agree on."""

import json
import lzma
import time
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest

import dqrat
from dqrat.certificates.dqrat import Dqrat
from dqrat.io.streams.compression import MODULES
from dqrat.operations import auditing
from dqrat.result import Verdict
from dqrat.runtime.children import Child
from dqrat.runtime.monitor import Monitor
from tests.support import ROOT, check, formula, lines, row_options, run, stream, table

FALSE, PROOF = formula("a 1; d 2; 1 2; -1 -2"), lines("u 1 2")
EXAMPLES = table(ROOT / "examples/expected.tsv")


@pytest.mark.parametrize("row", EXAMPLES, ids=lambda row: row["proof"])
def test_examples(row):
    paths = (ROOT / "examples" / row[name] for name in ("formula", "proof"))
    result = dqrat.check(*paths, audit=True, **row_options(row))
    assert result.status == row["status"]
    assert getattr(result, "audited", False) == bool(result)


@pytest.mark.parametrize(
    "pack", [bytes, lzma.compress, lambda data: import_module(MODULES["zstd"]).compress(data)]
)
def test_files_pipes_and_objects(files, pack):
    paths = files(pack(FALSE.encode()), pack(PROOF.encode()))
    for arguments, stdin in (([*paths], b""), ([paths[0]], PROOF), (["-", paths[1]], FALSE)):
        done = run("check", *arguments, "--audit", stdin=stream(stdin).getvalue())
        assert (done.returncode, "c the auditor confirms" in done.out) == (0, True)
    assert dqrat.check(dqrat.Formula.read(paths[0]), ["u 1 2 0"], audit=True).audited


def test_a_rejection_keeps_its_file_s_name_and_line(files):
    done = run("check", *files(FALSE), "--audit", "--json", stdin=b"c\n2 1 0\n-2 0\n")
    assert json.loads(done.out)["message"].startswith("<stdin>: line 3 is invalid")


def test_the_options_hold_for_the_translation_too():
    text, proof = "3; -3 4; -4 1 2; 1 -2; -1 2; -1 -2", "d -3 4; 1"
    assert not check(text, proof, audit=True)
    assert check(text, proof, audit=True, keep_units=True).audited
    assert check(text, proof, audit=True, ignore_deletions=True).audited


@pytest.mark.parametrize(
    "translation, says", [("p iqr\n1 0 0", "no axiom"), ("p iqr", "ends before its goal")]
)
def test_a_wrong_translation_is_not_verified(monkeypatch, tmp_path, translation, says):
    def translate(request, iqr, monitor):
        iqr.writer.line(translation)

    monkeypatch.setattr(auditing, "translate", translate)
    result = dqrat.check(stream(FALSE), stream(PROOF), audit=True, core=tmp_path / "core")
    assert (result.status, says in result.message) == ("invalid", True)
    assert list(tmp_path.iterdir()) == []


def test_the_auditor_must_find_the_same_answer(monkeypatch):
    wrong = Verdict("verified", "", answer="true")
    monkeypatch.setattr(Dqrat, "check", lambda _: wrong)
    assert dqrat.check(stream(FALSE), stream(PROOF), audit=True).status == "invalid"


def test_the_time_limit_ends_the_auditor(monkeypatch, files):
    monkeypatch.setattr(auditing, "AUDITOR", *files("import time\ntime.sleep(600)"))
    result = dqrat.check(stream(FALSE), stream(PROOF), audit=True, timeout=3)
    assert (result.status, result.evidence["stage"]) == ("timeout", "auditing")


def test_the_time_limit_holds_while_the_auditor_does_not_read(monkeypatch, files, pigeons):
    monkeypatch.setattr(auditing, "AUDITOR", *files("import time\ntime.sleep(600)"))
    result = dqrat.check(*map(stream, pigeons), audit=True, timeout=3)
    assert result.status == "timeout"


def test_an_auditor_that_stops_early_is_heard(monkeypatch, files, pigeons):
    monkeypatch.setattr(
        auditing, "AUDITOR", *files("print('c enough\\ns NOT VERIFIED')\nraise SystemExit(1)")
    )
    result = dqrat.check(*map(stream, pigeons), audit=True)
    assert (result.status, result.message.endswith("says: enough")) == ("invalid", True)


def test_a_strategy_is_validated_once(monkeypatch):
    monkeypatch.setattr(auditing, "translate", None)
    paths = [ROOT / "examples" / name for name in ("copy.qdimacs", "copy.aag")]
    assert dqrat.check(*paths, audit=True).audited
    assert dqrat.check(*paths, audit=True, expect="false").status == "invalid"


def test_a_process_forked_meanwhile_does_not_hold_the_auditor_up(monkeypatch):
    translate, children = auditing.translate, []

    def fork_and_translate(*arguments):
        children.append(Child(lambda _: time.sleep(600), Monitor(), "a solver"))
        translate(*arguments)

    monkeypatch.setattr(auditing, "translate", fork_and_translate)
    result = dqrat.check(stream(FALSE), stream(PROOF), audit=True, timeout=30)
    children[0].close()
    assert result.status == "verified"


@pytest.mark.parametrize(
    "program, says", [("nowhere", "not on PATH"), (Path("true"), "no executable"), (5, "not int")]
)
def test_a_wrong_auditor_is_an_error(program, says):
    for call in partial(dqrat.check, proof=stream(PROOF)), dqrat.solve:
        with pytest.raises(dqrat.Error, match=says):
            call(stream(FALSE), auditor=program)


@pytest.mark.parametrize("program", ["true", "cat"])
def test_a_program_that_is_no_auditor_confirms_nothing(pigeons, program):
    with pytest.raises(dqrat.Error, match=f"the auditor {program} gave no verdict"):
        dqrat.check(*map(stream, pigeons), auditor=program, timeout=60)


def test_an_empty_auditor_in_a_batch_is_no_way_around_the_audit(files, tmp_path):
    paths = files(FALSE, PROOF)
    (jobs,) = files(f"formula,proof,flags\n{paths[0]},{paths[1]},--auditor=\n")
    dqrat.batch(jobs, tmp_path / "results.jsonl")
    assert json.loads((tmp_path / "results.jsonl").read_text())["status"] == "error"


def test_the_result_says_whether_the_auditor_read_the_formula_s_own_bytes():
    for call in partial(dqrat.check, proof=["0"]), dqrat.solve:
        assert call([[1], [-1]], audit=True).rewritten
        assert not call(stream(formula("1; -1")), audit=True).rewritten
