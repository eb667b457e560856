"""What a result tells a script: the files, the costs and the evidence."""

import json
import pickle
import re

import pytest

import dqrat
from dqrat.errors import TimeLimitError
from tests.support import ROOT, check, check_raw, formula, lines, run, stream
from tests.traces import TRUE, qrp

WRONG = [ROOT / "examples/copy.qdimacs", ROOT / "examples/copy-wrong.dqrat"]


def test_files_and_costs():
    with open(WRONG[1], "rb") as proof:
        result = dqrat.check(WRONG[0], proof)
    assert [result.formula, result.proof] == list(map(str, WRONG))
    assert result.version == dqrat.__version__
    assert isinstance(result.seconds, float) and result.seconds >= 0
    assert result.peak_bytes > 2**20
    assert vars(pickle.loads(pickle.dumps(result))) == vars(result)
    result = check("1; -1", "")
    assert (result.formula, result.proof, result.evidence) == (None, None, None)


def test_the_command_prints_the_same():
    printed, result = json.loads(run("check", *WRONG, "--json").out), dqrat.check(*WRONG)
    costs = {name: printed[name] for name in ("seconds", "peak_bytes")}
    assert printed == vars(result) | costs | {"warnings": []}
    assert re.search(r"(?m)^c time: \d+\.\d\d s, memory: \d+ MB$", run("check", *WRONG).out)
    printed = json.loads(run("check", WRONG[0], "nowhere", "--json").out)
    assert (list(printed), printed["proof"]) == (list(vars(result)), "nowhere")


@pytest.mark.parametrize("options", [{}, {"jobs": 2}, {"backward": True}])
@pytest.mark.parametrize(
    "text, proof, kind, literals, rest",
    [
        (TRUE, "1", "lemma", [1], {}),
        (TRUE, "a 1", "universals", [1], {}),
        (TRUE, "2", "lemma", [2], {"candidate": [-1, -2], "outer": [-1]}),
        (
            TRUE,
            "u 1 2",
            "reduction",
            [1, 2],
            {
                "paths": [{"from": 2, "to": -1, "clauses": [[-1, -2]]}],
                "candidate": [-1, -2],
                "outer": [],
            },
        ),
        (
            TRUE,
            "e 2 -1",
            "existential",
            [2, -1],
            {
                "paths": [
                    {"from": 1, "to": 2, "clauses": [[1, 2]]},
                    {"from": -1, "to": -2, "clauses": [[-1, -2]]},
                ]
            },
        ),
    ],
)
def test_the_evidence_against_a_dqrat_step(text, proof, kind, literals, rest, options):
    evidence = check(text, proof, **options).evidence
    assert evidence == {"step": {"kind": kind, "literals": literals}, **rest}


@pytest.mark.parametrize("wrap", [qrp, lambda steps: "p iqr\n" + lines(steps)])
def test_the_evidence_against_an_inference(wrap):
    assert check_raw(formula(TRUE), wrap("1 1 2 0; 4 -1 -2 0; 7 0 1 4")).evidence == {
        "step": {"kind": "inference", "id": 7, "literals": []},
        "premises": [{"id": 1, "literals": [1, 2]}, {"id": 4, "literals": [-1, -2]}],
    }
    evidence = check_raw(formula(TRUE), wrap("1 1 2 0; 4 0 3")).evidence
    assert evidence["premises"] == [{"id": 3, "literals": None}]


@pytest.mark.parametrize(
    "line, kind, literals",
    [
        ("a 1", "universals", [1]),
        ("e 2 1", "existential", [2, 1]),
        ("x 1 2 1 1", "extension", [1, 2, 1, 1]),
    ],
)
def test_the_evidence_against_a_declaration(line, kind, literals):
    evidence = check_raw(formula(TRUE), "p iqr\n" + lines(line)).evidence
    assert evidence == {"step": {"kind": kind, "literals": literals}}


def test_a_limit_in_the_formula():
    result = dqrat.check(*WRONG, timeout=1e-9)
    size = WRONG[0].stat().st_size
    where = {"stage": "formula", "line": None, "done": 0, "total": size, "unit": "bytes"}
    assert (result.status, result.evidence) == ("timeout", where)
    assert f"stage 'formula', after 0 of {size} bytes" in result.message


@pytest.mark.parametrize("error, status", [(MemoryError, "memory"), (TimeLimitError, "timeout")])
def test_a_limit_in_the_proof(error, status):
    def stop(step):
        if step.startswith("line 6"):
            raise error

    result = dqrat.check(stream(formula(TRUE)), [[1, 2, k] for k in range(3, 9)], verbose=stop)
    assert (result.status, result.line) == (status, None)
    assert (result.evidence["stage"], result.evidence["line"]) == ("proof", 6)
    assert "at line 6 of the proof" in result.message
