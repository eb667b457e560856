"""A rejection shows its evidence, in the user's variable numbers."""

from tests.support import check


def test_rat_shows_candidate_and_outer_resolvent():
    message = check("e 10 30; a 70; e 20; -10 30 20; 20 70", "d 20 70; 10 -20").message
    assert "line 2 is invalid: 10 -20 0" in message
    assert "ATA:" in message
    assert "candidate clause: (-10 20 30)" in message
    assert "the outer resolvent (10 -20 30) is not implied" in message


def test_removal_shows_both_paths():
    message = check("a 9; e 5 6 7; 9 5; -5 6; -9 -7; 7 -6", "e 6 -9").message
    assert message.splitlines()[1:] == [
        "  D-pure: 6 depends on 9",
        "  path from 9 to 6:",
        "    from (5 9)",
        "    by 5 to (-5 6)",
        "  path from -9 to -6:",
        "    from (-7 -9)",
        "    by -7 to (-6 7)",
    ]


def test_reduction_shows_blocking_literal_and_path():
    message = check("e 8; a 1; e 2 3; 1 8 2; -2 3; -3 -1", "u 1 8 2").message
    assert "UR: blocked by 2, which depends on 1" in message
    assert "by 2 to (-2 3)\n    by 3 to (-1 -3)" in message


def test_a_long_path_is_cut_short():
    chain = "; ".join(f"-{x} {x + 1}" for x in range(2, 1000))
    prefix = f"a 1; e {' '.join(map(str, range(2, 1001)))}"
    message = check(f"{prefix}; 1 2; {chain}; -1000 -1", "u 1 2").message
    assert "959 more clauses" in message
    assert len(message) < 3000


def test_a_guessed_set_is_shown():
    message = check("a 1 2; 1 2 5", "3 1; -3 -1; -3 2 -1; 3 -2").message
    assert "variable 3 has no 'e' line; its dependencies were guessed as {1}" in message
    assert "e 3 " in message


def test_keep_units_is_named_only_after_a_lost_unit():
    assert "--keep-units" in check("1; -1 2; -2 3", "d 1; 2").message
    assert "--keep-units" not in check("1 4; -1 2; -2 3", "d 1 4; 2").message


def test_incomplete_says_that_the_steps_were_right():
    assert "all steps are right (1 step)" in check("1 2", "1").message
    assert "empty" in check("1 2", "").message
