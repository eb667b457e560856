"""IndExtQURes: its rules, the builder, and the translation to DQRAT."""

import gzip
import io
import random

import pytest
from pysat.formula import CNF

import dqrat
from tests.dqbf import parse_steps, random_dqbf, sample, signed
from tests.oracles.plain import Plain
from tests.oracles.truth import is_true
from tests.support import ROOT, binary, check_raw, formula, lines, run, stream, used

FORMULA = formula("a 1 2; d 3 1; d 4 2; d 5; 1 3 5; -3 4; 2 5; -1 -3; 1 -1 5; -5")
AXIOMS = "p iqr\n" + lines("1 1 3 5 0; 2 -3 4 0; 3 2 5 0; 4 -1 -3 0; 5 1 -1 5 0; 6 -5 0")


@pytest.mark.parametrize(
    "step, rule",
    [
        ("7 5 5 2 0", "Ax"),
        ("7 5 0 3", "Red"),
        ("7 2 5 0 3", "Red"),
        ("7 1 5 4 0 1 2", "Res"),
        ("7 5 4 0 2 1", "Res"),
        ("7 1 3 5 0 5 1", "Res"),
        ("x 7 6 3 -4 1 -2", "IndExt"),
        ("x 7 6 1 -1 1", "IndExt"),
        ("a 6 7", "Weakening"),
        ("e 6 1", "Weakening"),
    ],
)
def test_accepts(step, rule):
    result = check_raw(FORMULA, AXIOMS + lines(step))
    assert (result.status, result.steps[rule]) == ("incomplete", 7 if rule == "Ax" else 1)


@pytest.mark.parametrize(
    "step, cause",
    [
        ("7 1 3 5 4 0", "Ax: the clause is not in the formula"),
        ("7 9 0", "variable 9 is not declared"),
        ("6 2 5 0", "the id 6 is not above 6"),
        ("7 5 0 7", "no earlier clause has the id 7"),
        ("7 2 0 3", "5 cannot be reduced from the premise: it is existential"),
        ("7 3 5 0 1", "1 cannot be reduced from the premise: 3 depends on it"),
        ("7 -1 5 0 5", "-1 is there too"),
        ("7 5 0 5", "is there too"),
        ("7 2 5 3 0 3", "Red: 3 is not in the premise"),
        ("7 5 0 1 4", "clash; only one may"),
        ("7 5 0 1 3", "no variable clashes"),
        ("7 1 5 4 2 0 1 2", "Res: 2 is not in the resolvent"),
        ("7 3 0 1 6", "1 cannot be reduced from the resolvent: 3 depends on it"),
        ("7 4 0 1 2 6", "3 premises"),
        ("x 7 5 3 4", "variable 5 is not new"),
        ("x 7 -6 3 4", "negative"),
        ("x 7 6 6 4", "variable 6 is not declared"),
        ("x 7 6 3 4 5", "5 in the condition is not universal"),
        ("x 7 6 3 4 1 -1", "both 1 and -1"),
        ("e 5 1", "variable 5 is not new"),
        ("e 6 3", "3 is no declared universal"),
        ("a 6 6", "twice"),
    ],
)
def test_rejects(step, cause):
    result = check_raw(FORMULA, AXIOMS + lines(step))
    assert (result.status, result.line) == ("invalid", 8)
    assert cause in result.message


def test_an_extension_takes_three_ids_and_depends_on_the_rest():
    extension = AXIOMS + lines("x 7 6 3 4 1")
    assert check_raw(FORMULA, extension + lines("9 2 5 0")).line == 9
    assert check_raw(FORMULA, extension + lines("10 6 4 0 8")).status == "incomplete"
    assert check_raw(FORMULA, extension + lines("10 6 3 0 7")).line == 9


def test_propagation_plays_no_part():
    assert check_raw(formula("1; -1"), "p iqr\n").status == "incomplete"
    result = check_raw(FORMULA, AXIOMS + lines("7 0 3 6") + "not judged")
    assert (result.status, result.calculus) == ("verified", "IndExtQURes")


@pytest.mark.parametrize("tail", ["7 5 0", "7 5 0\ne 6 0\n", "0 0\n", "x 7 6 3 0\n", "p iqr\n"])
def test_malformed_lines(tail):
    with pytest.raises(dqrat.InputError) as caught:
        check_raw(FORMULA, AXIOMS + tail)
    assert caught.value.line == 8


def test_corpus(corpus, tmp_path):
    paths, out = [corpus / f"iqr/example-2.{s}" for s in ("dqdimacs", "iqr")], tmp_path / "out"
    assert dqrat.check(*paths).status == "verified"
    assert run("convert", *paths, "-o", out).returncode == 0
    assert dqrat.check(paths[0], out).status == "verified"
    assert dqrat.check(paths[0], out, "rrs").status == "invalid"
    result = dqrat.check(corpus / "iqr/tautology.dqdimacs", corpus / "iqr/tautology.iqr")
    assert (result.status, result.line) == ("invalid", 3)


def random_derivation(rng, dqbf):
    """Returns the derivation, its clauses by id, and the dependency sets that it should have."""
    proof = dqrat.Derivation(stream(dqbf.text()))
    model = Plain(*dqbf)
    ids = [proof.axiom(clause) for clause in dqbf.clauses]
    for _ in range(40):
        choice, variables = rng.random(), sorted([*model.universals, *model.sets])
        universals, new = sorted(model.universals), max(variables) + 1
        try:
            if choice < 0.15:
                a = signed(rng, [rng.choice(variables)])[0]
                b = rng.choice([a, -a, *signed(rng, sample(rng, variables, 2))])
                condition = signed(rng, sample(rng, universals, rng.randint(0, 2)))
                n, *three = proof.extend(a, b, condition)
                model.sets[n] = (model.d(a) | model.d(b)) - set(map(abs, condition))
                ids += three
            elif choice < 0.17:
                proof.forall(new)
                model.universals.add(new)
            elif choice < 0.2:
                model.sets[new] = set(sample(rng, universals, 2))
                proof.exists(new, model.sets[new])
            elif choice < 0.35:
                step = rng.choice(ids)
                some = [
                    k for k in proof.clause(step) if abs(k) in universals and rng.random() < 0.5
                ]
                ids.append(proof.reduce(step, rng.choice([None, some])))
            else:
                first = rng.choice(ids)
                negated = {-k for k in proof.clause(first)}
                others = [i for i in ids if not negated.isdisjoint(proof.clause(i))]
                ids.append(proof.resolve(first, rng.choice(others or ids)))
        except dqrat.InvalidStepError:
            continue
    return proof, [proof.clause(i) for i in ids], model


@pytest.mark.parametrize("seed", range(150))
def test_random_derivations_translate(seed, files):
    rng = random.Random(seed)
    dqbf = random_dqbf(rng)
    proof, clauses, model = random_derivation(rng, dqbf)
    assert not (proof.refuted and is_true(*dqbf))
    iqr, deleting, keeping = io.StringIO(), io.StringIO(), io.StringIO()
    proof.write(iqr, "iqr")
    proof.write(deleting)
    expected = "verified" if proof.refuted else "incomplete"
    assert check_raw(dqbf.text(), iqr.getvalue()).status == expected
    translate(dqbf.text(), iqr.getvalue(), keeping)
    for translation in (deleting.getvalue(), keeping.getvalue()):
        result = check_raw(dqbf.text(), translation)
        assert result.status in ("verified", expected)
        assert not result.warnings
        # The kernel stops at a refutation. The plain checker can go on, and show its state.
        plain = Plain(*dqbf)
        for step in parse_steps(translation):
            assert plain.step(*step) in ("ATA", "DQRAT-exists", "Del", "UR", "BPM", "D-pure")
    if not proof.refuted:
        assert all(plain.copies[frozenset(clause)] for clause in clauses)
        assert (plain.universals, plain.sets) == (model.universals, model.sets)


def translate(formula_text, proof_text, out):
    dqrat.convert(stream(formula_text), stream(proof_text), out)


def test_convert_deletes_only_for_a_file(tmp_path):
    paths = [ROOT / f"examples/paper/example-2.{suffix}" for suffix in ("dqdimacs", "iqr")]
    from_file = run("convert", *paths, "-o", "-")
    from_pipe = run("convert", paths[0], "-", "-o", "-", stdin=paths[1].read_bytes())
    assert "\nd " in from_file.out
    assert "\nd " not in from_pipe.out
    assert from_pipe.out == run("convert", *paths, "-p", "-o", "-").out
    for done in (from_file, from_pipe):
        assert check_raw(paths[0].read_text(), done.out).status == "verified"


@pytest.mark.parametrize("tail, code", [("7 2 0 3 0\n", 1), ("7 2", 2)])
def test_a_bad_input_leaves_no_output(files, tmp_path, tail, code):
    *paths, existing = files(FORMULA, AXIOMS + tail, "precious")
    for out in (tmp_path / "out", existing):
        assert run("convert", *paths, "-o", out).returncode == code
    assert sorted(tmp_path.iterdir()) == [*paths, existing]
    assert existing.read_text() == "precious"


def test_convert_between_text_and_binary(files, tmp_path):
    text = lines("1 -64 2147483647; d 1; u 2 3; e 5 -2; a 6; ")
    formula_path, proof = files(FORMULA, text)
    packed = tmp_path / "proof.gz"
    assert run("convert", formula_path, proof, "--binary", "-o", packed).returncode == 0
    assert gzip.decompress(packed.read_bytes()) == binary(text)
    for suffix in ("xz", "bz2", "zst"):
        run("convert", formula_path, packed, "-o", packed := tmp_path / f"proof.{suffix}")
        assert not packed.read_bytes().startswith(b"1 ")
    assert run("convert", formula_path, packed, "-o", "-").out == text


def test_a_refused_step_changes_nothing():
    proof = dqrat.Derivation(stream(FORMULA))
    first = proof.axiom([1, 3, 5])
    for wrong in (
        lambda: proof.axiom([1]),
        lambda: proof.reduce(first, [1]),
        lambda: proof.reduce(first, [2]),
        lambda: proof.resolve(first, first),
        lambda: proof.resolve(first, 9),
        lambda: proof.extend(3, 4, [5]),
        lambda: proof.forall(6, 5),
    ):
        with pytest.raises(dqrat.InvalidStepError):
            wrong()
    assert proof.extend(3, 4) == (6, 2, 3, 4)
    proof.write(out := io.StringIO(), "iqr")
    assert out.getvalue() == "p iqr\n1 1 3 5 0 0\nx 2 6 3 4 0\n"


def test_formulas_and_proofs_from_python(tmp_path):
    dqbf = dqrat.Formula(CNF(from_clauses=[[1, 2], [-1, -2]])).forall(1).exists(2, depends_on=[])
    for is_binary in (False, True):
        with dqrat.ProofWriter(tmp_path / "proof", binary=is_binary) as proof:
            proof.forall(3)
            proof.exists(4, [3])
            proof.add([4, 2])
            proof.remove(4, [3])
            proof.delete([2, 4])
            proof.reduce(1, [2, 1])
        steps = used(dqrat.check(dqbf, tmp_path / "proof"))
        assert steps == {"BPM": 2, "DQRAT-exists": 1, "D-pure": 1, "Del": 1, "UR": 1}
    with pytest.raises(dqrat.Error, match="closed"):
        proof.add([])


@pytest.mark.parametrize(
    "wrong",
    [
        lambda: dqrat.Formula([[1, 0]]),
        lambda: dqrat.Formula([[2**31]]),
        lambda: dqrat.Formula([[1.5]]),
        lambda: dqrat.Formula([1, 2]),
        lambda: dqrat.Formula(5),
        lambda: dqrat.Formula("formula.cnf"),
        lambda: dqrat.Derivation(stream(FORMULA)).extend(3, 3, 1),
        lambda: dqrat.Derivation(stream(FORMULA)).clause([1, 2]),
        lambda: dqrat.ProofWriter(stream("")).remove(3, 1),
        lambda: dqrat.Formula().forall(-1),
        lambda: dqrat.Formula().forall(1).exists(1),
        lambda: dqrat.Formula().exists(1).exists(2, depends_on=[1]),
    ],
)
def test_wrong_calls(wrong):
    with pytest.raises(dqrat.Error):
        wrong()
