"""`-L`, against a plain and strict LRAT checker."""

import io
import random
import re
import subprocess
from collections import Counter

import pytest

import dqrat
from tests.dqbf import Dqbf, steps_text
from tests.oracles.lrat import lrat_refutes
from tests.oracles.plain import Plain
from tests.oracles.truth import is_true
from tests.soundness.differential import Proposer, random_cnf, snapshot
from tests.support import check, check_raw, formula, lines, needs, pigeonhole, run, stream

SQUARE = "1 2; 1 -2; -1 2; -1 -2"


def lrat_of(text, proof, **options):
    result = check_raw(text, proof, lrat=(lrat := io.StringIO()), **options)
    assert result, result.message
    assert lrat_refutes(Dqbf.parse(text).clauses, lrat.getvalue())
    return lrat.getvalue()


@pytest.mark.parametrize("deleted", ["1 -5", "1 -6"])
def test_a_literal_that_changes_its_reason_is_derived_from_both(deleted):
    """The lemma `1` follows from the deleted clause alone, and the lemma `3` needs 1 before it."""
    uses = "2 -1; 3 -2 4; 3 -2 -4; 7 -2 -3 8; 7 -2 -3 -8; -7 9; -7 -9"
    lrat = lrat_of(formula(f"5; 6; 1 -5; 1 -6; {uses}"), lines(f"3; 1; d {deleted}; 7"))
    assert sum(line.split()[1:3] == ["1", "0"] for line in lrat.splitlines()) == 2


def random_refutation(rng):
    """Lemmas of all kinds, and deletions of units and reasons, but none that makes it true."""
    while is_true(*(cnf := random_cnf(rng))):
        pass
    cnf.clauses.extend(rng.sample(cnf.clauses, 2))
    plain, proposer, steps = Plain(*cnf), Proposer(rng), []
    for _ in range(600):
        if plain.refuted():
            return cnf, steps
        step, after = proposer.propose(plain), snapshot(plain)
        is_valid = step[0] in ("", "d") and after.step(*step)
        if is_valid and (step[0] == "" or not is_true([], {}, after.live())):
            steps.append(step)
            plain = after
    return cnf, None


def test_random_refutations(scaled):
    counts = Counter()
    for seed in range(scaled(250)):
        cnf, steps = random_refutation(random.Random(seed))
        if steps is not None:
            lrat = lrat_of(cnf.text(), steps_text(steps))
            hints = [line.partition(" 0 ")[2] for line in lrat.splitlines()]
            counts.update(proofs=1, rat=any("-" in each for each in hints))
    assert counts["proofs"] > scaled(150)
    assert counts["rat"] > scaled(10)


def test_ids_count_repeated_clauses_and_tautologies():
    lrat = lrat_of(formula(f"3 -3; 1 2; 2 1; 4 5; {SQUARE}"), "1 0\n").splitlines()
    assert lrat[0] == "8 d 1 3 4 5 0"


@pytest.mark.parametrize("text", [" ", "1; -1", "1; -1 2; -2"])
def test_a_formula_that_needs_no_step(text):
    assert lrat_of(formula(text), "").splitlines()[-1].split()[1] == "0"


def test_the_binary_form_has_the_same_numbers():
    texts, binary = (formula(SQUARE), lines("3 1; -3 -1; 1")), io.BytesIO()
    assert check_raw(*texts, lrat=binary, binary=True)
    expected = []
    for words in map(str.split, lrat_of(*texts).splitlines()):
        letter, numbers = ("d", words[2:]) if words[1] == "d" else ("a", words)
        expected += [ord(letter), *(2 * abs(n) + (n < 0) for n in map(int, numbers))]
    assert varints(binary.getvalue()) == expected


@pytest.mark.parametrize("text, proof", [(f"a 3; {SQUARE}", "1"), (SQUARE, "a 3; 1")])
def test_universals_point_to_indextqures(text, proof):
    with pytest.raises(dqrat.Error, match="--to iqr"):
        check(text, proof, lrat=stream(""))


def test_a_wrong_proof_leaves_no_file(files, tmp_path):
    done = run("check", *files(formula("1 2; -1 2"), lines("-2")), "-L", tmp_path / "out")
    assert (done.returncode, (tmp_path / "out").exists()) == (1, False)


@needs("cadical")
def test_cadical(files):
    path, proof = files(pigeonhole(6), "")
    subprocess.run(["cadical", "-q", path, proof])
    assert len(lrat_of(path.read_text(), proof.read_bytes())) > 10_000


@pytest.mark.parametrize(
    "name", ["example-4-vars", "example-Schur", "uuf-100-1", "deleted-reasons"]
)
def test_corpus(corpus, name):
    text, proof = ((corpus / f"drat/{name}.{suffix}").read_bytes() for suffix in ("cnf", "drat"))
    cnf = dqrat.Formula.read(stream(text))
    dqrat.check(cnf, stream(proof), keep_units=True, lrat=(lrat := io.StringIO()))
    assert lrat_refutes(cnf.clauses, lrat.getvalue())


def test_a_clause_that_repeats_a_literal_is_never_a_unit_hint():
    text = formula("1 1 2; 1 -2 -2; -1 2 2; -1 -1 -2; 3 3")
    out = io.StringIO()
    assert check_raw(text, "1 0\n", lrat=out)
    assert lrat_refutes([[1, 2], [1, -2], [-1, 2], [-1, -2], [3]], out.getvalue())
    steps = [line.split() for line in out.getvalue().splitlines() if " d " not in line]
    hints = [[*map(int, step[step.index("0") + 1 : -1])] for step in steps]
    assert hints[:4] == [[1], [2], [3], [4]]
    assert min(hint for later in hints[4:] for hint in later) > 5


def varints(data):
    groups = re.findall(rb"[\x80-\xff]*[\0-\x7f]", data)
    return [sum((byte & 127) << 7 * i for i, byte in enumerate(group)) for group in groups]
