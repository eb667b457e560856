"""Dependency schemes: on the paper's examples, and against the plain checker."""

import json
import random
import re

import pytest

from dqrat.formula.loading import Loaded
from dqrat.formula.schemes import ReducedPrefix
from dqrat.io.records.writer import Writer
from dqrat.kernel import SCHEMES
from dqrat.runtime.monitor import Monitor
from tests.dqbf import Dqbf, random_dqbf
from tests.oracles.plain import Plain
from tests.oracles.truth import is_true
from tests.support import ROOT, check_raw, run, stream

EXAMPLES = ROOT / "examples"
EXAMPLE_4 = EXAMPLES / "paper/example-4.qdimacs"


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
        loaded = Loaded(stream(dqbf.text()), Monitor())
        with Writer(proof := stream("")) as writer:
            prefix = ReducedPrefix(loaded, scheme, Monitor(), writer)
        assert {
            x: set(prefix.reduced.dependency_names(x)) for x in prefix.reduced.existentials()
        } == expected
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
