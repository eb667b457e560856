"""FERAT: what is accepted, where a fault is reported, and that no mutant of a proof misleads."""

import io
import random
from collections import Counter
from itertools import product

import pytest

import dqrat
from dqrat.kernel.kinds import DELETE
from dqrat.sat.refutation import refutation
from dqrat.translation.to_dqrat.ferat import ClaimedExpansion
from tests.dqbf import numbers, random_dqbf
from tests.oracles.truth import is_true
from tests.support import ROOT, Trickle, check, check_raw, formula, lines, stream, used
from tests.test_docs import blocks

# The copies' numbers clash with the formula's on purpose. Clause 2 repeats clause 1.
FORMULA = (
    "e 1 5; a 2; e 3; 1 5 2 3; 1 5 2 3; 1 -5 -2 3; -1 5 -3; -1 -5 -3; 2 3; -2 3; 1 5 -3; 1 -5 -3"
)
EXPANSION = ["x 3 4 0 1 5 0", "x 2 0 3 0 -2", "x 1 0 3 0 2", "o 6 7 4 5 8 9"]
EXPANSION += ["e 2", "e 1", "e -3 4 -2", "e -3 -4 -1", "e 3 4 -2", "e 3 -4 -1"]
PROOF = [*EXPANSION, "3", ""]


def changed(line, text):
    return ";".join([*PROOF[: line - 1], text, *PROOF[line:]])


@pytest.mark.parametrize("size", [1, 7, 1000])
def test_a_proof_is_verified_however_it_arrives(size):
    result = dqrat.check(stream(formula(FORMULA)), Trickle(lines(";".join(PROOF)), size))
    assert (result.answer, result.calculus) == ("false", "FERAT")
    assert used(result) == {"Instance": 6, "ATA": 1}
    assert result.message.endswith("6 instances, after line 11, unit propagation meets a conflict")


@pytest.mark.parametrize(
    "changed_line, text, line, why",
    [
        (2, "x 2 7 0 3 0 -2", 2, "differ in number: 2 and 1"),
        (2, "x -2 0 3 0 -2", 2, "the copy -2 is negative"),
        (2, "x 2 0 2 0 -2", 2, "the original 2 is no existential"),
        (2, "x 2 0 9 0 -2", 2, "the original 9 is no existential"),
        (2, "x 2 0 3 0 -2 1", 2, "has 1, which is no universal"),
        (2, "x 2 0 3 0 -2 2", 2, "has both -2 and 2"),
        (2, "x 2 0 3 0", 2, "lacks 2, on which 3 depends"),
        (3, "x 2 0 3 0 2", 3, "2 is already another copy, by line 2"),
        (4, "o 6 7 4 5 8 10", 4, "no clause 10: the formula has 9"),
        (4, "o 6 7 4 5 8 -1", 4, "no clause -1"),
        (4, "o 6 7 4 5 8", 10, "5 origins for 6 instances"),
        (4, "o 6 7 4 5 8 9 1", 4, "7 origins for 6 instances"),
        (4, "o 7 7 4 5 8 9", 5, "2 is a copy under -2 (line 2), which satisfies"),
        (4, "o 2 7 4 5 8 9", 5, "clause 2, (1 5 2 3)\n  it has no copy of 1"),
        (5, "e -2", 5, "-2 is a copy of -3, which is not in that clause"),
        (5, "e 8", 5, "no 'x' line names 8"),
        (7, "e -3 4 -2 -1", 7, "is a copy under 2 (line 3)"),
        (11, "", 11, "line 11 is invalid: 0\n  ATA: the clause is not implied"),
        (11, "d 3 -4 -1; 3", 12, "candidate clause: (-1 -3 -4)"),
    ],
)
def test_a_fault_is_reported_at_its_line(changed_line, text, line, why):
    result = check(FORMULA, changed(changed_line, text))
    assert (result.status, result.line) == ("invalid", line)
    assert why in result.message


def test_the_example_of_the_specification():
    example = blocks(ROOT / "formats/ferat.md", "")[0]
    assert check_raw(blocks(ROOT / "formats/dqdimacs.md", "")[0], example).calculus == "FERAT"


def test_a_tautology_has_no_instance():
    result = check("a 1; 1 -1", "o 1; e")
    assert (result.status, result.line) == ("invalid", 2)
    assert check("a 1; 1", "o 1; e").calculus == "FERAT"


def test_an_assignment_may_lack_a_universal_that_no_clause_has():
    assert check("a 1 2; e 3; 1 3; 1 -3", "x 1 0 3 0 -1; o 1 2; e 1; e -1")


@pytest.mark.parametrize(
    "proof, line, cause",
    [
        ("x 1 0 3 0\no 1 0\n", 1, "three lists"),
        (lines(";".join([*EXPANSION, "7 3 0 1 2 5 6; 7 d 5 6"])), None, "looks like LRAT"),
        ("x 1 0\n", 1, "three lists"),
        ("x 1 0 3 0 2", 1, "looks truncated"),
        ("x 1 0 y 0 2 0\n", 1, "found 'y'"),
        (lines(changed(11, "d 9; e 1")), 12, "an 'e' line after the start of the DRAT proof"),
    ],
)
def test_a_file_that_is_no_ferat(proof, line, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        check_raw(formula(FORMULA), proof)
    assert caught.value.line == line


def test_without_its_drat_proof_it_is_incomplete():
    assert check(FORMULA, ";".join(EXPANSION)).status == "incomplete"


def test_verbose_shows_each_line_in_its_own_numbers():
    assert check(FORMULA, ";".join(PROOF), verbose=(shown := []).append)
    assert shown[1] == "line 2: x 2: copies of 3 under (-2)"
    assert shown[3] == "line 5: e 2 0: an instance of clause 6"
    assert shown[-1] == "line 11: 3 0: ATA"


@pytest.mark.parametrize(
    "steps, option",
    [
        ("d 2; 3", {"keep_units": True}),
        ("d 3 4 -2; d -3 4 -2; 3", {"ignore_deletions": True}),
        ("-9 -3 -4; 9 3; 9 -3; -9 4; -9 -4; d 9 3; 3", {"backward": True}),
        ("8 9; 3", {"jobs": 2}),
    ],
)
def test_the_options_of_drat_hold(steps, option):
    assert check(FORMULA, changed(11, steps), **option)
    if "keep_units" in option or "ignore_deletions" in option:
        assert not check(FORMULA, changed(11, steps))
        text, out = formula(FORMULA), io.BytesIO()
        assert dqrat.convert(stream(text), stream(lines(changed(11, steps))), out, **option)
        assert check_raw(text, out.getvalue())


def test_a_rat_step_sees_only_the_instances():
    """With the definitions of 3 and 4 still live, the first lemma would have further candidates."""
    text = "e 1 2 3 4; 1 2; 1 -2; -1 2; -1 -2; 3 4; -3 4"
    result = check(
        text, "x 1 2 3 4 0 1 2 3 4 0; o 1 2 3 4 5; e 1 2; e 1 -2; e -1 2; e -1 -2; e 3 4; 3; 1"
    )
    assert result
    assert used(result)["DQRAT-exists"] == 1


def test_the_kernel_has_the_last_word(monkeypatch):
    monkeypatch.setattr(ClaimedExpansion, "refuse", lambda *_, **__: None)
    with pytest.raises(dqrat.Error, match="the translation to DQRAT fails"):
        check("a 1; e 2; 1 2; -1 -2", "x 5 0 2 0 1; o 1 2; e 5; e -5")


def full_expansion(rng, dqbf):
    """Copies as [number, original, assignment], and instances as [origin, literals]."""
    copies, instances, pool = {}, [], rng.sample(range(1, 60), 59)
    for assignment in product(*([u, -u] for u in dqbf.universals)):
        for origin, clause in enumerate(dqbf.clauses, 1):
            if set(assignment).isdisjoint(clause):
                instance = []
                for k in (k for k in clause if abs(k) not in dqbf.universals):
                    guard = [u for u in assignment if abs(u) in dqbf.dependencies.get(abs(k), ())]
                    copy = copies.setdefault((abs(k), *guard), [pool[len(copies)], abs(k), guard])
                    instance.append(copy[0] * (1 if k > 0 else -1))
                instances.append([origin, instance])
    return list(copies.values()), instances


def mutate(rng, copies, instances):
    """A lie that tends to make the instances unsatisfiable."""
    instance, copy, other = rng.choice(instances), rng.choice(copies), rng.choice(copies)
    kind = rng.randrange(5)
    if kind == 0:
        instance[1] = instance[1][1:]
    elif kind == 1:
        instance[1] = [-k for k in instance[1]]
    elif kind == 2:
        instances.append([rng.choice(instances)[0], instance[1][:1]])
    else:  # the copies of one original, or any two, become one
        merged = {c[0] for c in copies if c[1] == copy[1]} if kind == 3 else {other[0]}
        for each in instances:
            each[1] = [copy[0] * (k // abs(k)) if abs(k) in merged else k for k in each[1]]
        if rng.random() < 0.5:
            copy[2] = rng.choice([[], other[2]])


def ferat_text(copies, instances):
    """The file, with a true refutation of its instances, or None if they have a model."""
    found = refutation([literals for _, literals in instances])
    if isinstance(found, set):
        return None
    core = set(map(frozenset, found[0]))
    instances = [each for each in instances if frozenset(each[1]) in core]
    rows = [["x", copy, 0, x, 0, *guard] for copy, x, guard in copies]
    rows += [["o", *(origin for origin, _ in instances)]]
    rows += [["e", *literals] for _, literals in instances]
    return numbers(rows + [["d"] * (kind == DELETE) + clause for kind, clause in found[1]])


def test_against_truth_by_expansion():
    rng, seen = random.Random(1), Counter()
    for case in range(500):
        dqbf = random_dqbf(rng, existentials=(2, 5), density=(1.5, 3.5))
        copies, instances = full_expansion(rng, dqbf)
        if not (truth := is_true(*dqbf)):
            result = check_raw(dqbf.text(), ferat_text(copies, instances), audit=case % 50 == 0)
            assert result.answer == "false", result.message
            seen["verified"] += 1
        for _ in range(6 if copies and truth else 0):
            mutate(rng, copies, instances)
            if text := ferat_text(copies, instances):
                assert check_raw(dqbf.text(), text).status == "invalid"
                seen["refused"] += 1
                break
    assert min(seen["verified"], seen["refused"]) > 100


@pytest.mark.parametrize(
    "text, proof, why",
    [
        (FORMULA, changed(4, "x 9 0 3 0 2"), None),
        ("a 1 2; e 3; 1 2; 3 1", "e; ", None),
        ("a 1; e 2; 1 2; -1 2; -1 -2", "x 1 0 2 0 1; e 1; e -1; ", None),
        ("a 1; e 2; 1 2; -1 -2", "x 1 0 2 0 1; e 1; e -1; ", "which satisfies that clause"),
        ("a 1; e 2; 1 2", "x 1 0 2 0 -1; e 1; e -1; ", "no clause has just the existential"),
        ("a 1; e 2; 1 2", "x 1 0 2 0 -1; e 7", "no 'x' line names 7"),
    ],
)
def test_without_an_o_line_the_origins_are_found(text, proof, why):
    result = check(text, proof, audit=True)
    assert (result.status, result.calculus) == (("invalid", None) if why else ("verified", "FERAT"))
    assert why is None or why in result.message
