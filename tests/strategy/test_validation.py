"""A strategy in AIGER is verified exactly if it is legal and wins."""

import io
import random
from collections import Counter
from itertools import product

import pytest
from pysat.formula import IDPool
from pysat.solvers import Solver

import dqrat
from dqrat.strategy.validation import judging
from tests.dqbf import random_dqbf
from tests.oracles.strategy import Circuit, satisfies, visible, wins
from tests.oracles.truth import is_true
from tests.support import audit, check_raw, formula, pigeonhole, run, stream

COPY = formula("a 1 2; d 3 1; 1 -3; -1 3")
MERGING = formula("e 1; a 2; e 3; 1 2 3; -1 -2 3; -3")


def aag(inputs, outputs, gates=()):
    return Circuit(list(inputs), list(gates), outputs).text()


def is_qbf(dqbf):
    sets = [set(d) for d in dqbf.dependencies.values()]
    return all(a <= b or b <= a for a in sets for b in sets)


def best_strategy(dqbf, skolem, allowed):
    """Functions of the `allowed` variables that win every play, or None."""
    losers, cells = [v for v in dqbf.variables() if v not in allowed], IDPool()
    with Solver(name="minisat22") as solver:
        for row in product((False, True), repeat=len(losers)):
            play = dict(zip(losers, row, strict=True))
            names = {v: cells.id((v, *(play[w] for w in allowed[v]))) for v in allowed}
            rests = [
                [names[k] if k > 0 else -names[-k] for k in clause if abs(k) in names]
                for clause in dqbf.clauses
                if not satisfies(play, [k for k in clause if abs(k) in play])
            ]
            if skolem:
                solver.append_formula(rests)
                continue
            selectors = [cells.id((row, i)) for i in range(len(rests))]
            solver.add_clause(selectors)
            for selector, rest in zip(selectors, rests, strict=True):
                solver.append_formula([-selector, -k] for k in rest)
        if not solver.solve():
            return None
        true = set(solver.get_model())
    circuit = Circuit(losers, [], {})
    for v, reads in allowed.items():
        rows = product((False, True), repeat=len(reads))
        circuit.outputs[v] = circuit.tabulate(reads, [r for r in rows if cells.id((v, *r)) in true])
    return circuit


def mutated(circuit, rng):
    gates, outputs = list(circuit.gates), dict(circuit.outputs)
    v, first = rng.choice(list(outputs)), len(circuit.inputs) + 1
    change = rng.randrange(4)
    if change == 0 and gates:
        i = rng.randrange(len(gates))
        gates[i] = gates[i][0], rng.randrange(2 * (first + i))
    elif change == 1 and len(outputs) > 1:
        del outputs[v]
    else:
        outputs[v] = outputs[v] ^ 1 if change == 2 else rng.randrange(2 * (first + len(gates)))
    return Circuit(circuit.inputs, gates, outputs)


def candidates(dqbf, skolem, rng):
    """A winning strategy, one that wins by seeing too much, and mutants of both."""
    allowed = visible(dqbf, skolem)
    losers = [v for v in dqbf.variables() if v not in allowed]
    wider = {v: sorted({*reads, rng.choice(losers)}) for v, reads in allowed.items()}
    for sets in (allowed, wider, dict.fromkeys(allowed, losers)):
        if (circuit := best_strategy(dqbf, skolem, sets)) is not None:
            yield from (circuit, mutated(circuit, rng), mutated(circuit, rng))
            if sets is not allowed:
                return


@pytest.mark.parametrize("skolem", [True, False])
def test_the_verdict_is_that_of_trying_every_play(skolem, scaled):
    rng, seen = random.Random(skolem), Counter()
    while min(seen[key] for key in ("verified", "loses", "peeks", "only peeking wins")) < scaled(
        16
    ):
        dqbf = random_dqbf(rng, existentials=(2, 4), density=(0.8, 2))
        if not (skolem or is_qbf(dqbf)):
            continue
        allowed, is_won = visible(dqbf, skolem), is_true(*dqbf) == skolem
        if seen["verified"] > 40 and best_strategy(dqbf, skolem, allowed):
            continue
        for circuit in candidates(dqbf, skolem, rng):
            result = check_raw(dqbf.text(), rng.choice([circuit.text(rng), circuit.binary()]))
            if result:
                assert is_won and wins(dqbf, circuit, skolem), (dqbf, circuit)
                assert result.answer == ("true" if skolem else "false")
                seen["verified"] += 1
            elif "function" in result.evidence:
                v, read = result.evidence["function"], result.evidence["input"]
                assert read in circuit.wired_to(circuit.outputs[v]) - set(allowed[v])
                seen["peeks"] += 1
                seen["only peeking wins"] += not is_won
            else:
                play = {abs(k): k > 0 for k in result.evidence["play"]}
                values = dict.fromkeys(allowed, False) | play | circuit.replies(play)
                assert all(satisfies(values, clause) for clause in dqbf.clauses) != skolem
                seen["loses"] += 1


@pytest.mark.parametrize("skolem", [True, False])
def test_a_verified_strategy_translates_and_is_audited(skolem, scaled):
    rng, answer, done = random.Random(7), "true" if skolem else "false", 0
    while done < scaled(32):
        dqbf = random_dqbf(rng, existentials=(2, 5), density=(1, 2.5))
        circuit = (skolem or is_qbf(dqbf)) and best_strategy(dqbf, skolem, visible(dqbf, skolem))
        if not circuit:
            continue
        dqrat_proof, iqr, done = io.BytesIO(), io.BytesIO(), done + 1
        dqrat.convert(stream(dqbf.text()), stream(circuit.text()), dqrat_proof)
        assert check_raw(dqbf.text(), dqrat_proof.getvalue(), satisfaction=skolem).answer == answer
        dqrat.convert(stream(dqbf.text()), stream(circuit.text()), iqr, to="iqr")
        assert audit(dqbf.text(), iqr.getvalue()) == answer
        assert check_raw(dqbf.text(), mutated(circuit, rng).text()).answer in (answer, None)


@pytest.mark.parametrize(
    "text, circuit, line, says, evidence",
    [
        (
            COPY,
            aag([1, 2], {3: 4}),
            4,
            "3 reads 2, which is not in its",
            {"function": 3, "input": 2},
        ),
        (COPY, aag([1], {3: 3}), None, "it replies", {}),
        (COPY, aag([1], {3: 0}), None, "clause 2 (-1 3) is false", {"clause_number": 2}),
        (COPY, aag([1], {}), None, "against 1: it has no output for 3", {"clause": [-1, 3]}),
        (MERGING, aag([1, 3], {2: 4}), 4, "2 reads 3, which is to its right", {"input": 3}),
        (MERGING, aag([1, 3], {2: 3}), None, "every clause is true", {}),
        # The gate is shared, and only the first of its readers may see the universal 2.
        (
            formula("a 1 2; d 3 1 2; d 4 1; 3 -4; -3 4"),
            aag([1, 2], {3: 6, 4: 6}, [(2, 4)]),
            5,
            "4 reads 2",
            {},
        ),
        (formula("a 1; e 2; 2; ") + "0\n", aag([1], {2: 1}), None, "() is false", {}),
    ],
)
def test_a_rejection_shows_why(text, circuit, line, says, evidence):
    result = check_raw(text, circuit)
    assert (result.status, result.line, result.answer) == ("invalid", line, None)
    assert says in result.message
    assert evidence.items() <= result.evidence.items()


def test_the_solver_is_not_trusted(monkeypatch):
    """It claims that a losing strategy wins, and then that a winning one loses."""
    monkeypatch.setattr(judging, "find_loss", lambda *_: None)
    for text, circuit in ((COPY, aag([1], {3: 3})), (MERGING, aag([1, 3], {2: 3}))):
        with pytest.raises(dqrat.Error, match="proof does not hold"):
            check_raw(text, circuit)
    monkeypatch.setattr(judging, "find_loss", lambda *_: [])
    with pytest.raises(dqrat.Error, match="no losing play"):
        check_raw(COPY, aag([1], {3: 2}))


def test_extract_validates_with_the_kernel_too(monkeypatch):
    def refuse(*_):
        raise dqrat.Error("the kernel was asked")

    monkeypatch.setattr(judging, "confirm", refuse)
    proof = "p iqr true\ns 1 3 1 0\n"
    assert dqrat.extract(stream(COPY), stream(proof), io.StringIO())
    with pytest.raises(dqrat.Error, match="the kernel was asked"):
        dqrat.extract(stream(COPY), stream(proof), io.StringIO(), validate=True)


def test_herbrand_functions_need_a_qbf():
    crossed = formula("a 1 2; d 3 1; d 4 2; 1 3 4")
    with pytest.raises(dqrat.InputError, match="the formula is no QBF"):
        check_raw(crossed, aag([3], {1: 0}))


def test_a_circuit_without_ports_may_be_either_player_s():
    assert check_raw(formula("a 1; e 2; -2 1"), aag([], {})).answer == "true"
    assert check_raw(formula("a 1; 1"), aag([], {})).answer == "false"
    assert check_raw(formula("a 1; e 2; 2 1"), aag([], {})).status == "invalid"


def test_the_time_limit_ends_the_solver():
    result = check_raw(pigeonhole(14), aag([1], {}), timeout=1.5)
    assert (result.status, result.evidence["stage"]) == ("timeout", "validating")


@pytest.mark.parametrize("suffix", ["aag", "aig"])
@pytest.mark.parametrize("layout", ["plain", "caqe", "qbfcert"])
@pytest.mark.parametrize(
    "text, circuit, answer",
    [(COPY, aag([1], {3: 2}), "true"), (MERGING, aag([1], {2: 2}), "false")],
)
def test_each_layout_is_read_back(files, tmp_path, text, circuit, answer, layout, suffix):
    paths, out = files(text, circuit), tmp_path / f"out.{suffix}"
    assert dqrat.extract(*paths, out, layout=layout).validated
    assert dqrat.check(paths[0], out).answer == answer
    assert (b" result\n" in out.read_bytes()) == (layout == "caqe")


def test_the_layout_of_qbfcert_names_variables_by_literals(files):
    done = run("extract", *files(COPY, aag([1], {3: 2})), "-o", "-", "--layout", "qbfcert")
    assert done.out == "aag 3 1 0 1 1\n2\n6\n6 2 1\n"


@pytest.mark.parametrize(
    "text, circuit, status",
    [
        ("e 1 2; 1 2; -1 2", "aag 2 0 0 0 2\n2 0 0\n4 1 1\n", "verified"),  # CADET's values
        ("e 1 2; 1 2; -1 2", "aag 2 0 0 0 2\n2 1 1\n4 0 0\n", "invalid"),
        ("1; -3", "aag 9 0 0 0 2\n18 1 1\n2 1 1\n", "verified"),
        ("a 1; e 2; 1 -2; -1 2", "aag 1 1 0 1 0\n2\n2\ni0 i1\no0 o2\n", "verified"),  # Manthan
        ("a 1; e 2; 1 -2; -1 2", "aag 1 1 0 1 0\n2\n3\ni0 i1\no0 o2\n", "invalid"),
    ],
)
def test_other_producers_layouts(text, circuit, status):
    assert check_raw(formula(text), circuit).status == status


@pytest.mark.parametrize(
    "circuit, cause",
    [
        (b"aig2 3 2 0 2 1\n\6\0\2\2i0 1\n", "compact AIGER"),
        (b"// Skolem functions\nmodule F (i1, o2);\ninput i1;\n", "Verilog"),
        (b"aag 1 1 0 1 0\n2\n2\ni0 o1\no0 o2\n", "called 'o1'"),
    ],
)
def test_circuits_that_are_not_read(circuit, cause):
    with pytest.raises(dqrat.InputError, match=cause):
        check_raw(formula("a 1; e 2; 1 -2; -1 2"), circuit)


def test_a_wide_gate_and_a_model_ask_the_solver_nothing(monkeypatch):
    """Each question costs the solver a pass over all its clauses, which would be quadratic."""
    monkeypatch.setattr("pysat.solvers.Solver.solve", None)
    universals = ", ".join(f"u{i}" for i in range(1000))
    for kind in ("and", "or"):
        circuit = f"forall({universals}) exists(x) output(o) o = or(x, g) g = {kind}({universals})"
        assert check_raw(circuit, "V x 0", audit=True).audited
    assert check_raw("p cnf 2 2\n1 2 0\n-1 0\n", "v 2 0", audit=True).steps == {}
