"""The claims of Chew and Peitl's paper, the dependency schemes, and the crafted families."""

import json
import random
import re
import subprocess

import pytest

import dqrat
from dqrat.families import FAMILIES
from dqrat.formula.loading import Loaded
from dqrat.formula.schemes import ReducedPrefix
from dqrat.io.writer import Writer
from dqrat.kernel import SCHEMES
from dqrat.monitor import Monitor
from tests.dqbf import Dqbf, random_dqbf
from tests.oracles.plain import Plain
from tests.oracles.truth import is_true
from tests.support import ROOT, check, check_raw, needs, row_options, run, stream, table

EXAMPLES = ROOT / "examples"
EXAMPLE_4 = EXAMPLES / "paper/example-4.qdimacs"


@pytest.mark.parametrize("row", table(EXAMPLES / "expected.tsv"), ids=lambda row: row["proof"])
def test_examples(row):
    result = dqrat.check(EXAMPLES / row["formula"], EXAMPLES / row["proof"], **row_options(row))
    assert (result.status, str(result.line or "-")) == (row["status"], row["line"])


def test_every_example_is_in_the_table():
    listed = {row[key] for row in table(EXAMPLES / "expected.tsv") for key in ("formula", "proof")}
    present = {str(path.relative_to(EXAMPLES)) for path in EXAMPLES.rglob("*.*")}
    assert present == listed | {"expected.tsv", "README.md"}


OUTER = {
    "u": "b",
    "v": "ube",
    "w": "ube",
    "a": "uvwbcde",
    "b": "",
    "c": "uvbe",
    "d": "uwbe",
    "e": "ub",
}


@pytest.mark.parametrize("pivot", OUTER)
def test_example_1_outer_variables(pivot):
    """A failed DQRAT step shows the outer literals of a candidate that has every variable."""
    number = {letter: i for i, letter in enumerate("uvwabcde", 1)}
    prefix, p = "a 1 2 3; d 4 1 2 3; d 5; d 6 1 2; d 7 1 3; d 8 1", number[pivot]
    if pivot in "uvw":
        candidate = " ".join(str(-v if v in (p, 4) else v) for v in number.values())
        result = check(f"{prefix}; {p} 4; {candidate}", f"u {p} 4")
    else:
        result = check(
            f"{prefix}; {' '.join(str(-v if v == p else v) for v in number.values())}", f"{p}"
        )
    shown = re.search("outer literals: (.*)", result.message)[1]
    assert shown == (" ".join(str(number[letter]) for letter in OUTER[pivot]) or "none")


def reduced(text, scheme):
    return Dqbf.parse(run("deps", "-", "--scheme", scheme, stdin=text.encode()).out)


def test_example_5_prefix():
    assert reduced(EXAMPLE_4.read_text(), "pure").dependencies == {3: [1], 4: [2], 5: [2]}
    assert reduced(EXAMPLE_4.read_text(), "rrs") == Dqbf.parse(EXAMPLE_4.read_text())


@pytest.mark.parametrize("n", [2, 7])
def test_lemmas_6_and_7(n):
    text = run("generate", "bridged-ts-lqparity", n).out
    z, b = n + 1, 3 * n
    assert reduced(text, "rrs") == Dqbf.parse(text)
    assert {x: d for x, d in reduced(text, "pure").dependencies.items() if d} == {b: [z]}
    unbridged = run("generate", "ts-lqparity", n).out
    assert not any(reduced(unbridged, "rrs").dependencies.values())


def connected(plain, u):
    """D^std: the inner variables in clauses that a chain of inner variables joins to u."""
    inner, seen, size = plain.inner(u), {u}, 0
    while size < len(seen):
        size = len(seen)
        for variables in ({abs(k) for k in clause} for clause in plain.live()):
            if variables & seen:
                seen |= variables & inner
    return seen


@pytest.mark.parametrize("seed", range(60))
def test_schemes_on_random_formulas(seed):
    dqbf = random_dqbf(random.Random(seed))
    for scheme in SCHEMES:
        plain = Plain(*dqbf, scheme)
        tests = {"trv": lambda x, u: True, "std": lambda x, u, p=plain: x in connected(p, u)}
        depends = tests.get(scheme, plain.depends)
        expected = {x: {u for u in d if depends(x, u)} for x, d in plain.sets.items()}
        kernel = Loaded(stream(dqbf.text()), Monitor()).kernel
        with Writer(proof := stream("")) as writer:
            prefix = ReducedPrefix(kernel, scheme, Monitor(), writer)
        assert {x: set(d) for x, d in prefix.existentials()} == expected
        assert prefix.pairs == sum(map(len, expected.values()))
        assert is_true(dqbf.universals, expected, dqbf.clauses) == is_true(*dqbf)
        result = check_raw(dqbf.text(), proof.getvalue(), "pure" if scheme == "pure" else "rrs")
        assert result.status != "invalid"


def test_deps_outputs(tmp_path):
    paths = [tmp_path / name for name in ("formula", "proof", "dot")]
    done = run("deps", EXAMPLE_4, "-o", paths[0], "--proof", paths[1], "--dot", paths[2], "--json")
    assert json.loads(done.out)["pairs"] == {"trv": 6, "std": 6, "rrs": 6, "pure": 3}
    assert Dqbf.parse(paths[0].read_text()) == Dqbf.parse(
        (EXAMPLES / "paper/example-5.dqdimacs").read_text()
    )
    assert run("deps", EXAMPLE_4, "--proof").out == paths[1].read_text()
    assert paths[1].read_text() == "e 4 -1 0\ne 5 -1 0\ne 3 -2 0\n"
    assert re.findall(r"(\d) -> (\d)", paths[2].read_text()) == [("1", "3"), ("2", "4"), ("2", "5")]


def test_deps_explains():
    assert "there is no pair" in run("deps", EXAMPLE_4, "--explain", 1, 4).out
    out = run("deps", EXAMPLE_4, "--explain", 1, 4, "--scheme", "rrs").out
    assert "path from 1 to 4:\nc   from (1 2 4)\nc path from -1 to -4:" in out
    assert "from (1 2 4)" in run("deps", EXAMPLE_4, "--explain", 1, 4, "--scheme", "std").out
    assert "4 is no universal" in run("deps", EXAMPLE_4, "--explain", 4, 1).err


@pytest.mark.parametrize("name", FAMILIES)
def test_families_are_false_and_refuted(name):
    family, sizes = FAMILIES[name], []
    for n in (family.smallest, 3, 20, 40):
        member = family(n, Monitor())
        member.formula.write(text := stream(""))
        if n <= 3:
            assert not is_true(*Dqbf.parse(text.getvalue().decode()))
        for format in ["iqr"] * family.has_derivation + ["binary", "dqrat"]:
            member.write_proof(proof := stream(""), format)
            result = check_raw(text.getvalue(), proof.getvalue())
            assert (result.status, result.warnings) == ("verified", ())
        sizes.append(len(proof.getvalue().split()))
    assert sizes[-1] < 2.2 * sizes[-2]


def test_generate(tmp_path):
    formula, proof = tmp_path / "f", tmp_path / "p.iqr.gz"
    assert run("generate", "chsh", 2, "-o", formula, "--proof", proof).returncode == 0
    assert dqrat.check(formula, proof).calculus == "IndExtQURes"
    for wrong in (["chsh", 0], ["nothing", 2], ["equality", 2, "--proof", tmp_path / "e.iqr"]):
        assert run("generate", *wrong, "-o", tmp_path / "unwritten").returncode == 2
    assert sorted(tmp_path.iterdir()) == [formula, proof]


@needs("depqbf")
@pytest.mark.parametrize("name", sorted(FAMILIES.keys() - {"chsh"}))
def test_a_solver_reads_the_qbf_families(name):
    assert subprocess.run(["depqbf"], input=run("generate", name, 4).stdout).returncode == 20
