"""Backward checking, trimming and several jobs, against the oracles."""

import io
import random
from collections import Counter
from functools import cache

import pytest

import dqrat
from dqrat.certificates.checking import Request, check_files
from dqrat.checking.inputs import Effort, RuleSet
from dqrat.runtime.monitor import Monitor
from tests.dqbf import Dqbf, parse_steps, steps_text
from tests.oracles.truth import is_true
from tests.soundness.differential import Trial, plain_verdict, refutation_of
from tests.support import binary, check, formula, lines, run, stream, used


def trim(formula_text, proof_text, **options):
    core, lemmas = io.StringIO(), io.StringIO()
    result = dqrat.check(
        stream(formula_text), stream(proof_text), core=core, lemmas=lemmas, **options
    )
    return result, core.getvalue(), lemmas.getvalue()


def assert_trimmed_well(dqbf, core, lemmas, scheme):
    core = Dqbf.parse(core)
    assert not Counter(map(frozenset, core.clauses)) - Counter(map(frozenset, dqbf.clauses))
    for formula_data in (core, dqbf):
        assert plain_verdict(formula_data, parse_steps(lemmas), scheme) == ("verified", None)


@pytest.mark.parametrize("first", [60, 5000])
def test_random_refutations_are_trimmed_well(first, scaled):
    counts = Counter()
    for seed in range(first, first + scaled(250)):
        trial = Trial(seed, length=30, false=True)
        options = {"scheme": trial.scheme, "keep_units": trial.keep_units}
        steps = refutation_of(trial)
        result, core, lemmas = trim(
            trial.formula.text(), steps_text(steps or trial.steps), **options
        )
        assert result.status == ("verified" if steps else "incomplete"), seed
        if steps:
            counts.update(result.steps)
            assert_trimmed_well(trial.formula, core, lemmas, trial.scheme)
    rules = ["ATA", "DQRAT-exists", "UR", "Loc-pure-Red", "DQRAT-forall", "D-pure"]
    assert [rule for rule in rules if counts[rule] < scaled(1)] == []


@cache
def with_wrong_steps(seed):
    """A trial's refused steps, put back in, and then unit lemmas until something gives."""
    trial, rng = Trial(seed, length=25), random.Random(seed)
    steps = list(trial.steps)
    for position, step in reversed(trial.refused):
        if rng.random() < 0.25:
            steps.insert(position, step)
    existentials = list(trial.formula.dependencies) or trial.formula.variables()
    steps += [("", [x * rng.choice((1, -1))]) for x in existentials if rng.random() < 0.5]
    return trial, steps


@pytest.mark.parametrize("first", [0, 5000])
def test_wrong_steps_never_verify_a_true_formula(first, scaled):
    statuses = Counter()
    for seed in range(first, first + scaled(300)):
        trial, steps = with_wrong_steps(seed)
        result, core, lemmas = trim(trial.formula.text(), steps_text(steps), scheme=trial.scheme)
        forward, _ = plain_verdict(trial.formula, steps, trial.scheme)
        statuses[forward, result.status] += 1
        if result.status == "verified":
            assert not is_true(*trial.formula)
            assert_trimmed_well(trial.formula, core, lemmas, trial.scheme)
        else:
            assert (result.status, core, lemmas) == (forward, "", ""), seed
    assert statuses["invalid", "invalid"] > scaled(100)
    assert statuses["invalid", "verified"] >= scaled(1)


@pytest.mark.parametrize("jobs, section", [(2, 1), (3, 2)])
def test_jobs_give_the_verdict_of_one(jobs, section, scaled):
    for seed in range(scaled(300)):
        trial, steps = with_wrong_steps(seed)
        options = RuleSet(trial.scheme), Effort(shares=jobs, section=section)
        texts = stream(trial.formula.text()), stream(steps_text(steps))
        result = check_files(Request(*texts, *options), Monitor())
        assert (result.status, result.line) == plain_verdict(trial.formula, steps, trial.scheme)


SQUARE = "1 2; 1 -2; -1 2; -1 -2"


def test_a_wrong_step_that_nothing_uses_is_passed_over():
    text, proof = f"{SQUARE}; -3 4", "d 1 2; d -1 2; 3; 2"
    assert check(text, proof, backward=True).line == 4
    assert check("a 5; " + SQUARE, "5 3; 2").line == 1
    result, core, lemmas = trim(formula(f"a 5; {SQUARE}; 3 4"), lines("5 3; 2"))
    assert (result.status, used(result)) == ("verified", {"ATA": 1})
    assert core == "p cnf 5 4\na 5 0\n" + lines(SQUARE)
    assert [step for step in parse_steps(lemmas) if step[0] in ("", "u")] == [("", [2])]


def test_a_shortened_clause_rests_on_the_one_that_it_replaces():
    """Propagation would find the conflict on 7 first."""
    text = formula("-3; 1 2 3; -1 4 5; -1 4 -5; -2 4 5; -2 4 -5; -4 6; -4 -6; 1 7; 1 -7")
    result, core, _ = trim(text, lines("1 2; d 1 2 3; d 1 7; d 1 -7; 4 5; 4"))
    assert result.status == "verified"
    assert [sorted(c) for c in Dqbf.parse(core).clauses if 1 in c] == [[1, 2, 3]]


@pytest.mark.parametrize(
    "more, proof",
    [
        ("", "1 2; 2 6; d 1 2; 2"),  # the deleted clause is the lemma itself
        ("; 1 2 9", "1 2; d 1 2 9; 2 6; 2"),  # its other literal is unassigned
        ("; 1 2 9", "1 2; d 1 2 9; 9 8 10; 9 8 11"),  # or assumed false for a later lemma
    ],
)
def test_a_deleted_clause_justifies_only_what_it_subsumes(more, proof):
    true = "-1 2 3; -1 2 -3; -6 2 7; -6 2 -7; -2 4; -2 -4"
    assert check(true + more, proof, backward=True).line == 1


def test_a_needed_premise_propagates_first():
    """The first lemma follows from the premise `1 2 5`, and from the two clauses on 7."""
    prefix, spare = "e 1 2 3 4 6 7 8 9 10; a 5", "5 7; 5 -7; 8 9"
    text = formula(f"{prefix}; {spare}; 1 2 5; -2 4; -1 10; 1 -10; -1 6; -1 -6; -4 -2; -4 -3")
    proof = "5 1 2 3; d 8 9; u 5 1 2; 10 4; d 1 2; d -2 4; u 5 1 2 3; -1"
    result, core, _ = trim(text, lines(proof))
    assert (result.status, used(result)["UR"]) == ("verified", 2)
    assert [clause for clause in Dqbf.parse(core).clauses if 7 in map(abs, clause)] == []


def test_without_a_refutation_the_first_wrong_step_is_named():
    assert check("a 5; 1 2", "1 2 3; 5 3; 5 4", backward=True).line == 2
    assert check("a 5; 1 2", "1 2 3", backward=True).status == "incomplete"


def test_without_a_refutation_a_clause_is_still_entered_twice():
    text = "a 1; e 2 3 4 5 6; 1 2; -2 3 6; -3 4; -4 -3; 2 -1 5"
    assert check(text, "u 1 2; -2 3 6 5; 7", backward=True).line == 1


def test_prefix_steps_that_nothing_needs_are_dropped():
    text = formula("a 1; e 2 3; 1 2; -1 -2; 1 3; -1 -3")
    result, _, lemmas = trim(text, lines("a 7; e 8 7; e 3 -1; e 2 -1; u 1 2"))
    assert (result.status, result.line) == ("invalid", 4)
    text = formula("a 1; e 2 3 4; 1 2; 1 -2; 4 3; -4 -3")
    result, _, lemmas = trim(text, lines("a 7; e 8 7; e 3 -1; e 2 -1; u 1 2"))
    assert [step for step in parse_steps(lemmas) if step[0] != "d"] == [
        ("e", [2, -1]),
        ("u", [1, 2]),
    ]


def test_copies_of_a_clause_that_must_be_absent():
    dqbf = Dqbf(
        [1], {2: [1], 3: [1]}, [[1, 2], [-1, -2], [-1, -2], [1, -2, 3], [1, -2, 3], [1, -3, -2]]
    )
    steps = [("d", [-1, -2]), ("d", [-1, -2]), ("u", [1, 2]), ("", [1])]
    result, core, lemmas = trim(dqbf.text(), steps_text(steps))
    assert result.status == "verified"
    assert_trimmed_well(dqbf, core, lemmas, "pure")


def test_the_command_line(files, tmp_path):
    paths, core, lemmas = files(formula(SQUARE), "2 0\n"), tmp_path / "core", tmp_path / "lemmas"
    done = run("check", *paths, "-c", core, "-l", lemmas, "-C", "-v")
    assert done.out.startswith("c line 1: 2 0: ATA\n")
    assert lemmas.read_bytes().startswith(binary("2 0"))
    assert run("check", core, "-j", 2, stdin=lemmas.read_bytes()).returncode == 0
    assert run("check", *paths, "-l", "-").out.startswith("2 0\nd ")
    assert run("check", *files(formula(SQUARE), "0\n"), "-c", tmp_path / "no").returncode == 1
    assert not (tmp_path / "no").exists()
    for wrong in (["-f", "--backward"], ["-j", 2, "-v"], ["-j", 0], ["-C"]):
        assert run("check", *paths, *wrong).returncode == 2
