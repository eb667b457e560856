"""The public `Formula`."""

import copy
import gzip
import io
import pickle
import random
import sys
import tracemalloc

import pytest
from pysat.formula import CNF, CNFPlus

import dqrat
from dqrat import Formula
from tests.dqbf import random_dqbf
from tests.support import ROOT, formula, stream

TEXT = formula("a 1; e 3; a 2; e 4; d 5 2; 1 3 -6; -2 4 5; 1 3 -6")
COPIERS = [Formula.copy, Formula, copy.copy, copy.deepcopy, lambda f: pickle.loads(pickle.dumps(f))]


def read(text):
    return Formula.read(stream(formula(text)))


def test_reading(files):
    for source in (*files(TEXT, gzip.compress(TEXT.encode())), io.StringIO(TEXT)):
        f = Formula.read(source)
        assert repr(f) == "<Formula: 2 universals, 4 existentials, 3 clauses>"
        assert (len(f), f.universals) == (3, [1, 2])
        assert f.dependencies == {3: {1}, 4: {1, 2}, 5: {2}, 6: set()}
        assert list(f) == f.clauses == [[1, 3, -6], [-2, 4, 5], [1, 3, -6]]
        f.write(out := io.StringIO())
        assert out.getvalue() == TEXT


def test_a_fault_names_its_line():
    with pytest.raises(dqrat.InputError) as caught:
        Formula.read(stream("p cnf 2 1\na 1 0\n1 x 0\n"))
    assert caught.value.line == 3


@pytest.mark.parametrize("seed", range(20))
def test_random_formulas_are_read_as_they_were_written(seed):
    dqbf = random_dqbf(random.Random(seed))
    f = Formula.read(stream(dqbf.text()))
    assert (f.universals, f.clauses) == (dqbf.universals, dqbf.clauses)
    assert f.dependencies == {x: set(d) for x, d in dqbf.dependencies.items()}


def test_the_list_of_clauses_is_the_formulas_own():
    f = Formula([[1, 2]])
    f.clauses.append([-1])
    f.add([-2, 3])
    assert (len(f), dqrat.check(f, []).status) == (3, "incomplete")
    f.clauses[2].pop()
    assert dqrat.check(f, [])
    f.clauses.append([1, 0, 2])
    with pytest.raises(dqrat.Error):
        dqrat.check(f, [])


def test_the_prefix_cannot_be_changed_from_outside():
    f = read("a 1; e 2; 1 2")
    f.universals.append(7)
    with pytest.raises(TypeError):
        f.dependencies[2] = frozenset()
    assert f == read("a 1; e 2; 1 2")


@pytest.mark.parametrize(
    "other, equal",
    [
        ("a 2 1; d 3 1 2; e 4; 5 -4; 3 1", False),
        ("a 2; a 1; d 4 2 1; d 3 1; d 5; 5 -4; 3 1", True),
        ("a 1; e 3; a 2; e 4; 1 3; -4 5; 1 3", False),
        ("a 1; e 3; a 2; e 4; 1 3; 4 5", False),
        ("a 1; e 3; a 2; e 4; a 6; 1 3; -4 5", False),
        ("a 1; e 3; a 2; e 4 5; 1 3; -4 5", False),
    ],
)
def test_equality(other, equal):
    f = read("a 1; e 3; a 2; e 4; 1 3; -4 5")
    assert (f == read(other), f != read(other), read(other) in {f}) == (equal, not equal, equal)
    assert f != f.clauses


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("copier", range(len(COPIERS)))
def test_a_copy_shares_nothing(copier, listed):
    f = Formula.read(stream(TEXT))
    if listed:
        assert len(f.clauses) == 3
    twin = COPIERS[copier](f)
    assert twin == f
    twin.forall(7).exists(8).add([8]).clauses[0].append(7)
    assert twin.dependencies[8] == {1, 2, 7}
    assert f == Formula.read(stream(TEXT))


@pytest.mark.parametrize("f", [Formula(), Formula([[]]), Formula().forall([]).exists(2**31 - 1)])
def test_odd_formulas_pickle(f):
    assert f
    assert pickle.loads(pickle.dumps(f)) == f


def test_lists_and_numbers_mix():
    f = Formula(CNF(from_clauses=[[1, 4]])).forall([1, 2], 3).exists(range(4, 6), 6, depends_on=2)
    f.exists((x for x in (7, 8)), depends_on={1, 3}).exists([9])
    assert f.universals == [1, 2, 3]
    assert f.dependencies == {4: {2}, 5: {2}, 6: {2}, 7: {1, 3}, 8: {1, 3}, 9: {1, 2, 3}}


@pytest.mark.parametrize(
    "change",
    [
        lambda f: f.forall(3, 1),
        lambda f: f.forall([3, 3]),
        lambda f: f.forall(-3),
        lambda f: f.forall("3"),
        lambda f: f.exists([3, 0]),
        lambda f: f.exists(3, 2, depends_on=[1]),
        lambda f: f.exists(3, depends_on=[2]),
        lambda f: f.exists(3.0),
        lambda f: f.add([1, 2**31]),
        lambda f: f.add(1),
        lambda f: Formula("p cnf 0 0"),
        lambda f: Formula([1, 2]),
        lambda f: Formula(ROOT),
        lambda f: Formula(CNFPlus(from_string="p cnf+ 2 1\n1 2 <= 1\n")),
        lambda f: Formula.read(None),
    ],
)
def test_a_wrong_call_changes_nothing(change):
    f = read("a 1; e 2; 1 2")
    with pytest.raises(dqrat.Error):
        change(f)
    assert f == f.copy() == read("a 1; e 2; 1 2")


def cost(n):
    """The calls made and the bytes held for a QBF with n alternations."""
    calls = 0

    def count(*_):
        nonlocal calls
        calls += 1

    tracemalloc.start()
    sys.setprofile(count)
    try:
        f = Formula()
        for u in range(1, 2 * n, 2):
            f.forall(u).exists(u + 1).add([u, u + 1])
        assert pickle.loads(pickle.dumps(f)) == f.copy()
        assert f"{n} existentials" in repr(f)
        assert len(f.dependencies[2 * n]) == n
        return calls, tracemalloc.get_traced_memory()[1]
    finally:
        sys.setprofile(None)
        tracemalloc.stop()


def test_the_cost_is_linear():
    for small, large in zip(cost(500), cost(2000), strict=True):
        assert large < 6 * small


@pytest.mark.parametrize("kind", [bytes, bytearray, memoryview])
def test_bytes_are_no_literals(kind):
    line, proof = kind(b"1 2 0\n"), dqrat.ProofWriter(io.StringIO())
    derivation = dqrat.Derivation([[1]])
    for call in (
        lambda: dqrat.solve([kind(b"p cnf 1 2\n"), kind(b"1 0\n"), kind(b"-1 0\n")]),
        lambda: dqrat.solve(line),
        lambda: dqrat.check([[1]], [line]),
        lambda: dqrat.check([[1]], line),
        lambda: dqrat.Formula().add(line),
        lambda: dqrat.Formula().forall(line),
        lambda: dqrat.Formula().forall(49).exists(2, depends_on=kind(b"1")),
        lambda: proof.add(line),
        lambda: proof.exists(1, line),
        lambda: derivation.axiom(line),
        lambda: derivation.forall(line),
    ):
        with pytest.raises(dqrat.Error, match="expected"):
            call()


def test_a_linear_prefix_is_written_as_qdimacs():
    text = "p cnf 6 2\na 1 2 0\nd 3 2 1 0\nd 4 2 0\nd 5 0\n1 3 4 5 6 0\n0\n"
    formula = dqrat.Formula.read(io.StringIO(text))
    written = [io.StringIO() for _ in range(3)]
    formula.write(written[0])
    assert dqrat.convert(io.StringIO(text), output=written[1])
    assert dqrat.check(formula, ["0"], core=written[2])
    for file in written:
        assert file.getvalue().split("\n")[1:6] == ["e 5 0", "a 2 0", "e 4 0", "a 1 0", "e 3 0"]
    assert dqrat.Formula.read(io.StringIO(written[0].getvalue())) == formula
    assert pickle.loads(pickle.dumps(formula)).universals == [1, 2]
    formula.exists(7, depends_on=[1]).write(file := io.StringIO())
    assert "d 4 2 0\n" in file.getvalue()
