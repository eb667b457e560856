"""Certificates for circuits: strategies and Qute's traces by name, and proofs for the encoding."""

import csv
import io
import itertools
import json
import random

import pytest

import dqrat
from tests.oracles.circuit import random_circuit
from tests.support import ROOT, Trickle, check_raw, lines, run, stream

NIM, WINNING, LOSING = (
    (ROOT / "examples" / name).read_text() for name in ("nim.qcir", "nim.aag", "nim-wrong.aag")
)
# The names 0 and 1 look like the end of a list, and like the first step's id.
COPY = "forall(0)\nexists(1)\noutput(-g)\ng = xor(0, 1)\n"
COPY_TRACE = """a 0 0 \ne 1 1 0 -0 -1 -g 0 0
2 1 g 0 1 0 0
3 1 g -0 -1 0 0
4 1 -g 0 0
5 1 0 0 2 4 0
6 1 -0 0 3 4 0
7 1 0 5 6 0
"""
LATE = "exists(x)\nforall(u)\noutput(-g)\ng = xor(u, x)\n"  # the variables are 1, 2 and 3
LATE_TRACE = "e x 0 \na u 0 \n" + lines(
    "1 0 g -u x 0; 2 0 g u -x 0; 3 0 -g 0; 4 0 x 0 1 3; 5 0 -x 0 2 3; 6 0 0 4 5"
)


def extracted(circuit, proof, **options):
    result = dqrat.extract(stream(circuit), stream(proof), out := io.StringIO(), **options)
    assert result, result.message
    return out.getvalue()


def symbols(aiger):
    return [line for line in aiger.splitlines()[1:] if line[0] in "io"]


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    "circuit, proof, answer, ports",
    [
        (NIM, WINNING, "true", ["i0 reply", "o0 first", "o1 last"]),
        (COPY, COPY_TRACE, "true", ["i0 0", "o0 1"]),
        (LATE, LATE_TRACE, "false", ["i0 x", "o0 u"]),
        (LATE, "aag 1 1 0 2 0\n2\n3\n0\ni0 x\no0 u\no1 result\n", "false", ["i0 x", "o0 u"]),
        ("output(g) g = or()", "1 0 -g 0 0\n2 0 g 0 0\n3 0 0 1 2 0", "false", []),
    ],
)
def test_what_each_certificate_offers(circuit, proof, answer, ports, size):
    result = dqrat.check(stream(circuit), Trickle(proof, size), audit=size > 1)
    assert (result.status, result.answer) == ("verified", answer)
    if size > 1:
        assert result.rewritten
        assert "it read the circuit's encoding" in result.message
    strategy = extracted(circuit, proof, validate=True)
    assert (symbols(strategy), check_raw(circuit, strategy).answer) == (ports, answer)
    dqrat.convert(stream(circuit), output=(encoding := io.BytesIO()))
    for to in ("dqrat", "iqr"):
        assert dqrat.convert(stream(circuit), stream(proof), out := io.BytesIO(), to=to)
        for formula in (circuit, encoding.getvalue()):
            assert (
                check_raw(formula, out.getvalue(), satisfaction=answer == "true").answer == answer
            )
    if answer == "true":
        assert symbols(extracted(circuit, out.getvalue())) == ports


@pytest.mark.parametrize(
    "circuit, says",
    [
        (
            COPY.replace("forall(0)\nexists(1)", "exists(1)\nforall(0)"),
            "1 cannot be reduced: 0 dep",
        ),
        (COPY.replace("exists", "forall"), "1 is dropped, but is no pivot"),
        (COPY.replace("xor", "or"), "the term's negation is no clause of the negated circuit"),
        (COPY.replace("-g", "g"), "the term's negation is no clause"),
        (COPY.replace("exists(1)", "forall(u, v) depend(1, u) depend(y, v)"), "is no QBF"),
    ],
)
def test_terms_prove_no_false_circuit_true(circuit, says):
    result = check_raw(circuit, COPY_TRACE)
    assert (result.status, says in result.message) == ("invalid", True), result.message


def test_a_term_with_both_signs_is_no_axiom():
    """Qute has called such circuits true, with this step."""
    result = check_raw("exists(x) output(g) g = and(x, -x)", "e x 1 0 g 0 0\n2 1 -g x -x 0 0\n")
    assert result.message.split("\n  ")[1:] == [
        "Ax: it has a variable in both signs",
        "step 2: (-g x -x)",
    ]
    assert result.evidence["step"]["literals"] == ["-g", "x", "-x"]


@pytest.mark.parametrize(
    "trace, line, cause",
    [
        (LATE_TRACE.replace("4 0 x", "4 0 y"), 6, "'y' is no literal of the circuit"),
        (LATE_TRACE.replace("a u", "a w"), 2, "'w' is no variable of the circuit"),
        (LATE_TRACE.replace("4 0 x", "4 2 x"), 6, "expected 'ID KIND literals 0 premises 0'"),
        (LATE_TRACE.replace("1 3 0", "1 99999999999 0"), 6, "expected 'ID KIND"),
        (LATE_TRACE.replace("5 0 -x", "4 0 -x"), 7, "id above 4"),
        ("e 1 0\n" + LATE_TRACE, 1, "given the circuit's encoding"),
        (LATE_TRACE[:-3], 8, "truncated"),
        ("e x 0\n", None, "no steps"),
    ],
)
def test_traces_that_cannot_be_read(trace, line, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        check_raw(LATE, trace)
    assert caught.value.line == line


def test_a_strategy_is_verified_just_if_it_wins(scaled):
    """Each function is a constant, or one of the variables that it may read."""
    verdicts = []
    for seed in range(scaled(200)):
        circuit, rng = random_circuit(seed, dependencies=True), random.Random(seed)
        inputs = {u: 2 * i for i, u in enumerate(circuit.universals, 1)}
        outputs = {
            x: rng.choice([0, *map(inputs.get, seen)]) ^ rng.getrandbits(1)
            for x, seen in circuit.existentials.items()
        }
        aiger = [f"aag {len(inputs)} {len(inputs)} 0 {len(outputs)} 0"]
        aiger += map(str, [*inputs.values(), *outputs.values()])
        for kind, names in (("i", inputs), ("o", outputs)):
            aiger += (f"{kind}{i} {name}" for i, name in enumerate(names))
        wins = all(
            circuit.value(
                circuit.output,
                {v: (0, *play)[k // 2] != k % 2 for v, k in (inputs | outputs).items()},
            )
            for play in itertools.product((0, 1), repeat=len(inputs))
        )
        verdicts.append(check_raw(circuit.text(), "\n".join(aiger)).answer == "true")
        assert verdicts[-1] == wins, seed
    assert scaled(30) <= sum(verdicts) <= scaled(170)


def test_a_wrong_strategy_is_shown_by_name():
    result = check_raw(NIM, LOSING)
    assert "against -reply: it replies -first last, and the output is false" in result.message or (
        "against reply: it replies -first -last, and the output is false" in result.message
    )
    assert result.evidence["clause"] == ["five_taken"]
    result = check_raw(LATE, "aag 0 0 0 1 0\n0\no0 u\n")
    assert result.evidence == {"play": ["-x"], "replies": ["-u"]}
    assert result.message.endswith("it loses against -x: it replies -u, and the output is true")
    result = check_raw(LATE, "aag 1 1 0 1 0\n2\n2\ni0 u\no0 x\n")
    assert (result.evidence, result.line) == ({"function": "x", "input": "u"}, 3)


@pytest.mark.parametrize(
    "symbol, cause",
    [("five_taken", "output 1 is the gate five_taken"), ("3", "circuit lacks .if the solver")],
)
def test_a_strategy_names_only_variables(symbol, cause):
    with pytest.raises(dqrat.InputError, match=cause):
        check_raw(NIM, WINNING.replace("last", symbol))


@pytest.mark.parametrize("layout", ["plain", "caqe", "qbfcert"])
@pytest.mark.parametrize("name", ["first", "reply", "five_taken"])
def test_a_circuit_may_use_the_name_result(layout, name):
    circuit = NIM.replace(name, "result")
    strategy = extracted(circuit, WINNING.replace(name, "result"), layout=layout)
    assert check_raw(circuit, strategy).answer == "true"


@pytest.mark.parametrize(
    "proof, says, literals",
    [
        (lines("u 2 -1"), "the clause is not live", ["reply", "-first"]),
        (lines("e 3 -2"), "last depends on reply\n  path from reply to last:", ["last", "-reply"]),
        (lines("a 2"), "variable reply is already declared", ["reply"]),
        (lines("-1 9"), "fails on the pivot -first\n    candidate clause: (first", ["-first", "9"]),
        (
            "p iqr\n" + lines("1 4 0; 2 -4 0 1"),
            "-five_taken is not in the premise",
            ["-five_taken"],
        ),
        (
            "p iqr true\n" + lines("s 1 1 2"),
            "reply depends on reply, and first",
            [1, "first", "reply"],
        ),
    ],
)
def test_a_proof_for_the_encoding_is_shown_by_name(proof, says, literals):
    result = check_raw(NIM, proof)
    assert says in result.message
    assert result.evidence["step"]["literals"] == literals


def test_two_short_steps_on_a_line_are_no_trace():
    assert check_raw("exists(1) output(g) g = xor(1, 1)", "1 0 0").calculus == "DQRAT+D^pure"


def test_ferat_and_a_log_are_shown_by_name():
    assert "lacks reply, on which last depends" in check_raw(NIM, lines("x 7 0 3 0; e 7")).message
    via = stream(""), stream("p cnf 2 2\n2 0\n-2 0\n")
    assert dqrat.check(stream(NIM), stream(""), via=via).evidence == {"variable": "reply"}


def test_a_folder_pairs_circuits_with_their_certificates(tmp_path):
    (folder := tmp_path / "jobs").mkdir()
    files = {"copy.dqcir": COPY, "copy.qute": COPY_TRACE, "nim.qcir": NIM.replace("first", "@SUM")}
    files |= {"nim.qcir.aag": LOSING.replace("first", "@SUM"), "nim.cnf": "p cnf 0 1\n0\n"}
    files |= {"nim.drat": "", "late.qcir": LATE, "late.cnf": "p cnf 0 1\n0\n", "late.drat": ""}
    for name, text in files.items():
        (folder / name).write_text(text)
    run("batch", folder, "-o", tmp_path / "results.csv")
    with open(tmp_path / "results.csv") as file:
        rows = {row["proof"]: row for row in csv.DictReader(file)}
    assert {proof: (row["formula"], row["status"]) for proof, row in rows.items()} == {
        "copy.qute": ("copy.dqcir", "verified"),
        "nim.qcir.aag": ("nim.qcir", "invalid"),
        "nim.drat": ("nim.cnf", "verified"),
        "late.drat": ("late.cnf", "verified"),
    }
    assert json.loads(rows["nim.qcir.aag"]["evidence"])["replies"][0] == "-@SUM"


@pytest.mark.parametrize(
    ("formula", "circuit", "proof"),
    [
        ("x/a.cnf", "y/a.qcir", "y/a.drat"),
        ("a.qcir.qdimacs", "a.qcir", "a.qcir.drat"),
        ("a.qcir.x.cnf", "a.qcir.x.qcir", "a.qcir.x.drat"),
    ],
)
def test_a_circuit_that_yields_to_a_formula_gets_a_warning(tmp_path, formula, circuit, proof):
    for name, text in {formula: "p cnf 0 1\n0\n", circuit: NIM, proof: ""}.items():
        (path := tmp_path / "jobs" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    result = dqrat.batch(tmp_path / "jobs", tmp_path / "results.csv")
    assert result.counts == {"verified": 1}
    assert result.warnings == (
        f"these circuits are not checked, since formulas in DQDIMACS have their names: {circuit}",
    )
