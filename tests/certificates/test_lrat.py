"""Reading LRAT: its rules against a plain checker and cake_lpr, its forms, and its translations."""

import io
import random
import subprocess
from collections import Counter

import pytest

import dqrat
from tests.checking.test_lrat import lrat_of, random_refutation
from tests.dqbf import steps_text
from tests.oracles.lrat import lrat_verdict
from tests.oracles.truth import is_true
from tests.support import (
    ROOT,
    Trickle,
    check_raw,
    formula,
    needs,
    pigeonhole,
    run,
    stream,
    unsanitized,
)
from tests.test_docs import blocks

SQUARE = formula("1 2; -1 2; -2 3; -2 -3")
END = "20 2 0 1 2 0\n21 0 20 3 4 0\n"


def parsed(text):
    steps = []
    for words in map(str.split, text.splitlines()):
        if words[1] == "d":
            steps.append((None, [], [*map(int, words[2:-1])]))
        else:
            id, *numbers = map(int, words[:-1])
            steps.append((id, numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]))
    return steps


def as_text(steps):
    starts = ([1, "d"] if id is None else [id, *literals, 0] for id, literals, _ in steps)
    rows = ([*start, *step[2], 0] for start, step in zip(starts, steps, strict=True))
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def as_binary(steps, doubles_ids=True):
    def code(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + code(value >> 7)

    def codes(numbers):
        return b"".join(code(2 * abs(k) + (k < 0)) for k in numbers) + b"\0"

    return b"".join(
        b"d" + codes(hints)
        if id is None
        else b"a" + code(id << doubles_ids) + codes(literals) + codes(hints)
        for id, literals, hints in steps
    )


def outcome(text, proof, **options):
    try:
        result = dqrat.check(stream(text), proof, **options)
    except dqrat.InputError as error:
        return "error", error.line
    return result.status, result.line


def mutated(steps, rng):
    steps = [(id, [*literals], [*hints]) for id, literals, hints in steps]
    for _ in range(rng.choice([0, 1, 1, 1, 2])):
        id, literals, hints = step = steps[i := rng.randrange(len(steps))]
        numbers, kind = rng.choice([literals, hints, hints]) if id else hints, rng.randrange(9)
        other = rng.randint(1, 12) if numbers is literals else rng.randint(1, 60)
        place = rng.randrange(len(numbers) + 1)
        if kind == 0 and len(steps) > 1:
            del steps[i]
        elif kind == 1:
            steps.insert(rng.randrange(len(steps) + 1), step)
        elif kind == 2:
            steps.insert(i + rng.randint(0, 1), (None, [], [rng.choice([id or 1, other])]))
        elif kind == 3 and id:
            steps[i] = other, literals, hints
        elif kind == 4:
            rng.shuffle(numbers)
        elif kind == 5:
            del numbers[place : place + 1]
        elif kind == 6 and id:
            numbers[place : place + 1] = [-k for k in numbers[place : place + 1]]
        else:
            sign = rng.choice([1, 1, -1]) if id else 1
            numbers.insert(place, rng.choice([sign * other, *numbers[-1:]]))
    return steps


def mutants(seeds, each):
    """Formulas with wrong and right proofs. A clause that is left out often makes one true."""
    for seed in seeds:
        cnf, drat = random_refutation(rng := random.Random(seed))
        if drat is not None:
            cnf = cnf._replace(clauses=[list(dict.fromkeys(clause)) for clause in cnf.clauses])
            steps = parsed(lrat_of(cnf.text(), steps_text(drat)))
            for _ in range(each):
                clauses = [*cnf.clauses]
                if rng.random() < 0.1:
                    clauses[rng.randrange(len(clauses))] = [1, -1]
                yield cnf._replace(clauses=clauses), mutated(steps, rng)


def test_mutants_get_the_plain_checkers_verdict(scaled):
    seen = Counter()
    for cnf, steps in mutants(range(scaled(150)), 30):
        expected = lrat_verdict(cnf.clauses, steps)
        proof = Trickle(as_text(steps).encode(), 7)
        assert outcome(cnf.text(), proof, format="lrat") == expected, (cnf, steps)
        if next((id for id, _, _ in steps if id), 0) > len(cnf.clauses):
            assert outcome(cnf.text(), Trickle(as_binary(steps), 9), format="lrat") == expected
        assert expected[0] != "verified" or not is_true(*cnf)
        seen[expected[0]] += 1
    assert min(seen["verified"], seen["invalid"], 10 * seen["incomplete"]) > scaled(500)


def test_what_is_verified_is_translated(scaled):
    with_rat = 0
    for cnf, steps in mutants(range(scaled(150)), 4):
        if lrat_verdict(cnf.clauses, steps)[0] == "verified":
            text, proof = cnf.text(), as_text(steps)
            with_rat += check_raw(text, proof, format="lrat").steps["RAT"] > 0
            for to in ("dqrat", "iqr", "plain-iqr"):
                out = io.BytesIO()
                assert dqrat.convert(stream(text), stream(proof), out, to=to, format="lrat")
                assert check_raw(text, out.getvalue(), strict=True).answer == "false"
    assert with_rat > scaled(10)


@unsanitized  # AddressSanitizer would take seconds for the heap of each run
@needs("cake_lpr")
def test_mutants_get_the_verdict_of_cake_lpr(files, scaled):
    for cnf, steps in mutants(range(scaled(150)), 20):
        if max(abs(k) for clause in cnf.clauses for k in [*clause, 0]) > 10**6:
            continue  # cake_lpr's memory grows with the largest variable
        paths = files("", as_text(steps))
        dqrat.Formula(cnf.clauses).write(paths[0])  # cake_lpr needs a true header
        ours, _ = outcome(cnf.text(), paths[1], format="lrat")
        done = subprocess.run(["cake_lpr", *paths], capture_output=True)
        theirs = b"s VERIFIED UNSAT" in done.stdout
        assert ours == "error" or (ours == "verified") == theirs, (cnf, steps)  # errors are LPR


@pytest.mark.parametrize("binary", [False, True])
@needs("cadical")
def test_our_own_output_is_recognised_and_audited(files, binary):
    cnf, drat = files(pigeonhole(6), "")
    subprocess.run(["cadical", "-q", cnf, drat], capture_output=True)
    lrat = io.BytesIO()
    assert dqrat.check(cnf, drat, lrat=lrat, binary=binary)
    result = dqrat.check(cnf, Trickle(lrat.getvalue(), 1000), audit=True)
    assert (result.calculus, result.audited) == ("LRAT", True)


@pytest.mark.parametrize(
    "proof",
    [
        END,
        "4 d 0\n" + END + "s UNSATISFIABLE\n",
        "c a solver\n\n 20\t2  0 1 2 0 \r\n21 0 20 3 4 0",
        f"{10**17} 2 0 1 2 0\n5 0 {10**17} 3 4 0\n",
        "5 2 0 1 2 0\n5 d 1 2 99 0\n6 -7 1 0 0\n7 7 2 0 -6 5 0\n8 0 5 3 4 0\n",
        as_binary(parsed(END)),
        as_binary(parsed("4 d 9 0\n" + END)),
        as_binary(parsed("5 2 0 1 2 0\n6 0 5 3 4 0"), doubles_ids=False),
        as_binary(parsed(f"{10**17} 2 0 1 2 0\n5 0 {10**17} 3 4 0")),
    ],
)
@pytest.mark.parametrize("size", [1, 1000])
def test_forms_that_are_read(proof, size):
    result = dqrat.check(stream(SQUARE), Trickle(stream(proof).read(), size), audit=True)
    assert (result.status, result.calculus) == ("verified", "LRAT")


def test_one_line_of_drat_decides_for_drat():
    assert check_raw(SQUARE, "7 2 0 2 0\n0\n").calculus == "DQRAT+D^pure"
    assert check_raw(SQUARE, "7 2 0 2 0\n").status == "invalid"
    assert check_raw(SQUARE, "7 2 0 2 0\n", format="drat").status == "verified"


def test_ids_that_are_variables_too():
    text = formula("1 2; -1 2; -2 3; -2 -3; 4 5 6 7 8 9")
    assert check_raw(text, "6 2 0 1 2 0\n7 0 6 3 4 0\n").calculus == "LRAT"
    assert check_raw(text, "1 2 0 1 2 0\n1 d 2 0\n7 0 1 3 4 0\n").calculus == "LRAT"
    assert check_raw(formula("1; -1; 2 3; 4 5"), "5 0 1 0\n").status == "invalid"


@pytest.mark.parametrize(
    "proof, line, cause",
    [
        (END + "22 1 0 1", 3, "lacks its closing 0"),
        (END + "22 1 0 1 0 5\n", 3, "goes on after"),
        (END.replace("\n", "\r"), 1, "bare carriage return"),
        (END + "22 1x 0 1 0\n", 3, "found '1x'"),
        (END + f"22 1 0 {10**19} 0\n", 3, "at most 18 digits"),
        (END + f"22 {2**31} 0 0\n", 3, "out of range"),
        (END + "-22 1 0 0\n", 3, "id -22 is not positive"),
        (END + "22 d -1 0\n", 3, "id -1 is not positive"),
        ("5 2 1 2 3 0 0\n", 1, "in LPR starts a witness"),
        (as_binary(parsed(END))[:-1], 2, "truncated"),
        (as_binary(parsed(END)) + b"x\0", 3, "the byte 0x78"),
        (as_binary(parsed(END)) + b"a\0\0", 3, "has no id"),
        (as_binary(parsed(END)) + b"d\x01\0", 3, "malformed"),
        (as_binary(parsed(END)) + b"d\x80\0", 3, "malformed"),
        (as_binary(parsed(END)) + b"d" + b"\xff" * 12 + b"\1\0", 3, "malformed"),
    ],
)
def test_errors(proof, line, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        check_raw(SQUARE, proof)
    assert caught.value.line == line


def test_a_formula_with_universals_is_refused():
    with pytest.raises(dqrat.InputError, match="LRAT is for SAT"):
        check_raw(formula("a 1; e 2 3; 1 2; -1 2; -2 3; -2 -3"), END)


@pytest.mark.parametrize(
    "proof, why, premises, candidate",
    [
        ("5 2 0 1 9 0", "the hint 9 is no live clause", [[1, 2], None], None),
        ("5 1 0 1 3 0\n", "the hints end without a conflict", [[1, 2], [-2, 3]], None),
        ("5 3 0 1 0", "these literals of it are not false: 1 2", [[1, 2]], None),
        ("5 -2 0 -1 0", "RAT: the hints for 1 end without a conflict", [], [1, 2]),
        ("5 -2 1 0 -2 0", "RAT: the candidate 1 is not among the hints", [], [1, 2]),
    ],
)
def test_evidence(proof, why, premises, candidate):
    result = check_raw(SQUARE, proof)
    assert (result.status, result.line, result.evidence["step"]["id"]) == ("invalid", 1, 5)
    assert why in result.message
    assert [premise["literals"] for premise in result.evidence["premises"]] == premises
    assert result.evidence.get("candidate") == candidate


def test_flags(files):
    paths = files(SQUARE, "5 7 0 0\n5 d 5 0\n" + END)
    steps = ["line 1: 5 7 0 0: RAT", "line 2: d 5 0: Del", "line 3: 20 2 0 1 2 0: ATA"]
    assert run("check", *paths, "-v").out.splitlines()[:3] == [f"c {step}" for step in steps]
    assert dqrat.check(*paths, ata_only=True).status == "invalid"
    assert "--backward had no effect on LRAT" in dqrat.check(*paths, backward=True).message


def test_the_time_limit_holds_within_one_step():
    """The step is invalid, but reading all its hints would take a minute."""
    wide = " ".join(map(str, range(1, 300_001)))
    proof = f"2 {wide.removeprefix('1 ')} 0 {'1 ' * 300_000}0\n"
    assert (
        check_raw(f"p cnf 300000 1\n{wide} 0\n", proof, format="lrat", timeout=1).status
        == "timeout"
    )


def test_the_example_in_the_specification():
    text, proof = blocks(ROOT / "formats/lrat.md", "")[:2]
    assert check_raw(text, proof).steps == {"ATA": 2, "RAT": 2, "Del": 2}
