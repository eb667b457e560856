"""Every form of a file gives the result of the clean one, or an error with its line and cause."""

import bz2
import gzip
import io
import lzma
import re
from importlib import import_module

import pytest

import dqrat
from dqrat.io.streams.compression import MODULES
from tests.support import Trickle, binary, check_raw, stream, used

FORMULA = (
    "p cnf 300 5\na 1 0\ne 2 0\nd 300 0\n1 2 300 0\n1 -2 300 0\n-1 2 -300 0\n-1 -2 -300 0\n2 1 0\n"
)
PROOF = "d 1 2 0\ne 7 1 0\na 8 0\n1 300 0\n-1 -300 0\nu 1 300 0\n"
STEPS = {"Del": 1, "BPM": 2, "ATA": 2, "UR": 1}

FORMS = {
    "clean": str.encode,
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "tabs": lambda text: text.replace(" ", " \t ").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n " + text.replace("\n", " \n\n  ")).encode(),
    "comments": lambda text: b"c\n" + text.encode().replace(b"\n", b"\nc--\xff\x01 1 0\r-1 0\n"),
    "comments after 0": lambda text: text.replace(" 0\n", " 0 c 5 0\n").encode(),
    "a long comment": lambda text: ("c" + "x" * 3000 + "\n" + text).encode(),
    "over several lines": lambda text: text.replace(" 300 0", "\nc\n300\n0").encode(),
    "several on a line": lambda text: text.replace(" 0\n", " 0 ").encode(),
    "repeated literals": lambda text: text.replace("-300", "-300 -300").encode(),
    "plus signs": lambda text: re.sub(r"(?<![-\d])(?=\d)", "+", text).encode(),
    "leading zeros": lambda text: re.sub(r"\d+", lambda n: n[0].zfill(19), text).encode(),
    "UTF-8 mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip, two members": lambda t: gzip.compress(t[:9].encode()) + gzip.compress(t[9:].encode()),
    "gzip of UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()) + bytes(4),
    "zstd": lambda text: import_module(MODULES["zstd"]).compress(text.encode()),
    "zstd, skippable frames": lambda text: SKIPPABLE + FORMS["zstd"](text) + SKIPPABLE,
    "zstd, long window": lambda text: long_window(text.encode()),
    "lzma": lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE),
}
SKIPPABLE = b"\x5e\x2a\x4d\x18\x04\0\0\0" + b"1 0\n"


def long_window(data):
    """A frame that asks for a window of 1 GiB, with the data as its one raw block."""
    return b"\x28\xb5\x2f\xfd\0\xa0" + (8 * len(data) + 1).to_bytes(3, "little") + data


def assert_clean(result):
    assert (result.status, used(result), result.warnings) == ("verified", STEPS, ())


@pytest.mark.parametrize("size", [1, 3, 1 << 20])
@pytest.mark.parametrize("form", FORMS)
def test_forms(form, size):
    formula, proof = FORMS[form](FORMULA), FORMS[form](PROOF)
    assert_clean(dqrat.check(Trickle(formula, size), Trickle(proof, size)))


@pytest.mark.parametrize("size", [1, 1 << 20])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_binary(pack, size):
    assert_clean(dqrat.check(stream(FORMULA), Trickle(pack(binary(PROOF)), size)))


def test_paths_and_text_files(files):
    assert_clean(dqrat.check(*files(FORMULA, PROOF)))
    assert_clean(dqrat.check(*map(str, files(FORMULA, PROOF))))
    assert_clean(dqrat.check(io.StringIO(FORMULA), io.StringIO(PROOF)))


def test_forms_of_formulas_alone():
    assert_clean(check_raw(FORMULA.replace("e 2 0", "e 0\na 0\ne 2 0"), PROOF))
    assert_clean(check_raw(FORMULA.replace("300 5", "300 6") + "2 -2 0\n", PROOF))
    assert_clean(check_raw(b"c \0\0\n" + FORMULA.encode(), PROOF))
    assert check_raw("p cnf 2 1\n1 2 0\n%\n0\nanything", "").status == "incomplete"


def test_a_header_is_read_whole_or_refused():
    assert_clean(check_raw(FORMULA.replace("cnf", "cnf" + " " * 100_000), PROOF))
    with pytest.raises(dqrat.InputError, match=":1: the header is too long"):
        check_raw(FORMULA.replace("300 5", "300 5" + " " * (1 << 20)), PROOF)
    for header in ("p iqr", "p qrp 300 5"):
        with pytest.raises(dqrat.InputError, match=":1: expected one header"):
            check_raw(FORMULA, header + " " * 5000 + "1 2 1 0 0\n")


def test_what_follows_the_percent_sign():
    assert_clean(check_raw(FORMULA + "%\n0\nc 1 0\n\n", PROOF))
    assert check_raw(FORMULA + "%\n0\n1 0\n", PROOF).warnings == (
        "<stream>:12: the formula ended at '%', so the rest is not read",
    )
    with pytest.raises(dqrat.InputError, match="truncated"):
        check_raw(gzip.compress(f"{FORMULA}%\n0\n".encode())[:-4], PROOF)


@pytest.mark.parametrize("size", [1, 7, 1 << 20])
@pytest.mark.parametrize(
    "start",
    [
        "o proof DRUP\n",
        "c x\n\n s UNSATISFIABLE\r\nc\no proof DRAT\n",
        "%RUPD32 3 8" + " " * 245 + "\n",
    ],
)
def test_a_solver_s_lines_before_the_steps(start, size):
    assert_clean(dqrat.check(stream(FORMULA), Trickle(start + PROOF, size)))
    line = dqrat.check(stream(FORMULA), Trickle(start + "a 1 0", size)).line
    assert line == start.count("\n") + 1
    with pytest.raises(dqrat.InputError, match="expected a number"):
        dqrat.check(stream(FORMULA), Trickle("a 9 0\n" + start + PROOF, size))


@pytest.mark.parametrize("size", [1, 1 << 20])
@pytest.mark.parametrize(
    "steps", [b"p qrp 1 2\n1 0 0\n2 1 0 0\n", b"p bqrp 1 2\0\0e\1\0\1\0\0\2\2\0\0\0"]
)
def test_the_end_of_a_trace(steps, size):
    """Its empty clause is an input clause, and not the last."""

    def check(end):
        return dqrat.check(stream("p cnf 1 2\n0\n1 0\n"), Trickle(steps + end, size))

    for end in (b"r UNSAT", b"r UNSAT\n", b"r s cnf 0 1234567 7654321\nV -1 0\n"):
        assert check(end).answer == "false"
    assert check(b"r s cnf 1 1 2\n").status == "invalid"
    with pytest.raises(dqrat.InputError, match="stopped without an answer"):
        check(b"r s cnf -1 1 2\n")
    with pytest.raises(dqrat.InputError, match="found 'r UNSAT x'"):
        check(b"r UNSAT" + b" " * 99 + b"x\n")


def test_an_empty_clause_in_a_trace_is_checked():
    assert check_raw(FORMULA, "p qrp 300 5\n1 0 0\n2 2 1 0 0\nr UNSAT\n").line == 2


def test_a_binary_trace_skips_only_prefix_lines():
    with pytest.raises(dqrat.InputError, match="neither a prefix line nor the result"):
        check_raw(FORMULA, b"p bqrp 1 2\0\0\1\2\0")


def test_wrong_counts_warn_and_the_whole_file_is_used():
    result = check_raw(FORMULA.replace("300 5", "2 1"), PROOF)
    assert result.status == "verified"
    assert result.warnings == (
        "<stream>:1: the header says 2 variables, but 300 occurs",
        "<stream>:1: the header says 1 clauses, but there are 5",
    )


def test_a_word_after_a_step_starts_a_comment():
    assert_clean(check_raw(FORMULA, PROOF.replace(" 0\n", " 0 unit propagation 1 0\n")))


def test_steps_on_one_line_are_no_trace_of_qute():
    assert check_raw(FORMULA, "e 7 0\n7 0 1 300 0 0\n").steps["ATA"] == 1


def test_a_step_s_line_is_where_it_starts():
    assert check_raw(FORMULA, "c\n\n1 300 0 d 1\n300 0\nc\na\n1\n0\n").line == 6
    assert check_raw(FORMULA, binary("1 300 0\nd 1 300 0\na 1 0\n")).line == 3


@pytest.mark.parametrize("repeats", [1, 100_000])
def test_a_binary_step_that_looks_like_text(repeats):
    first = b"d" + b" 1 2 0\n" * repeats + b"\0"
    result = check_raw(FORMULA, first + binary(PROOF))
    assert (result.status, result.steps["Del"]) == ("verified", 2)


@pytest.mark.parametrize(
    "formula, line, cause",
    [
        ("1 2 0\n", 1, "header"),
        ("c\n", None, "header"),
        ("p cnf 1\n", 1, "expected 'p cnf VARIABLES CLAUSES', found 'p cnf 1'"),
        ("p cnf 1 1\rc note\r1 0\r", 1, "carriage return"),
        ("p cnf 1 1" + " " * 5000 + "1\n0\n", 1, "found 'p cnf 1 1 1'"),
        ("p cnf 1 " + "1" * 5000 + "\n", 1, "a wrong header"),
        ("p cnf 2 1\n%" + " " * 5000 + "1 0\n", 2, "alone"),
        ("p cnf 2 1\n+-1 0\n", 2, "found '+-1'"),
        ("p cnf 2 1\n+ 1 0\n", 2, "found '+'"),
        ("p cnf 2 1\n+2147483648 0\n", 2, "out of range"),
        ("p cnf -1 1\n", 1, "expected 'p cnf"),
        ("p cnf 1 1\np cnf 1 1\n", 2, "second header"),
        ("p cnf 2 1\n1 0\n1\n2\n", 3, "lacks its closing 0"),
        ("p cnf 2 1\n1 2\n%\n0\n", 2, "lacks its closing 0"),
        ("p cnf 2 1\n% note\n1 2 0\n", 2, "alone"),
        ("p cnf 2 1\na 1\ne 2 0\n", 2, "lacks its closing 0 before the 'e' on line 3"),
        ("p cnf 2 1\na 1 0\ne 1 0\n", 3, "variable 1 is declared twice"),
        ("p cnf 2 1\na 1 1 0\n", 2, "declared twice"),
        ("p cnf 2 1\na -1 0\n", 2, "negative"),
        ("p cnf 2 1\n1 0\na 2 0\n", 3, "prefix line after a clause"),
        ("p cnf 2 1\ne 1 0\nd 2 1 0\n", 3, "lists 1, which is no universal"),
        ("p cnf 2 1\nd 2 1 0\na 1 0\n", 2, "lists 1, which is no universal"),
        ("p cnf 2 1\na 1 0\nd 2 -1 0\n", 3, "lists -1"),
        ("p cnf 2 1\nd 0\n", 2, "names no variable"),
        ("p cnf 2 1\n1 x2 0\n", 2, "expected a number, found 'x2'"),
        ("p cnf 2 1\n1 0 oops\n", 2, "found 'oops'"),
        ("p cnf 2 1\n1 2-3 0\n", 2, "found '2-3'"),
        ("p cnf 2 1\n1 - 0\n", 2, "found '-'"),
        ("p cnf 2 1\n1 -0\n", 2, "out of range"),
        ("p cnf 2 1\n2147483648 0\n", 2, "2147483648 is out of range"),
        ("p cnf 2 1\n18446744073709551617 0\n", 2, "out of range"),
        ("p cnf 2 1\n\x1b[2J 0\n", 2, "found '\\x1b[2J'"),
    ],
)
@pytest.mark.parametrize("size", [1, 1 << 20])
def test_formula_errors(formula, line, cause, size):
    with pytest.raises(dqrat.InputError) as caught:
        dqrat.check(Trickle(formula, size), stream(""))
    assert caught.value.line == line
    assert cause in caught.value.cause


@pytest.mark.parametrize(
    "proof, line, cause",
    [
        (b"1 300 0\n-1\n-300", 2, "truncated"),
        (b"1 300 0\nd", 2, "truncated"),
        (b"1 300 0\nunit 0\n", 2, "found 'unit'"),
        (b"1 300 0 99999999999 0\n", 1, "out of range"),
        (b"1 " + b"9" * 5000, 1, "out of range"),
        (b"1 300\nd 1 2 0\n", 1, "lacks its closing 0"),
        (binary("1 300 0\n") + b"a\x02", 2, "truncated"),
        (b"a\x02\x04", 1, "truncated"),
        (binary("1 300 0\n") + b"z\0", 2, "0x7a"),
        (b"a\x01\0", 1, "out of range"),
        (b"a\x80\0", 1, "out of range"),
        (b"a\xff\xff\xff\xff\x1f\0", 1, "out of range"),
        (b"a" + b"\xff" * 20 + b"\0", 1, "out of range"),
    ],
)
def test_proof_errors(proof, line, cause):
    with pytest.raises(dqrat.InputError) as caught:
        check_raw(FORMULA, proof)
    assert caught.value.line == line
    assert cause in caught.value.cause


def test_an_earlier_verdict_outranks_a_later_parse_error():
    assert check_raw(FORMULA, PROOF + "garbage").status == "verified"
    assert check_raw(FORMULA, "a 1 0\n1 x").line == 1


@pytest.mark.parametrize("form", ["gzip", "bzip2", "xz", "zstd"])
def test_cut_off_and_damaged_archives(form):
    data = FORMS[form](FORMULA)
    with pytest.raises(dqrat.InputError, match="truncated"):
        check_raw(data[:-9], PROOF)
    with pytest.raises(dqrat.InputError, match="damaged"):
        check_raw(data[:6] + b"\xff" * 200, PROOF)
    with pytest.raises(dqrat.InputError, match="truncated"):
        check_raw(FORMULA, FORMS[form](PROOF)[:12])


def test_wrong_calls():
    for options in (
        {"scheme": "best"},
        {"scheme": "trv"},
        {"timeout": -1},
        {"timeout": "5"},
        {"core": "x", "lemmas": "x"},
    ):
        with pytest.raises(dqrat.Error):
            check_raw(FORMULA, PROOF, **options)
    with pytest.raises(dqrat.Error, match="path or a file object"):
        dqrat.check(3, None)
