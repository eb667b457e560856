"""The claims of Chew and Peitl's paper, the dependency schemes, and the crafted families."""

import re
import subprocess

import pytest

import dqrat
from dqrat.families import FAMILIES
from dqrat.runtime.monitor import Monitor
from tests.dqbf import Dqbf
from tests.oracles.truth import is_true
from tests.support import ROOT, check, check_raw, needs, row_options, run, stream, table

EXAMPLES = ROOT / "examples"


@pytest.mark.parametrize("row", table(EXAMPLES / "expected.tsv"), ids=lambda row: row["proof"])
def test_examples(row):
    result = dqrat.check(EXAMPLES / row["formula"], EXAMPLES / row["proof"], **row_options(row))
    assert (result.status, str(result.line or "-")) == (row["status"], row["line"])


def test_every_example_is_in_the_table():
    listed = {row[key] for row in table(EXAMPLES / "expected.tsv") for key in ("formula", "proof")}
    present = {str(path.relative_to(EXAMPLES)) for path in EXAMPLES.rglob("*.*")}
    assert present == listed | {"expected.tsv", "README.md", "dqrat.h"}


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
    for wrong in (["chsh", 0], ["nothing", 2]):
        assert run("generate", *wrong, "-o", tmp_path / "unwritten").returncode == 2
    assert sorted(tmp_path.iterdir()) == [formula, proof]


@needs("depqbf")
@pytest.mark.parametrize("name", sorted(FAMILIES.keys() - {"chsh"}))
def test_a_solver_reads_the_qbf_families(name):
    assert subprocess.run(["depqbf"], input=run("generate", name, 4).stdout).returncode == 20
