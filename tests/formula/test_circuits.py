"""QCIR and DQCIR: what is read, what is refused, and that the encoding means the circuit."""

import copy
import gzip
import io
import pickle
import random
from collections import Counter

import pytest

import dqrat
from dqrat.formula.formula import formula_of
from dqrat.formula.loading import Loaded
from dqrat.runtime.monitor import Monitor
from tests.oracles.circuit import random_circuit, tangled_circuit
from tests.oracles.truth import is_true
from tests.support import ROOT, Trickle, check_raw, run, stream

NIM, NIM_STRATEGY = ((ROOT / f"examples/nim.{suffix}").read_text() for suffix in ("qcir", "aag"))
CROSSED = """forall(u, v)
depend(x, u)
henkin(y, v)
output(both)
left = xor(x, v)
right = xor(y, u)
own = or(x, u)
both = and(left, right)
"""


def read(text):
    return dqrat.Formula.read(stream(text))


def encoding(text):
    dqrat.convert(stream(text), output=(out := io.StringIO()))
    return out.getvalue()


def truth(formula):
    return is_true(formula.universals, formula.dependencies, formula.clauses)


@pytest.mark.parametrize("dependencies", [False, True])
@pytest.mark.parametrize("nesting", [False, True])
def test_the_encoding_agrees_with_direct_evaluation(dependencies, nesting, scaled):
    answers = Counter()
    for seed in range(scaled(2400)):
        circuit = random_circuit(seed, dependencies, nesting)
        text, answer = circuit.text(random.Random(seed)), circuit.is_true()
        formula = read(text)
        assert truth(formula) == answer, text
        assert read(encoding(text)) == formula, text
        if not dependencies:
            negation = Loaded(stream(text), Monitor(), keep=True, negated=True)
            assert truth(formula_of(negation)) != answer, text
        answers[answer] += 1
    assert min(answers[True], answers[False]) >= scaled(600)


def test_in_a_qbf_a_gate_stands_after_the_last_variable_that_it_reads():
    text = "forall(u, v) exists(x) free(f) output(o) g=or(-u) t=and() o=ite(g, x, h) h=xor(f, v)"
    assert encoding(text).split("\n") == [
        *("c 1 u", "c 2 v", "c 3 x", "c 4 f", "c 5 o", "c 6 g", "c 7 t", "c 8 h"),
        *("p cnf 8 12", "e 7 4 0", "a 1 0", "e 6 0", "a 2 0", "e 8 3 5 0"),
        *("6 1 0", "-6 -1 0", "7 0", "-8 -4 -2 0", "-8 4 2 0", "8 -4 2 0", "8 4 -2 0"),
        *("-5 -6 3 0", "-5 6 8 0", "5 -6 -3 0", "5 6 -8 0", "5 0", ""),
    ]


def test_elsewhere_a_gate_depends_on_what_its_operands_do():
    formula = read(CROSSED)
    names = formula.names
    seen = {names[x]: "".join(sorted(map(names.get, d))) for x, d in formula.dependencies.items()}
    assert seen == {"x": "u", "y": "v", "left": "uv", "right": "uv", "own": "u", "both": "uv"}


def test_each_writer_spells_those_dependencies_out():
    formula, proof = read(CROSSED), io.BytesIO()
    assert dqrat.refute(formula, proof)
    written = [io.BytesIO() for _ in range(3)]
    formula.write(written[0])
    assert dqrat.check(formula, stream(proof.getvalue()), core=written[1], audit=True).audited
    assert dqrat.deps(formula, written[2], scheme="trv")
    for file, title in zip(
        written, [b"", b"c the names of a circuit's variables:\n", b""], strict=True
    ):
        assert file.getvalue().removeprefix(title).startswith(b"c 1 u\nc 2 v\n")
        assert read(file.getvalue()).dependencies == formula.dependencies
    assert dqrat.check(formula.add([1, -1]), stream(proof.getvalue()), audit=True).audited


def test_a_name_that_is_a_number_keeps_it():
    names = read("exists(b, 0, 2, 01, 2147483647, 2147483648) output(3) 3 = or(b)").names
    assert names == {
        1: "b",
        2: "2",
        3: "3",
        4: "0",
        5: "01",
        6: "2147483648",
        2**31 - 1: "2147483647",
    }


PLAIN = "forall(u)\nexists(x)\noutput(g)\ng = and(x, -u)\n"


@pytest.mark.parametrize("size", [1, 1000])
@pytest.mark.parametrize(
    "text",
    [
        "#QCIR-G14 1\n" + PLAIN,
        "\n\n # \xff\x00 p cnf\n#QCIR-14\n".encode("latin-1") + PLAIN.encode(),
        PLAIN.replace("\n", " # a comment\r\n"),
        "\t FORALL ( u )\nExists(x)exists( )\nOutput (g)\n g\t=\tAnD (x ,\n - u )",
        PLAIN + "g = AND(x,-u)\n",
        "forall(u)\nexists(x)\ng = and(x, -u)\noutput(g)\n",
        PLAIN.replace("forall", "forall # a comment\n"),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        gzip.compress(PLAIN.encode()),
    ],
)
def test_what_real_files_do(text, size):
    formula = dqrat.Formula.read(Trickle(text, size))
    assert (formula, formula.names) == (read(PLAIN), {1: "u", 2: "x", 3: "g"})


@pytest.mark.parametrize("comment", ["c = and(a, b)", "c output(1)", "c #QCIR-G14"])
def test_a_comment_makes_no_circuit_of_dimacs(comment):
    assert read(f"{comment}\np cnf 1 1\n1 0\n").names == {}


def test_names_are_case_sensitive_and_an_undeclared_one_is_free():
    result = dqrat.solve(stream("forall(u)\noutput(g)\ng = or(u, U)\n"))
    assert (result.answer, result.assignment) == ("true", ["U"])
    assert result.warnings == ("<stream>: these are neither declared nor gates, so free: U",)


@pytest.mark.parametrize(
    "text, line, cause",
    [
        ("#QCIR-G14|exists(x)", None, "no line 'output"),
        ("output(x)|output(x)", 2, "a second output, after line 1"),
        ("output(x, y)", 1, "the output is one literal, not 2"),
        (
            "output(g)|g = and(x)|g = or(x)",
            3,
            "g is defined twice, differently: here and on line 2",
        ),
        ("output(g)|g = and(x, y)|g = and(x, -y)", 3, "defined twice"),
        ("output(g)|g = and(-g)", 2, "a cycle, through g"),
        ("output(x)|g = and(x, h)|h = or(g)", 3, "a cycle"),
        ("exists(x)|forall(x)|output(x)", 2, "x is bound twice: here and on line 1"),
        ("exists(x)|depend(x)|output(x)", 2, "x is bound twice"),
        ("output(g)|g = exists(x, x; x)", 2, "x is bound twice"),
        ("free(g)|output(g)|g = and()", 3, "g is both a variable and a gate"),
        ("output(g)|h = or()|g = exists(h; h)", 3, "h is both a variable and a gate"),
        ("output(g)|g = and(h, x)|h = exists(x; -x)", 2, "x is used outside the gate that binds"),
        ("output(g)|b = or(x)|g = and(h, -b)|h = exists(x; b)", 2, "x is used outside"),
        ("output(g)|g = or(h, k, x)|h = forall(x; x)|k = forall(x; x)", 2, "x is used outside"),
        ("output(g)|g = or(h, k)|h = exists(x; k)|k = forall(y; b)|b = xor(x, y)", 5, "x is used"),
        ("depend(x, u)|forall(u)|output(x)", 1, "u is no universal declared above"),
        ("exists(y)|depend(x, y)|output(x)", 2, "y is no universal"),
        ("depend()|output(x)", 1, "names no variable"),
        ("output(g)|g = and(x)|forall(x)", 3, "a prefix line after a gate"),
        ("output(g)|g = xor(a, b, c)", 2, "xor takes two literals, not 3"),
        ("output(g)|g = ite(a, b)", 2, "ite takes three literals, not 2"),
        ("output(g)|g = nand(a, b)", 2, "expected one of and, or, xor, ite, exists, forall, found"),
        ("output(g)|input(a)", 2, "found 'input'"),
        ("forall(-u)|output(u)", 1, "expected a name, found '-u)'"),
        ("output(--x)", 1, "expected a name"),
        ("output(g)|-g = and()", 2, "expected a keyword or a gate's name"),
        ("output(g)|g = and(a,)", 2, "expected a name"),
        ("output(g)|g = and(a b)", 2, "expected ',' or ')', found 'b)'"),
        ("output(g)|g = and(a|h = or()", 2, "found 'h = or()' on line 3"),
        ("output(g)|g = exists(x)", 2, "expected ',' or ';'"),
        ("output(g)|g = and(a, ", 2, "the file looks truncated"),
        ("output(a\x1b[0m)", 1, "'a\\x1b[0m' is not printable"),
        ("# a comment|p cnf 1 1|1 0", 2, "in DQDIMACS, a comment starts with c"),
        ("c a comment|output(x)", 2, "in QCIR, a comment starts with #"),
    ],
)
def test_errors(text, line, cause):
    with pytest.raises(dqrat.InputError) as caught:
        read(text.replace("|", "\n"))
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value.cause


def test_copied_gates_agree_with_direct_evaluation(scaled):
    answers = Counter()
    for seed in range(scaled(2400)):
        circuit = tangled_circuit(seed)
        formula = read(circuit.text(random.Random(seed)))
        if len(formula.universals) <= 6:
            assert truth(formula) == circuit.is_true(), circuit.text()
            answers[circuit.is_true(), any("#" in name for name in formula.names.values())] += 1
    assert min(answers[True, True], answers[False, True]) >= scaled(200), answers


@pytest.mark.parametrize(
    "text, copies",
    [
        ("output(g) g = and(a, b) a = exists(x; x) b = forall(x; -x)", "x#2"),
        ("exists(x) output(g) g = forall(x; x)", "x#2"),
        ("output(g) g = or(h, -h) h = exists(x; k) k = or(x, s) s = or(p)", "h#2 k#2 x#2"),
        ("output(g) g = xor(p, h) h = exists(x; x)", "h#2 x#2"),
        ("output(g) g = ite(h, p, q) h = exists(x; x)", "g#2 g#3 h#2 x#2"),
    ],
)
def test_only_what_must_be_is_copied(text, copies):
    assert sorted(name for name in read(text).names.values() if "#" in name) == copies.split()


def test_the_copies_have_a_limit():
    """Each level doubles the meanings of the innermost gate, which reads all the variables."""
    levels = (f"g{i} = exists(x{i}; b{i})\nb{i} = xor(x{i}, g{i + 1})" for i in range(40))
    last = f"g40 = and({', '.join(f'x{i}' for i in range(40))})"
    with pytest.raises(dqrat.InputError, match="too many copies"):
        read("\n".join(["output(g0)", *levels, last]))


UNREACHED = ["and(z)", "forall(w; w)", "exists(w; w)", "forall(x; x)", "exists(u, u, g; u)"]


@pytest.mark.parametrize("gate", [*UNREACHED, "xor(g, x)"])
@pytest.mark.parametrize(
    "text, answer, move",
    [
        ("forall(u) output(g) g = or(u)", "false", "-u"),
        ("output(g) g = forall(u; u)", "false", "-u"),
        ("output(g) g = exists(x; x)", "true", "x"),
        ("output(g) g = and(-x)", "true", "-x"),
    ],
)
def test_a_gate_that_the_output_does_not_reach_changes_nothing(text, answer, move, gate):
    circuit = f"{text} dead = {gate}"
    result = dqrat.solve(stream(circuit), qdo=True, audit=True)
    assert (result.answer, result.assignment) == (answer, [move])
    assert check_raw(circuit, f"V {move} 0").answer == answer


def test_a_core_keeps_the_names():
    circuit, core = "forall(u) exists(x) output(g) g = and(x, u)", io.BytesIO()
    assert dqrat.check(stream(circuit), ["0"], core=core)
    formula, names = dqrat.Formula.read(Trickle(core.getvalue())), {1: "u", 2: "x", 3: "g"}
    assert formula.names == pickle.loads(pickle.dumps(formula)).names == names
    assert read(encoding(core.getvalue())).names == names
    assert "forces the universal literal u" in check_raw(core.getvalue(), "").message
    assert dqrat.deps(stream(core.getvalue()), explain=("u", 2))
    assert dqrat.solve(stream(core.getvalue()), qdo=True).assignment == [-1]
    assert read(encoding(circuit)).names == {}


@pytest.mark.large
def test_no_depth_overflows_a_stack():
    depth = 200_000
    gates = (f"g{i} = exists(x{i}; b{i})\nb{i} = and(x{i}, x0, g{i + 1})" for i in range(depth))
    assert len(read("\n".join(["output(g0)", *gates, f"g{depth} = and()"]))) == 6 * depth + 2


@pytest.mark.large
def test_the_time_limit_holds_while_a_circuit_is_parsed(monkeypatch):
    """The limit passes once the last byte has been read."""

    class Slow(io.BytesIO):
        def read1(self, size):
            if not (data := super().read1(size)):
                monkeypatch.setattr(Monitor, "elapsed", lambda _: 100)
            return data

    text = f"output(g) g = and({'x, ' * 100_000} no comma)"
    assert dqrat.check(Slow(text.encode()), stream(""), timeout=99).status == "timeout"


def test_a_formula_counts_as_its_circuit_until_it_is_changed():
    formula = read(NIM)
    assert len(formula.clauses) == 12
    for same in (
        formula,
        formula.copy(),
        copy.deepcopy(formula),
        pickle.loads(pickle.dumps(formula)),
    ):
        assert same.names[1] == "first"
        assert dqrat.check(same, stream(NIM_STRATEGY)).answer == "true"
    changed = [read(NIM).add([-1]), read(NIM), read(NIM).forall(9)]
    changed[1].clauses[-1][0] *= -1
    for other in changed:
        assert pickle.loads(pickle.dumps(other)) == other
        with pytest.raises(dqrat.InputError, match="not by a variable's number"):
            dqrat.check(other, stream(NIM_STRATEGY))
    assert dqrat.solve(changed[0]).answer == "false"


def test_names_stay_text_in_graphviz(files):
    (path,) = files('forall(a"b\\) exists(007) output(1) 1 = xor(a"b\\, 007)')
    lines = run("deps", path, "--dot", "--scheme", "trv").out.splitlines()
    assert {'  "a\\"b\\\\" [shape=box];', '  "a\\"b\\\\" -> "007";', '  "1";'} <= set(lines)


def test_dependencies_are_explained_by_name(files):
    (path,) = files(NIM)
    out = run("deps", path, "--explain", "reply", "last").out
    assert "last depends on reply under pure\nc path from reply to last:" in out
    assert "last is no universal" in run("deps", path, "--explain", "last", "reply").err
    assert "2 is no universal" in run("deps", path, "--explain", "2", "3").err


def test_convert_without_a_proof(files, tmp_path):
    (path,) = files(NIM)
    done = run("convert", path, "-o", tmp_path / "out.qcir")
    assert "is DQDIMACS, whatever" in done.out
    assert "wrote the circuit's encoding, of 12 clauses" in done.out
    assert encoding("p cnf 0 0\nc note\n1 +2\n0\n%\n0\n") == "p cnf 2 1\n1 2 0\n"
    assert "none is given" in run("convert", path, "-o", tmp_path / "other", "-C").err
    assert "no proof is given" in run("convert", path, "-o", tmp_path / "proof.dqrat").err
    assert "named twice" in run("convert", path, "-o", path).err
    with pytest.raises(dqrat.Error, match="the output is missing"):
        dqrat.convert(path, tmp_path / "other")
    with pytest.raises(dqrat.InputError, match="swapped"):
        dqrat.check(*files("1 0\n", NIM))
    assert check_raw(encoding(NIM), "").status == "incomplete"


def test_a_binary_proof_whose_second_byte_is_white_space_is_no_trace():
    text = "#QCIR-G14\nfree(4)\nexists(1)\noutput(-g5)\ng0=exists(5;4)\ng2=xor(g0,-4)\n"
    assert dqrat.solve(stream(text + "g5=forall(1;g2)\n")).answer == "false"
    assert check_raw("#QCIR-G14\nexists(5)\noutput(g)\ng=and(5,-5)\n", b"a\x0a\x00a\x00")
