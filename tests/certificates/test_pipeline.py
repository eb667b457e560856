"""What all formats share: flags that a format does not heed, --format, and verdicts that wrap."""

import io
import json
import re

import pytest

import dqrat
from dqrat.certificates import checking
from dqrat.certificates.formats import formats
from dqrat.formula.loading import Loaded
from dqrat.formula.matrix import all_clauses
from dqrat.runtime.monitor import Monitor
from tests.certificates.test_recognition import FORMULA, SAMPLES
from tests.support import ROOT, check_raw, formula, lines, run, stream

FIRST = dict(reversed(SAMPLES))


@pytest.mark.parametrize(
    "name, flags, note",
    [
        ("Iqr", ["-S"], "-S had no effect on IndExtQURes"),
        ("Aiger", ["-i"], "-i had no effect on AIGER"),
        ("Qrp", ["-U", "-p", "--backward"], "-U, -p, --backward had no effect on a trace"),
        ("Qrp", ["--scheme", "rrs", "-j", "2"], "-j had no effect on a trace"),
        ("Ferat", ["-U", "-I"], "-I had no effect on FERAT"),
        ("Dqrat", ["--scheme", "rrs", "--backward", "-p", "-I"], None),
    ],
)
def test_a_flag_without_effect_is_noted_even_under_strict(files, name, flags, note):
    done = run("check", *files(FORMULA, FIRST[name]), "-W", "--json", *flags)
    result = json.loads(done.stdout)
    assert (done.returncode, result["warnings"]) == (0, [])
    notes = [line for line in result["message"].splitlines() if line.startswith("note: ")]
    assert notes == ([f"note: {note}"] if note else [])


@pytest.mark.parametrize("name, content", SAMPLES)
def test_each_format_can_be_named(name, content):
    (format,) = (each for each in formats() if each.__name__ == name)
    assert check_raw(FORMULA, content, format=format.name) == check_raw(FORMULA, content)
    assert dqrat.convert(stream(FORMULA), stream(content), io.BytesIO(), format=format.name)


def test_a_named_format_wins_over_the_content():
    trace = lines("e 2; a 3; 1 0 1 2 0")  # also the DQRAT steps `e`, `a`, (1), (1 2) and ()
    assert check_raw(FORMULA, trace).status == "incomplete"
    assert check_raw(FORMULA, trace, format="DRAT").calculus == "DQRAT+D^pure"
    with pytest.raises(dqrat.InputError):
        check_raw(FORMULA, FIRST["Iqr"], format="dqrat")
    with pytest.raises(dqrat.Error, match="unknown format 'dpr': choose from aiger, "):
        check_raw(FORMULA, "", format="dpr")


@pytest.mark.parametrize("format", list(formats()))
@pytest.mark.parametrize("content", ["", "0\n", "x\n", b"\0\xff", "p iqr\n", "1 0\n"])
def test_a_wrong_format_is_no_crash_and_proves_nothing(format, content):
    try:
        assert not check_raw(
            "p cnf 2 2\n1 2 0\n-1 2 0\n", content, format=format.name, expect="false"
        )
    except dqrat.InputError as error:
        assert error.file == "<stream>"


def test_a_files_name_is_not_edited(tmp_path):
    (proof := tmp_path / "the formula.dqrat").write_text("-2 0\n")
    true = "p cnf 2 1\n1 2 0\n-1 2 0\n"
    result = dqrat.check(stream(true), proof, via=(stream(""), stream(true)))
    assert result.message.startswith(f"{proof}: line 1 is invalid")
    assert "checked against the reduced formula" in result.message


def test_a_batch_pairs_each_suffix_that_a_format_has(tmp_path):
    (tmp_path / "a.dqcnf").write_text(FORMULA)
    (tmp_path / "a.iqr").write_text(FIRST["Iqr"])
    assert dqrat.batch(tmp_path, tmp_path / "out.jsonl")
    assert json.loads((tmp_path / "out.jsonl").read_text())["status"] == "verified"


def test_a_check_leaves_the_loaded_formula_as_it_was():
    loaded = Loaded(stream("p cnf 2 3\n1 2 0\n-1 0\n2 1 0\n"), Monitor(), keep=True)
    for _ in range(2):
        (kernel,) = loaded.take("pure")
        assert kernel.prefix is not loaded.prefix and kernel.store is not loaded.store
        assert all_clauses(loaded) == [[1, 2], [-1], [1, 2]]


def test_the_format_that_the_architecture_page_adds(monkeypatch):
    code = re.search(
        r"(?s)```python\n(import re.*?)```", (ROOT / "docs/architecture.md").read_text()
    )
    exec(code[1], names := {})
    monkeypatch.setattr(checking, "formats", lambda: [names["Units"], *formats()])
    text = formula("1 2; -1 2; -2 3; -2 -3; 4 5")
    assert check_raw(text, "c a comment\np units\n2\n", audit=True).audited
    assert check_raw(text, "p units\n").status == "incomplete"
    wrong = check_raw(formula("1 2; -1 2"), "p units\n-2\n")
    assert wrong.message.startswith("<stream>: line 2 is invalid")
