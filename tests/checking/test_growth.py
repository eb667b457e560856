"""The benchmark's growing families are right, and what is written for them grows as they do."""

import io
import os
import runpy

import pytest

import dqrat
from dqrat.families import FAMILIES as CRAFTED
from dqrat.runtime.monitor import Monitor
from tests.support import ROOT, check, check_raw, formula, lines, run, stream, table

GROWTH = runpy.run_path(str(ROOT / "benchmarks/growth.py"))
FAMILIES = {family.__name__: (family, calls) for family, _, calls in GROWTH["FAMILIES"].values()}


@pytest.mark.parametrize("name", [name for name in FAMILIES if name != "separate_sets"])
def test_each_family_is_verified(name):
    family, calls = FAMILIES[name]
    texts = GROWTH["files"](family(200))
    options = {"keep_units": "--keep-units" in calls[0], "satisfaction": "-S" in calls[0]}
    for backward in {False, not options["satisfaction"]}:
        result = check_raw(*texts, backward=backward, **options)
        assert (result.status, result.warnings) == ("verified", ()), result.message


@pytest.mark.parametrize("name", ["iqr_gate_chain", "trace_under_rrs"])
def test_a_translation_grows_linearly(name, files):
    sizes = []
    for n in (500, 2000):
        texts = GROWTH["files"](FAMILIES[name][0](n))
        translation = run("convert", *files(*texts), "-o", "-").out
        assert check_raw(texts[0], translation).status == "verified"
        sizes.append(len(translation.split()))
    assert sizes[1] < 4.4 * sizes[0]


def test_a_trimmed_proof_grows_linearly():
    sizes = []
    for n in (100, 400):
        member, lemmas = CRAFTED["equality"](n, Monitor()), io.StringIO()
        member.write_proof(proof := stream(""), "dqrat")
        assert dqrat.check(member.formula, stream(proof.getvalue()), lemmas=lemmas)
        assert dqrat.check(member.formula, stream(lemmas.getvalue()))
        sizes.append(len(lemmas.getvalue().split()))
    assert sizes[1] < 4.4 * sizes[0]


def test_a_trimmed_proof_names_no_variable_whose_removal_it_left_out():
    """5 loses 4, which the proof needs only through the set that 6 takes from it."""
    text = formula("a 1 2 3 4; d 5 1 2 3 4; d 7; d 8; 7 8; 7 -8; -7 4 8; -7 4 -8")
    proof, lemmas = lines("e 5 -4; e 6 5; 6 -7; -6 7; 4 -6 8; u 4 -6 8; d 7 8; 7"), io.StringIO()
    proof = proof.replace("d 7 8 0\n", "d -7 4 8 0\n")
    assert check_raw(text, proof, lemmas=lemmas)
    assert "e 6 1 2 3 0" in lemmas.getvalue()
    assert check_raw(text, lemmas.getvalue())


@pytest.mark.parametrize(
    "text, ignored",
    [
        ("1; -1 2; -2 3; 2 -3", True),  # the other support of 2 is circular
        ("1; -1 2; -2 3; 2 -3; -1 4; -4 5; -5 3", False),  # here 3 can do without 2
        ("1; -1 2; -2 3; -3 4; 2 -4", True),  # a longer circle
        ("1; -1 2; -1 3; -3 4; 2 -4", False),  # a later support that is no circle
    ],
)
def test_keep_units_tells_circular_supports_from_others(text, ignored):
    result = check(text, "d -1 2; d -1 2", keep_units=True)
    assert (result.warnings == ()) == ignored


def test_the_corpus_s_pairs_are_verified(corpus):
    for row in table(corpus / "costs/pairs.tsv"):
        options = {
            "keep_units": row["flags"] == "--keep-units",
            "backward": row["flags"] == "--backward",
        }
        for size in ("", "_4n"):
            paths = (corpus / "costs" / row[part + size] for part in ("formula", "proof"))
            assert dqrat.check(*paths, **options), row
    folder = corpus / "costs-0.2.0"
    for row in table(folder / "pairs.tsv"):
        for size in ("", "_4n"):
            paths = [folder / row[part + size] for part in ("formula", "proof")]
            via = (os.devnull, paths[0]) if "--via" in row["flags"] else None
            assert dqrat.check(*paths, satisfaction=True, via=via), row
