"""What worked with an earlier release keeps working: programs, command lines and files."""

import io
import os
import subprocess
import sys

import dqrat
from tests.dqbf import Dqbf
from tests.support import ROOT, table
from tests.traces import wins


def test_a_program_written_against_0_1_0(tmp_path):
    command = [sys.executable, ROOT / "tests/program_0_1_0.py", ROOT / "examples"]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == ["checking", "making", "check_command", "other_commands"]


def as_text(aiger):
    """Binary AIGER as text. dqrat reads no circuits, so the test does."""
    if aiger.startswith(b"aag"):
        return aiger.decode()
    file = io.BytesIO(aiger)
    header = file.readline().decode().replace("aig", "aag")
    _, inputs, _, outputs, gates = map(int, header.split()[1:])

    def number():
        byte = file.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * number()

    rows = [header, *(f"{2 * i + 2}\n" for i in range(inputs))]
    rows += [file.readline().decode() for _ in range(outputs)]
    for gate in range(2 * inputs + 2, 2 * (inputs + gates) + 2, 2):
        first = gate - number()
        rows.append(f"{gate} {first} {first - number()}\n")
    return "".join(rows) + file.read().decode()


def test_every_file_that_a_release_wrote_opens(corpus):
    releases = sorted((corpus / "released").iterdir())
    assert releases
    for folder in releases:
        opened = {"pairs.tsv"}
        for row in table(folder / "pairs.tsv"):
            formula, proof = folder / row["formula"], folder / row["proof"]
            assert dqrat.check(formula, proof), row
            assert dqrat.check(dqrat.Formula.read(formula), proof), row
            opened |= {formula.name, proof.name}
        for circuit in folder.glob("*.a[ai]g"):
            formula = circuit.with_suffix(".qdimacs")
            is_true = dqrat.refute(formula, io.BytesIO()).answer == "true"
            assert wins(as_text(circuit.read_bytes()), Dqbf.parse(formula.read_text()), is_true)
            opened |= {formula.name, circuit.name}
        assert opened == {path.name for path in folder.iterdir()}
