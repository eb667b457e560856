"""Each rule accepts and rejects. `a 1; d 2 1; 1 2` is short for three lines that end in 0."""

import pytest

from tests.support import check, used

EQUAL = "a 1; e 2; 1 2; -1 -2"  # true: 2 is the negation of 1
PURE_ONLY = "a 1; e 2 3 4; 1 2; 1 -2 3; -1 -3 4"  # every way from 2 to -1 passes a clause with 1
MIXED = "e 5 6; a 1; e 2 3 4; 1 2 5; -1 -2 -5; -1 3 4 6"

ACCEPTED = {
    "ATA": ("1 2 3; 1 -2 3", "1 3", "ATA"),
    "ATA, a tautology": ("1 2", "3 -3", "ATA"),
    "ATA propagates universals": ("a 1; e 2 3; 1 2; -1 3", "2 3", "ATA"),
    "ATA, universal first": ("a 1; e 2 3; 1 3; -3 2", "1 2", "ATA"),
    "RAT": ("-1 3; 3 4 5; 3 4 -5", "1 4", "DQRAT-exists"),
    "RAT, no candidate": ("1 2", "1 -2", "DQRAT-exists"),
    "RAT, outer universal": ("a 1; e 2; -1 -2", "2 1", "DQRAT-exists"),
    "RAT, outer existential": ("a 1 2; d 3 1; d 4 1 2; -4 3", "4 -3", "DQRAT-exists"),
    "RAT ignores tautologies": ("-1 2 -2; 3 4", "1", "DQRAT-exists"),
    "Del in any order": ("1 2 3", "d 3 1 2 1", "Del"),
    "Del, a tautology": ("1 -1 2", "d 2 -1 1", "Del"),
    "UR": ("e 2 3; a 1; 1 2 3", "u 1 2 3", "UR"),
    "UR beside another set": ("a 1 2; d 3 2; 1 2 3", "u 1 3 2", "UR"),
    "UR, a repeated pivot": ("e 2 3; a 1; 1 2 3", "u 1 2 1 3", "UR"),
    "UR, an implied premise": ("e 2 3 4; a 1; 1 2 4; -4 3", "u 1 2 3", "UR"),
    "reduction by ATA": ("a 1; e 2 3; 1 2 3; -1 2 3", "u 1 2 3", "ATA"),
    "reduction of a tautology by ATA": ("a 1; e 2; -1 2; 1 -1 2", "u 1 -1 2", "ATA"),
    "Loc-pure-Red": ("a 1; e 2 3 4; 1 2 4; -1 3", "u 1 2 4", "Loc-pure-Red"),
    "Loc-pure-Red stops at the pivot": (PURE_ONLY, "u 1 2", "Loc-pure-Red"),
    "Loc-pure-Red, outer connector": ("e 3; a 1; e 2 4; 1 2 3; -3 -1 4", "u 1 2 3", "Loc-pure-Red"),
    "DQRAT-forall": ("e 5; a 1; e 2; 1 2 5; -1 -2 -5", "u 1 2 5", "DQRAT-forall"),
    "Mixed-Red": (MIXED, "u 1 2 5", "Mixed-Red"),
    "BPM, universals": ("1 2", "a 3 4", "BPM"),
    "BPM, an existential": ("a 1; e 2; 1 2", "e 3 2 4", "BPM"),
    "BPM, nothing to remove": ("a 1; d 2; 1 2; -1 -2", "e 2 -1 -9 -2", "BPM"),
    "D-pure, one sign": ("a 1; e 2; 1 2; -1 2", "e 2 -1", "D-pure"),
    "D-pure, a definition": ("a 1; e 2 3; 1 2; -1 -2; -1 3 2; -1 -3 -2", "e 3 -1", "D-pure"),
}

REJECTED = {
    "ATA, the empty clause": ("1 2", " ", 1),
    "RAT": ("-1 2; 3 4", "1", 1),
    "RAT tries only the first literal": ("-1 2; 3 4", "1 3", 1),
    "RAT on a universal": ("a 1; e 2; 1 2", "1", 1),
    "RAT, inner literal": ("e 1; a 2; e 3; -1 3", "1 -3", 1),
    "RAT, incomparable sets": ("a 1 2; d 3 1; d 4 2; -4 3", "4 -3", 1),
    "Del removes the clause": ("1 2 3; 1 -2 3; -1 4", "d 1 2 3; 1 3", 2),
    "Del removes one copy": ("1; 1; 2 3", "d 1; -1", 2),
    "Del of a unit": ("1; -1 2; -2 3", "d 1; 2", 2),
    "Del of a reason": ("1; -1 2; -2 3; -3 4", "d -1 2; 3", 2),
    "reduction, no pivot": (EQUAL, "u", 1),
    "reduction of an existential": (EQUAL, "u 2 1", 1),
    "reduction, undeclared": (EQUAL, "u 1 2 3", 1),
    "reduction, premise not implied": ("e 2; a 1; 1 2", "u 1 -2", 1),
    "reduction replaces its premise": ("e 2 3; a 1; 1 2 3; -2 4", "u 1 2 3; d 2 3; 1 2 3", 3),
    "UR, both signs": ("a 1; 1 -1", "u 1 -1", 1),
    "Loc-pure-Red": (EQUAL, "u 1 2", 1),
    "Loc-pure-Red, a long path": ("a 1; e 2 3 4; 1 2; -2 3; -3 4; -4 -1", "u 1 2", 1),
    "DQRAT-forall, inner literal": ("a 1; e 5 2; 1 2 5; -1 -2 -5", "u 1 2 5", 1),
    "DQRAT-forall, sees is an intersection": (
        "a 1 5; d 2 1 5; d 3 1; 1 2 5; -1 -2 -5",
        "u 1 2 5",
        1,
    ),
    "Mixed-Red": (MIXED + "; -2 -3", "u 1 2 5", 1),
    "BPM, not new": ("1 2", "a 2", 1),
    "BPM, twice": ("1 2", "a 3 3", 1),
    "BPM, negative": ("1 2", "a -3", 1),
    "BPM, declared by a tautology": ("1 -1", "a 1", 1),
    "BPM, declared by a lemma": ("1 2", "3 1; a 3", 2),
    "BPM, no variable": ("1 2", "e", 1),
    "BPM, a universal": (EQUAL, "e 1", 1),
    "BPM, a negative existential": (EQUAL, "e -2", 1),
    "BPM adds dependencies": ("a 1; d 2; 1 2; -1 -2", "e 2 1; u 1 2", 2),
    "D-pure": (EQUAL, "e 2 -1", 1),
    "D-pure, other signs": ("a 1; e 2; 1 -2; -1 2", "e 2 -1", 1),
    "D-pure, just added": ("a 1; d 2; 1 2; -1 -2", "e 2 1 -1", 1),
    "D-pure, a clause entered twice": (
        "a 1; e 2 3 4 5; 1 2 3; -2 -3 4; -1 -5; -4 5; 2 -5",
        "e 5 -1",
        1,
    ),
    "an open variable gains dependencies": ("a 1; e 2; 1 2", "3 1; -3 -1; u 1 3", 3),
    "a closed variable gains none": ("a 1 2; 1 2 5", "3 1; -3 -1; -3 2 -1; 3 -2", 4),
}


@pytest.mark.parametrize("case", ACCEPTED)
def test_accepts(case):
    formula, proof, rule = ACCEPTED[case]
    result = check(formula, proof)
    assert (result.status, used(result), result.warnings) == ("incomplete", {rule: 1}, ())


@pytest.mark.parametrize("case", REJECTED)
def test_rejects(case):
    formula, proof, line = REJECTED[case]
    result = check(formula, proof)
    assert (result.status, result.line) == ("invalid", line)


def test_rrs_walks_through_every_clause():
    assert check(PURE_ONLY, "u 1 2", "rrs").status == "invalid"
    assert used(check("a 1; e 2 3 4; 1 2 4; -1 3", "u 1 2 4", "rrs")) == {"EUR": 1}
    assert used(check(MIXED, "u 1 2 5", "rrs")) == {"Mixed-Red": 1}
    definition = "a 1; e 2 3; 1 2; -1 -2; -1 3 2; -1 -3 -2"
    assert check(definition, "e 3 -1", "rrs").status == "invalid"
    assert used(check("a 1; e 2; 1 2; -1 2", "e 2 -1", "rrs")) == {"D-rrs": 1}


@pytest.mark.parametrize(
    "formula, proof",
    [
        (" ", ""),
        ("1; -1", "garbage"),
        ("a 1; e 2; 2; -2 1", ""),
        ("1 2; 1 -2; -1 2; -1 -2", "1; this is not judged"),
        ("a 1; d 2; 1 2; -1 -2", "u 1 2; a 1"),
        ("a 1; e 2; 1 2; 1 -2", "u 1"),
    ],
)
def test_refuted_by_a_conflict_or_a_forced_universal(formula, proof):
    result = check(formula, proof)
    assert (result.status, result.answer, result.line) == ("verified", "false", None)


def test_deletion_declares_nothing_and_warns_once():
    result = check("1 2", "d 3; d 1; d 1 2; d 1 2; a 3")
    assert result.status == "incomplete"
    assert result.warnings == (
        "<stream>:1: the deleted clause is not live (3 such deletions in all)",
    )


def test_a_literal_with_another_reason_stays():
    assert used(check("1; 4; -1 2; -4 2; -2 3; -3 5", "d -1 2; 3")) == {"Del": 1, "ATA": 1}


def test_keep_units_keeps_the_whole_clause():
    assert check("1; -1 2; -2 3", "d 1; 2", keep_units=True).status == "incomplete"
    assert check("1; 2 3", "d 1; -1", keep_units=True).status == "invalid"
    # This deletion loses no literal, so it takes effect.
    result = check("1; 2; -1 2", "d -1 2; d -1 2", keep_units=True)
    assert "2: the deleted clause is not live" in result.warnings[0]


def test_new_variables_take_a_definition_s_dependencies():
    definition = "4 -2 -3; -4 2; -4 3"
    assert used(check("a 1; e 2; d 3; 1 2; -1 -2", definition)) == {"DQRAT-exists": 3}


def test_a_survey_does_not_outlive_an_addition():
    """Many removals of one universal are answered from one pair of walks."""
    chain = "; ".join(f"-{x} {x + 1}; {x} -{x + 1}" for x in range(2, 40))
    formula = f"a 1; e {' '.join(map(str, range(2, 43)))}; 1 41 42; -1 -41; {chain}"
    removals = "; ".join(f"e {x} -1" for x in range(2, 20))
    assert check(formula, f"{removals}; e 42 -1").status == "incomplete"
    assert check(formula, f"{removals}; -42 -1 41; e 42 -1").line == 20
    # Here the path from -1 to -42 opens when 43 gains a dependency.
    formula += "; -1 43 44; -43 -42 44"
    assert check(formula, f"{removals}; e 42 -1").status == "incomplete"
    assert check(formula, f"{removals}; e 43 1; e 42 -1").line == 20


def test_sees_widens_when_a_set_goes():
    """While 3 depends on 1 alone, 5 is not outer to 1."""
    formula = "e 6; a 1 5; d 2 1 5; d 3 1; d 4 1 5; 1 4 6; -1 -4 -6; 1 2 5; -1 -2 -5"
    assert check(formula, "u 1 4 6; u 1 2 5").line == 2
    assert check(formula, "u 1 4 6; e 3 5; u 1 2 5").status == "incomplete"


def test_a_deleted_unit_wakes_the_clause_that_it_blocked():
    """(1 2 3) keeps 2 as the blocker on 1 after it has stopped watching 2."""
    formula = "1 2 3; 2 7; 2 -7; -1 8; -1 -8; -3 9; -3 -9; -2 5"
    assert used(check(formula, "2; -1; -3; d 2 7; d 2 -7; d 2; 5 6")) == {"ATA": 4, "Del": 3}
