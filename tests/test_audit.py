"""The auditor: its rules, its reader, its independence, and the worth of these tests."""

import ast
import csv
import io
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

from tests import derivations
from tests.audit_cases import CASES, EMPTY, FALSE, REFUTATION
from tests.dqbf import Dqbf, random_dqbf
from tests.oracles import reader
from tests.oracles.truth import is_true
from tests.planted import mutants

ROOT = Path(__file__).parent.parent
SOURCE = (ROOT / "dqrat/audit.py").read_text(encoding="utf-8")
PROGRAM = compile(SOURCE, "audit.py", "exec")
GENERATORS = [derivations.random_refutation, derivations.random_proof_of_truth]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(program=PROGRAM):
    exec(program, names := {"__name__": "audit"})
    return names


def open_by_name(name, mode):
    """A planted bug may read descriptor 0, and would then close it for all later tests."""
    assert isinstance(name, str)
    return open(name, mode)


def call(*arguments, program=PROGRAM, **replaced):
    """The exit code and the first line. The last must fit the code."""
    names, output = load(program), []
    names["sys"] = SimpleNamespace(argv=["audit.py", *map(str, arguments)])
    names["os"] = SimpleNamespace(write=lambda _, data: output.append(data[:9]) or len(data[:9]))
    names["open"] = open_by_name
    names.update(replaced)
    code = names["main"]()
    comment, *count, verdict = b"".join(output).decode("ascii").splitlines()
    assert comment.startswith("c ")
    assert re.fullmatch(
        r"(c clauses read: \d+)?" if code else r"c clauses read: \d+", "".join(count)
    )
    assert verdict == ("s NOT VERIFIED" if code else "s VERIFIED")
    return code, comment[2:]


def write(name, content):
    Path(name).unlink(missing_ok=True)  # some file systems flush a file that is overwritten
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)


def audit(formula, proof, **options):
    for name, content in ("formula", formula), ("proof", proof):
        write(name, content)
    return call("formula", "proof", **options)


@pytest.mark.parametrize(("formula", "proof", "code", "start"), CASES)
def test_case(formula, proof, code, start, program=PROGRAM):
    found, comment = audit(formula, proof, program=program)
    assert (found, comment[: len(start)]) == (code, start)


def test_faults_outside_the_files(program=PROGRAM):
    for arguments in ["a"], ["a", "b", "c"]:
        assert call(*arguments, program=program) == (2, "usage: dqrat-audit FORMULA PROOF")
    names, shown = load(program), io.BytesIO()
    names["sys"] = SimpleNamespace(argv=["audit.py", "--help"])
    names["os"] = SimpleNamespace(write=lambda _, data: shown.write(data))
    assert names["main"]() == 0
    assert shown.getvalue().startswith(b"usage: dqrat-audit FORMULA PROOF")
    names["os"] = SimpleNamespace(write=mock.Mock(side_effect=OSError))
    assert [names["report"](b"s", code) for code in (0, 1, 3)] == [2, 1, 3]
    code, comment = call("absent\ns VERIFIED\r\u2028\udcff", "proof", program=program)
    assert code == 2 and "No such file" in comment
    for error, code, cause in (MemoryError, 3, "out of memory"), (KeyboardInterrupt, 130, "inter"):

        def fail(*_, error=error):
            raise error

        found, comment = audit(EMPTY, REFUTATION, program=program, Derivation=fail)
        assert found == code and comment.startswith(f"proof:1: {cause}")


def is_caught(program):
    try:
        test_faults_outside_the_files(program)
        for case in CASES:
            test_case(*case, program)
    except Exception:
        return True
    return False


def test_each_planted_bug_is_caught():
    caught = [(change, is_caught(program)) for change, program in mutants(SOURCE)]
    assert not is_caught(PROGRAM) and len(caught) > 100
    survivors = sorted(change for change, found in caught if not found)
    harmless = [
        "0 if name == '-' and False else name",  # see test_a_copy_runs_anywhere
        "COMMENT.split(line)[0] if 'c' in line or True else line",  # only slower
        "len(false) - len(clause) >= len(premises[:-1])",  # a premise adds at most one literal
        "len(premises) <= 1",  # the case of none comes before
        "len(premises) <= 2",  # likewise
        "variable >= 0",  # a 0 ends the line before it can be a variable
    ]
    assert survivors == harmless, "\n".join(survivors)


def test_it_is_short_and_stands_alone():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    assert sum(isinstance(node, ast.stmt) for node in nodes) <= 230
    modules = [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    modules += ["." * n.level + (n.module or "") for n in nodes if isinstance(n, ast.ImportFrom)]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Assert) for node in nodes)
    ast.parse(SOURCE, feature_version=(3, 9))


@pytest.mark.parametrize(
    ("proof", "code", "output"),
    [
        (REFUTATION, 0, f"c {FALSE}\nc clauses read: 1\ns VERIFIED\n"),
        (
            "p iqr\n1 1 0 0\n",
            1,
            "c -:2: Ax: the clause is no axiom\nc clauses read: 1\ns NOT VERIFIED\n",
        ),
    ],
)
def test_a_copy_runs_anywhere(proof, code, output):
    shutil.copy(ROOT / "dqrat/audit.py", "copy.py")
    Path("formula").write_text(EMPTY)
    command = [sys.executable, "-I", "-S", "-O", "copy.py", "formula", "-"]
    run = subprocess.run(command, input=proof, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (code, output, "")


def test_a_verdict_that_cannot_be_written_is_an_error():
    Path("formula").write_text(EMPTY)
    command = [sys.executable, ROOT / "dqrat/audit.py", "formula", "-"]
    with open("/dev/full", "w") as full:
        assert subprocess.run(command, input=REFUTATION, stdout=full, text=True).returncode == 2


def test_examples():
    with open(ROOT / "examples/expected.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if ".iqr" in row["proof"]]
    assert len(rows) >= 5
    for row in rows:
        code, comment = call(ROOT / "examples" / row["formula"], ROOT / "examples" / row["proof"])
        assert code == (row["status"] != "verified")
        assert code == 0 or f".iqr:{row['line']}: " in comment


def test_corpus(corpus):
    assert call(corpus / "iqr/example-2.dqdimacs", corpus / "iqr/example-2.iqr") == (0, FALSE)
    code, comment = call(corpus / "iqr/tautology.dqdimacs", corpus / "iqr/tautology.iqr")
    assert code == 1 and "tautology.iqr:3: Red: both" in comment


@pytest.mark.parametrize("generate", GENERATORS)
def test_valid_derivations(generate):
    rules, verified = Counter(), 0
    for seed in range(300):
        proof = generate(random.Random(seed))
        code, comment = audit(proof.formula.text(), proof.text())
        if proof.complete:
            assert (code, comment) == (0, f"the formula is {str(proof.truth).lower()}"), seed
            assert is_true(*proof.formula) == proof.truth, seed
            verified += 1
            rules += proof.rules
        else:
            assert code == 1 and comment.endswith("ends before its goal"), seed
    assert verified >= 80
    assert len(rules) == 7 and min(rules.values()) >= 20, rules


@pytest.mark.parametrize("generate", GENERATORS)
def test_careless_derivations(generate):
    wrong = Counter()
    for seed in range(500):
        slip = derivations.SLIPS[seed % len(derivations.SLIPS)]
        proof = generate(random.Random(seed), slip)
        if proof.complete and is_true(*proof.formula) != proof.truth:
            assert audit(proof.formula.text(), proof.text())[0] == 1, seed
            wrong[slip] += 1
    assert wrong.total() >= 50 and len(wrong) >= 5, wrong


@pytest.mark.parametrize("generate", GENERATORS)
def test_mutated_proofs_and_formulas(generate, scaled):
    codes, flipped = Counter(), 0
    for seed in range(scaled(200)):
        proof = generate(rng := random.Random(seed))
        for _ in range(8 * proof.complete):
            formula, text = proof.formula.text(), proof.text()
            if rng.random() < 0.7:
                formula = derivations.mutated(rng, formula)
            if rng.random() < 0.5:
                text = derivations.mutated(rng, text)
            code, _ = audit(formula, text)
            codes[code] += 1
            if code != 2 and is_true(*read_by_oracle(formula.encode())) != proof.truth:
                assert code == 1, seed
                flipped += 1
    assert min(codes[0], codes[1], codes[2]) >= scaled(50) and flipped >= scaled(10), (
        codes,
        flipped,
    )


def read_by_oracle(data):
    prefix, clauses, _ = reader.read(data)
    formula = Dqbf([], {}, clauses)
    for letter, numbers in prefix:
        if letter == "a":
            formula.universals.extend(numbers)
        elif letter == "e":
            formula.dependencies.update({x: list(formula.universals) for x in numbers})
        else:
            formula.dependencies[numbers[0]] = numbers[1:]
    return formula


def test_the_reader_agrees_with_the_oracle():
    names, counts = load(), Counter()
    pieces = [b" ", b"\t", b"\n", b"\r\n", b"\r", b"\f", b"\x1c", b"\x85", b"\0", b"_", b"+", b"-"]
    pieces += [b"0", b" 0 ", b"c", b" c ", b"\nc 1 0\r2 0\n", b"\n%\n", b"\ne 7 0\n", b"a ", b"d "]
    for seed in range(2000):
        data = random_dqbf(rng := random.Random(seed)).text().encode()
        for _ in range(rng.randint(0, 2)):
            at = rng.randint(data.index(b"\n"), len(data))
            data = data[:at] + rng.choice(pieces) + data[at + rng.choice([0, 0, 1]) :]
        write("formula", data)
        try:
            expected = read_by_oracle(data)
        except reader.Refused:
            expected = None
        try:
            prefix, matrix = names["read_formula"](names["read_words"]("formula"))
        except (ValueError, names["Invalid"]):
            assert expected is None or any(odd in data for odd in (b"\r", b"\f", b"%")), data
            counts["refused"] += 1
            continue
        if expected is None:  # the auditor alone has no limit on numbers
            assert max(prefix.needs) >= 2**31, data
            continue
        assert matrix == list(map(frozenset, expected.clauses)), data
        assert list(prefix.bit) == expected.universals, data
        assert sorted(prefix.needs) == expected.variables(), data
        for x, needs in prefix.needs.items():
            found = {u for u, bit in prefix.bit.items() if needs >> bit & 1}
            assert found == set(expected.dependencies.get(x, ())), data
        counts["read"] += 1
    assert min(counts["read"], counts["refused"]) >= 400, counts
