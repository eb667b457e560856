"""check-log: a log is verified only if it keeps the answer."""

import json
import random
from collections import Counter
from itertools import islice

import pytest

import dqrat
from dqrat.fuzzing.generation import random_cases
from tests.dqbf import Dqbf, steps_text
from tests.fuzzing.recipes import RECIPES, Preprocessor
from tests.oracles.plain import Plain
from tests.oracles.satisfaction import PlainSatisfaction
from tests.oracles.truth import is_true
from tests.support import binary, formula, lines, run, stream, table

FORMULA = "a 1 2; d 3 1; d 4 2; 1 -3; 3 4; 2 -4"
LOG, REDUCED = "1 4; d 3 4; d -3 1", "a 1 2; d 4 2; 1 4; 2 -4"
COPY = "a 1; e 2; 1 -2; -1 2"


def check_log(original, log, reduced=None, **options):
    output = reduced and stream(formula(reduced))
    return dqrat.check_log(stream(formula(original)), stream(lines(log)), output, **options)


@pytest.mark.parametrize("reduced", [None, REDUCED, FORMULA])
def test_a_right_log_names_no_answer(reduced):
    result = check_log(FORMULA, LOG if reduced != FORMULA else "", reduced)
    assert (result.status, result.answer, result.warnings) == ("verified", None, ())
    assert "keeps the answer" in result.message and "true or" in result.message


@pytest.mark.parametrize(
    "original, log, answer",
    [
        (COPY, "d 2 -1; d -2 1", "true"),
        ("a 1; d 2; 1 -2; -1 2", "u 1 -2", "false"),
        ("a 1; d 2; 1 -2; -1 2; 3 4; -3 -4; 3 -4", "d 3 4; u 1 -2", "false"),  # a wrong deletion
        ("a 1; e 2 3; 1 2; 2 3; -2 3", "-1 -2; d -2 -1; d 3 2; d 3 -2; d 2 1", "true"),
        ("1 2; -1 2; 3 -2", "3; d 3 -2; 2; d 1 2; d -1 2", "true"),  # units are left
    ],
)
def test_a_complete_proof_decides_alone(original, log, answer):
    result = check_log(original, log, "7; -7 8")
    assert (result.status, result.answer) == ("verified", answer), result.message


@pytest.mark.parametrize(
    "original, log, reduced, line, reading",
    [
        (COPY, "2", None, 1, "refutation"),
        (COPY, "e 2 -1", None, 1, "refutation"),
        (COPY, "1 2 -2; u 1 -2", None, 2, "refutation"),
        (FORMULA, "1 4; d -3 1", None, 2, "satisfaction"),
        (FORMULA, "e 3 2", None, 1, "satisfaction"),
        (FORMULA, "d -3 1; -4", None, 1, "satisfaction"),  # the first of two faults
        (FORMULA, LOG, REDUCED + "; -1 -4", None, "refutation"),
        (FORMULA, LOG, "a 1 2; d 4 2; 1 4", None, "satisfaction"),
        (FORMULA, LOG, "a 1 2; e 4; 1 4; 2 -4", None, "satisfaction"),
        (COPY, "", "a 1; d 2; 1 -2; -1 2", None, "refutation"),
    ],
)
def test_a_fault_says_what_it_could_do(original, log, reduced, line, reading):
    result = check_log(original, log, reduced)
    assert (result.status, result.line, result.evidence["reading"]) == ("invalid", line, reading)
    risk = "true formula false" if reading == "refutation" else "false formula true"
    assert f"could make a {risk}" in result.message
    assert "--keep-units" not in result.message and "--backward" not in result.message


def test_a_guess_must_not_leave_two_results():
    """The refutation's guess lets 4 see 2, which makes the result true. The formula is false."""
    original = "a 1 2; d 3 1; -2 3; 2 -3"
    log = "e 5; e 6; 5 4 6; -5 -6; d -5 -6; d 5 4 6; 4 -3; 4 2 -3; d 4 2 -3; -4 3; -2 4; 2 -4"
    log += "; d -2 3; d 2 -3; d 3 -4; d -3 4"
    assert check_log(original, log).evidence == {"variable": 4}
    assert not any(check_log(original, log, f"a 2; d 4 {u}; -2 4; 2 -4") for u in ("", 2))


def test_a_malformed_step_has_no_reading():
    result = check_log(FORMULA, "u 3 4")
    assert result.status == "invalid" and "could make" not in result.message


def test_the_command(files):
    original, reduced, log = files(formula(FORMULA), formula(REDUCED), lines(LOG))
    done = run("check-log", original, "-", reduced, stdin=binary(lines(LOG)))
    assert (done.returncode, done.out.splitlines()[-1]) == (0, "s VERIFIED")
    assert json.loads(run("check-log", original, log, "--json").out)["answer"] is None
    assert run("check-log", reduced, log, original).returncode == 1
    assert "dqrat check-log" in run("check", original, log).out


def test_wrong_calls(files):
    original, log, other = files(formula(FORMULA), lines(LOG), "p iqr\n")
    for arguments, options, cause in [
        ((original, other), {}, "log must be QRAT or DQRAT"),
        ((original, "-", "-"), {}, "only one of the files"),
        ((original, log, log), {}, "header"),
        ((original, log), {"scheme": "std"}, "pure or rrs"),
        ((original, ["d 1 2 3 0"]), {"strict": True}, "not live"),
    ]:
        with pytest.raises(dqrat.Error, match=cause):
            dqrat.check_log(*arguments, **options)


def test_the_logs_of_bloqqer(corpus):
    rows = table(corpus / "preprocessed/expected.tsv")
    for row in rows:
        paths = (corpus / "preprocessed" / row[key] for key in ("formula", "log", "reduced"))
        original, log, reduced = paths
        assert dqrat.check_log(original, log, reduced) and dqrat.check_log(original, log)
    assert rows


def plain_outcome(original, steps):
    """The status, the answer and the line, by the two plain checkers."""
    refuting, satisfying, faults = Plain(*original), PlainSatisfaction(*original), []
    for checker, answer, is_done in (
        (refuting, "false", refuting.refuted),
        (satisfying, "true", lambda: not satisfying.live()),
    ):
        for line, step in enumerate(steps, 1):
            if not is_done() and checker.step(*step) is None:
                faults.append(line)
                break
        else:
            if is_done() or (answer == "true" and satisfying.units_satisfy()):
                return "verified", answer, None
    if faults:
        return "invalid", None, min(faults)
    occurring = {abs(k) for clause in +refuting.copies for k in clause}
    is_one = all(refuting.d(v) == satisfying.d(v) for v in occurring)
    return "verified" if is_one else "invalid", None, None


def mutated(steps, variables, rng):
    i = rng.randrange(len(steps))
    letter, literals = steps[i]
    other = rng.choice(variables) * rng.choice((1, -1))
    changes = [literals[1:], literals[::-1], [*literals, other], [*literals[:-1], other]]
    replacements = [[], *([(letter, c)] for c in changes)]
    return steps[:i] + rng.choice(replacements) + steps[i + 1 :]


def test_mutated_logs(scaled):
    seen = Counter()
    for number, (case, answer) in enumerate(islice(random_cases("dqbf", 2, True), scaled(1200))):
        rng, original = random.Random(number), Dqbf.parse(case.text.decode())
        (preprocessor := Preprocessor(original)).run(rng.sample(list(RECIPES.values()), 3), 1)
        if not 0 < len(preprocessor.log) < 100:
            continue
        steps = mutated(preprocessor.log, original.variables(), rng)
        result = dqrat.check_log(stream(case.text), stream(steps_text(steps)))
        assert (result.status, result.answer, result.line) == plain_outcome(original, steps)
        seen[(result.evidence or {}).get("reading", result.status)] += 1
        files = case.text, steps_text(steps), preprocessor.reduced()
        if result := dqrat.check_log(*map(stream, files)):
            kept = result.answer or str(is_true(*Dqbf.parse(files[2]))).lower()
            assert kept == answer
    assert min(seen[key] for key in ("verified", "refutation", "satisfaction")) >= scaled(24)
