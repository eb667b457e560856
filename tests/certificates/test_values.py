"""A solver's `v` or `V` lines are a certificate if they win alone."""

import io
import random

import pytest
from pysat.solvers import Solver

import dqrat
from tests.oracles.circuit import cases_of, random_circuit
from tests.support import ROOT, check_raw, formula, stream

CNF = "p cnf 4 3\n1 2 0\n-1 3 0\n-3 -2 0\n"
NIM = (ROOT / "examples/nim.qcir").read_text()


@pytest.mark.parametrize(
    "text, values, answer",
    [
        (CNF, "c kissat\ns SATISFIABLE\nv 1 -2\nv 3 -4\nv 0\nc done\n", "true"),
        (CNF, "SAT\n1 -2 3 4 0\n", "true"),
        (CNF, "c minisat\nSAT\r\n1 -2\r\n3 0", "true"),
        ("p cnf 0 0\n", "SAT\n 0\n", "true"),
        (CNF, "s SATISFIABLE\nv 1 3 0\ns SATISFIABLE\nv 1 3 0\ns SOLUTIONS 2\n", "true"),
        (CNF, "s cnf 1\nv +1 -2 +3\n", "true"),
        ("exists(a, +a) output(g) g = and(a, -+a)", "s cnf 1\nv +a -+a\n", "true"),
        ("exists(a, +a) output(g) g = and(-a, +a)", "v +a 0\n", "true"),
        ("forall(0) exists(x) output(g) g = and(-0, x)", "s cnf 0\nv +0\n", "false"),
        (CNF, "v +1 3 1 0\r\n", "true"),
        (CNF, "s cnf 1 4 3\nV 2 0\nV -3 0\n", "true"),
        (formula("a 1 2; e 3; 1 3; -2 -3"), "s cnf 0 3 2\nV -1 0\nV 2 0\n", "false"),
        (formula("a 1; e 2; 1 2; 1 -1"), "V 2 0\nr SAT\n", "true"),
        ("exists(0, x) output(g) g = xor(0, x)", "SAT\nv -x g 0 0\n", "true"),
        ("forall(0) exists(x) output(g) g = and(-0, x)", "V 0 0\n", "false"),
    ],
)
def test_assignments_that_win(text, values, answer):
    for audit in (False, True):
        assert check_raw(text, values, audit=audit).answer == answer
    assert dqrat.extract(stream(text), stream(values), out := io.BytesIO())
    assert check_raw(text, out.getvalue()).answer == answer


def test_a_model_from_pysat():
    clauses = [[1, 2], [-1, 3], [-3, -2]]
    with Solver(bootstrap_with=clauses) as solver:
        assert solver.solve()
        assert dqrat.check(clauses, solver.get_model()).answer == "true"
    result = dqrat.check(clauses, [1, 2, 3])
    assert (result.status, result.evidence["clause_number"]) == ("invalid", 3)
    assert "the assignment does not win\n" in result.message
    assert dqrat.check(clauses, [1, -2, 3], expect="false").status == "invalid"
    with pytest.raises(dqrat.Error, match="list of integers"):
        dqrat.check(clauses, [1, [2]])


@pytest.mark.parametrize(
    "text, values, is_first_move",
    [
        (NIM, "V first 0", True),
        (formula("a 1; e 2; a 3; 1 2 3; 1 -2 -3"), "s cnf 0 3 2\nV -1 0", True),
        (NIM, "V first last 0", False),
        (formula("e 1; a 2; 1 2"), "V -1 0", False),
        (formula("a 1; e 2; 1 2"), "V 1 0", False),
    ],
)
def test_a_first_move_is_no_certificate(text, values, is_first_move):
    result = check_raw(text, values)
    assert (result.status, "only a first move" in result.message) == ("invalid", is_first_move)


def test_constants_are_verified_just_if_they_win(scaled):
    verdicts = []
    for seed in range(scaled(800)):
        circuit = random_circuit(seed, dependencies=True)
        values = random.Random(seed).choice(cases_of(circuit.existentials))
        line = " ".join(["v", *("-" * (not bit) + x for x, bit in values.items()), "0"])
        plays = cases_of(circuit.universals)
        verdicts.append(check_raw(circuit.text(), line).answer == "true")
        assert verdicts[-1] == all(circuit.value(circuit.output, values | play) for play in plays)
    assert scaled(150) <= sum(verdicts) <= scaled(650)


@pytest.mark.parametrize(
    "text, values, line, cause",
    [
        (CNF, "v 1 -2\nv 3", 2, "truncated"),
        (CNF, "SAT\n1 -2 3", 2, "truncated"),
        (CNF, "s cnf 1\nv +1 -2 3", 2, "truncated"),
        (CNF, "s cnf 1\nv +1 -2", 2, "truncated"),
        (CNF, "s SATISFIABLE\nv -1 -3", 2, "truncated"),
        (CNF, "s SATISFIABLE\nv 1 3 0\ns SATISFIABLE\nv -1 2 0\ns SOLUTIONS 2", 4, "more than one"),
        (CNF, "SAT\n1 3 0\n-1 2 0", 3, "more than one model"),
        (CNF, "v 1 0\nv 5 0", 2, "no literal '5'"),
        (CNF, "v 1 0 3 0", 1, "no literal '0'"),
        (CNF, "v 1\nv -1 0", 2, "2: variable 1 has both values: here and on line 1"),
        (CNF, "v 1 3 0\n1 0", 2, "expected a line of values"),
        (CNF, "s UNSATISFIABLE\nv 1 3 0", 2, "since the stated answer is false"),
        (NIM, "V first 0\nV reply 0", 2, "the universal reply has a value, but these are Skolem"),
        (NIM, "V frist 0", 1, "no literal 'frist'"),
        (formula("a 1 2; d 3 1; d 4 2; 1"), "V -1 0", None, "no QBF"),
    ],
)
def test_errors(text, values, line, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        check_raw(text, values)
    assert caught.value.line == line


@pytest.mark.parametrize("x, y", [("x", "y"), ("2", "1"), ("0", "1")])
def test_a_circuits_model_by_name_and_by_number(x, y):
    circuit = dqrat.Formula.read(stream(f"exists({x}, {y}) output(g) g = and({x}, -{y})"))
    with Solver(bootstrap_with=circuit.clauses) as solver:
        assert solver.solve()
        assert dqrat.check(circuit, solver.get_model()).answer == "true"
    assert dqrat.check(circuit, [x, f"-{y}"]).answer == "true"
    assert dqrat.check(circuit, [f"-{x}", y]).status == "invalid"


def test_literals_after_unsat_are_lemmas():
    assert check_raw(formula("1 2; 1 -2; -1 2; -1 -2"), "UNSAT\n1 0\n0\n").answer == "false"


@pytest.mark.parametrize("legend", ["c 1 2\nc 2 1\n", "c 1 +2\nc 2 +1\n"])
def test_comments_do_not_change_what_a_model_means(legend):
    text = f"c the names of a circuit's variables:\n{legend}p cnf 2 2\n1 0\n-2 0\n"
    assert check_raw(text, "v +1 -2 0\n")
    assert not check_raw(text, "v -1 +2 0\n")
    assert dqrat.Formula.read(stream(text)).names.get(1) != "2"
