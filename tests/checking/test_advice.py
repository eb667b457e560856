"""A message names the true cause, and gives a hint only where it can apply."""

import gzip
import json
import os
import random
import re
import subprocess

import pytest

import dqrat
from tests.support import Trickle, binary, check, check_raw, formula, lines, needs, run, stream

ALL_FOUR = "1 2; 1 -2; -1 2; -1 -2"
FALSE = "1 2 3; 1 2 -3; 1 -2 3; 1 -2 -3; -1 2 3; -1 2 -3; -1 -2 3; -1 -2 -3; 4 5; -4 6; -5 6"
TRUE = "a 1; e 2; 1 -2; -1 2"
TERMS = "p qrp 2 2\n" + lines("3 1 2 0; 4 -1 -2 0; 5 1 0 3; 6 -1 0 4; 7 0 5 6") + "r SAT\n"


def hints(result):
    return "\n".join(line for line in result.message.splitlines() if "hint:" in line)


@pytest.mark.parametrize(
    "proof, cause",
    [
        ("o 1 1 2 0\no 2 1 -2 0\na 5 1 0 l 1 2 0\n", "FRAT"),
        ("c a solver\no proof DRUP\nx\n", "found 'x'"),
        ("c a solver\no 1  -1 2 0\n", "FRAT"),
        (b"o\x01\x02\x04\0o\x02\x02\x05\0a\x05\x02\0l\x02\x04\0", "FRAT"),
        (b"\x04\x22\x4d\x18\x64\x40\xa7\x04\0\0\x801 0\n\0\0\0\0", "lz4"),
        ("o proof DRUP\ns UNSATISFIABLE", "solver's log"),
        ("s SATISFIABLE\n", "solver's log"),
        ("\x1b[32mc\x1b[0m\n1 0\n", "colour code"),
        ("\u22121 0\n", "typographic"),
        ("1\u00a00\n", "typographic"),
        ("o proof DRUP 1 0\n", "found 'o'"),
    ],
)
def test_other_formats(proof, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        check_raw(formula(ALL_FOUR), proof)
    assert "DepQBF" not in caught.value.cause


def test_a_comment_that_takes_the_rest():
    assert "carriage return" in hints(check_raw(formula(FALSE), "1 2 0\rc note\r1 0\r2 0\r"))


def test_binary_definitions_are_no_lrat():
    result = check_raw(formula(FALSE), binary(lines("900 1; 900 2; 901 1; 901 2; -6")))
    assert (result.status, result.line) == ("invalid", 5)


def test_the_words_of_an_error_do_not_steer_the_diagnosis():
    """zlib's complaint has the word 'header'."""
    with pytest.raises(dqrat.InputError, match="damaged") as caught:
        check_raw(gzip.compress(b"")[:3] + b"\xff" * 20, "")
    assert "empty" not in caught.value.cause


@pytest.mark.parametrize("backward", [False, True])
def test_a_witness(backward):
    assert "line 1 repeats its first" in hints(check(FALSE, "-6 -4 -6 5", backward=backward))
    assert "DPR" not in hints(check(FALSE, "-6; -6 -4 -6 5", backward=backward))
    assert "DPR" not in hints(check(FALSE, "-6 -6", backward=backward))


def test_another_pivot():
    text = "a 9; " + FALSE
    assert "holds on 7, which must be its first literal" in hints(check(text, "-6 7"))
    assert "holds on 7" in hints(check(text, "9 -6 7"))
    assert "holds on 7" in hints(check(text, "-6 7", backward=True))
    assert "first literal" not in hints(check(text, "-6 9"))
    assert "first literal" not in hints(check(text + "; -7 8", "-6 7"))


def test_a_pivot_is_named_exactly_if_one_works():
    named = 0
    for seed in range(400):
        rng = random.Random(seed)
        lemma, *clauses = (
            [str(v * rng.choice([1, -1])) for v in rng.sample(range(1, 8), 3)] for _ in range(12)
        )
        text = "e 1 2; a 3; e 4 5; a 6; e 7; " + "; ".join(map(" ".join, clauses))
        result = check(text, " ".join(lemma))
        if result.status == "invalid":
            works = [k for k in lemma if check(text, " ".join([k, *lemma])).status != "invalid"]
            assert re.findall(r"holds on (-?\d+)", result.message) == works[:1]
            named += bool(works)
    assert named > 20


def test_the_search_for_a_pivot_is_bounded():
    """Each literal but the last fails only after a long propagation."""
    size = 6000
    chain = "; ".join(f"{x} -{x + 1}" for x in range(1, size))
    pivots = range(size + 1, 2 * size)
    text = chain + "".join(f"; -{p} 1" for p in pivots)
    assert "holds on 99999" in hints(check(text, f"{size + 1} {size + 2} 99999"))
    assert hints(check(text, " ".join(map(str, [*pivots, 99999])))) == ""


def test_backward_is_named_only_where_it_may_help():
    proof = "-4 -6; d -4 -6; 1 2; 1; 2"
    assert "--backward" in hints(check(FALSE, proof))
    assert check(FALSE, proof, backward=True)
    for hopeless in ("-6", "-6; d -6; ", "; 1 2", "a 1; 1 2"):
        assert "--backward" not in hints(check(FALSE, hopeless))
    assert "--backward" not in hints(check(FALSE, "-6; 1 2", backward=True))


def test_keep_units_cannot_mend_a_fault_of_form_or_a_removal():
    text = "a 9; e 5; 1; 9 5; -9 -5"
    assert "--keep-units" in hints(check(text, "d 1; 5"))
    assert "--keep-units" not in hints(check(text, "d 1; a 9"))
    assert "--keep-units" not in hints(check(text, "d 1; e 5 -9"))


def test_hints_for_traces():
    def hint(trace, text=TRUE):
        result = check_raw(formula(text), trace)
        assert result.status == "invalid"
        return hints(result)

    wrong_term = TERMS.replace("3 1 2 0", "3 1 0")
    assert "--no-qbce-dynamic; 6.03 also needs --no-trivial-falsity" in hint(wrong_term)
    assert "another formula" in hint(wrong_term, TRUE + "; 1 2")
    assert "another formula" in hint("p qrp 2 2\n1 1 0 0\n2 0 1 0\nr UNSAT\n")
    assert hint(wrong_term, "a 1; d 2 1; 1 -2; -1 2") == ""
    assert "--model-generation" in hint(lines("a 1; e 2; 3 1 1 -3 0; 4 1 0 3"))
    assert hint(lines("a 1; e 2; 3 1 1 0; 4 1 0 3")) == ""


def test_depqbf_is_named_only_for_a_qbf():
    assert "DepQBF" in hints(check(TRUE, ""))
    assert hints(check("1 2", "")) == hints(check("a 1; d 2 1; 1 2", "")) == ""


@needs("depqbf")
def test_depqbf_s_header_is_the_formula_s():
    text = "p cnf 9 3\na 1 0\ne 2 0\n1 -2 0\n1 -1 0\n-1 2 0\n"
    done = subprocess.run(
        ["depqbf", "--trace", "--dep-man=simple", "--traditional-qcdcl"],
        input=text.encode(),
        capture_output=True,
    )
    assert "--no-qbce-dynamic" in hints(check_raw(text, done.stdout))


@pytest.mark.parametrize("options", [{}, {"jobs": 2}, {"backward": True}])
@pytest.mark.parametrize(
    "rest, goes_on",
    [
        ("", False),
        ("d 1 2 0\n0\nd 1 0\ns UNSATISFIABLE\n", False),
        ("2 0\n", True),
        ("d 1 2 0\n" * 60_000 + "2 0\n", True),
        ("d 1 2 0\n" * 400_000 + "2 0\n", False),  # too far to look
    ],
    ids=range(5),
)
def test_a_proof_that_goes_on(rest, goes_on, options):
    result = check_raw(formula(ALL_FOUR), "1 0\n" + rest, **options)
    assert (result.status, result.warnings) == ("verified", ())
    assert ("\nthe proof goes on" in result.message) == goes_on


def test_other_proofs_that_go_on():
    assert "steps are not needed" in check("1; -1", "2").message
    proof = "p iqr\n" + lines("1 1 0; 2 -1 0; 3 0 1 2")
    assert "goes on" not in check_raw(formula("1; -1"), proof).message
    assert "goes on" in check_raw(formula("1; -1"), proof + "4 1 0 0\n").message


def test_the_rest_of_a_pipe_is_not_awaited(files):
    reader, writer = os.pipe()
    os.write(writer, b"o proof DRUP\n1 0\n2 0\n")
    result = dqrat.check(*files(formula(ALL_FOUR)), f"/dev/fd/{reader}", timeout=60)
    os.close(reader)
    os.close(writer)
    assert "goes on" in result.message


def test_expect():
    assert dqrat.check(stream(formula(TRUE)), Trickle(TERMS), expect="true")
    result = check_raw(formula(TRUE), TERMS, expect="false")
    assert (result.status, result.answer, result.line) == ("invalid", None, None)
    assert "expected to be false" in result.message
    assert check(ALL_FOUR, "1", expect="false")
    assert check(ALL_FOUR, "", expect="true").status == "incomplete"
    with pytest.raises(dqrat.Error, match="'false' or 'true'"):
        check(ALL_FOUR, "1", expect=False)


def test_expect_on_the_command_line(files, tmp_path):
    paths = files(formula(ALL_FOUR), "1 0\n2 0\n")
    outputs = ["-c", tmp_path / "core", "-l", tmp_path / "lemmas", "-C"]
    done = run("check", *paths, *outputs, "--expect", "true")
    assert (done.returncode, done.out.splitlines()[-1]) == (1, "s NOT VERIFIED")
    assert sorted(tmp_path.iterdir()) == paths
    assert json.loads(run("check", *paths, "--json", "--expect=true").out)["status"] == "invalid"
    assert run("check", *paths, *outputs, "-W", "--expect", "false").returncode == 0
    assert (tmp_path / "core").exists()
    assert run("check", *paths, "--expect", "unsat").returncode == 2


def test_each_step_of_indextqures_is_shown(files):
    proof = "p iqr\n" + lines("1 1 2 0; 2 -2 0; a 7; e 8 7; x 3 9 2 2; 6 2 0 1; 7 0 6 2")
    done = run("check", "-v", *files(formula("e 2; a 1; 1 2; -2"), proof))
    assert done.out.splitlines()[:7] == [
        "c line 2: 1 1 2 0 0: Ax",
        "c line 3: 2 -2 0 0: Ax",
        "c line 4: a 7 0: Weakening",
        "c line 5: e 8 7 0: Weakening",
        "c line 6: x 3 9 2 2 0: IndExt",
        "c line 7: 6 2 0 1 0: Red",
        "c line 8: 7 0 6 2 0: Res",
    ]


@pytest.mark.parametrize("proof", ["d 1 2", "-1; 5", ""])
def test_expecting_truth_without_the_flag_s(proof):
    message = check("1 2; 1 -2", proof, expect="true").message
    assert "add -S" in message and "no refutation" not in message


def test_keep_units_is_the_first_hint():
    message = check("1; -1 2 3; -1 2 -3; -2 4 5", "d 1; 2; 6; 7", ata_only=True).message
    assert 0 < message.index("--keep-units") < message.index("--backward")
