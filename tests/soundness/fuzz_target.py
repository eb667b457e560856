"""What the fuzzer runs. An input is a byte of flags, a formula, a `|`, and a proof.

`--seed FOLDER` writes first inputs, and `--replay FOLDER` runs inputs without the fuzzer.
"""

import gzip
import importlib
import pkgutil
import sys
from pathlib import Path

import dqrat
from tests.oracles.strategy import Circuit
from tests.support import ROOT, Trickle, binary, table


def outcome(flags, formula, proof, size):
    try:
        result = dqrat.check(
            Trickle(formula, size),
            Trickle(proof, size),
            "rrs" if flags & 1 else "pure",
            keep_units=bool(flags & 2),
            backward=bool(flags & 4),
        )
    except dqrat.InputError as error:
        assert str(error).isprintable()
        return "error", error.line
    return result.status, result.line


def check_input(data):
    formula, _, proof = data[1:].partition(b"|")
    flags = data[0] if data else 0
    whole = outcome(flags, formula, proof, 1 << 20)
    # How much of a damaged archive comes out does depend on the chunks.
    if flags >> 4 and not any(part[:1] in b"\x1fB\xfd(" for part in (formula, proof)):
        assert outcome(flags, formula, proof, 3 * (flags >> 4)) == whole


def seed(folder):
    formula = b"\0p cnf 3 3\ne 1 0\na 2 0\ne 3 0\n1 2 3 0\n-1 -2 3 0\n-3 0\n|"
    qute = b"e 1 0\n1 0 1 2 3 0 0\n2 0 -1 -2 3 0 0\n3 0 -3 0 0\n4 0 0 1 2 3 0\n"
    steps = bytes(
        [0, 101, 1, 0, 1, 2, 4, 6, 0, 0, 2, 3, 5, 6, 0, 0, 3, 7, 0, 0, 4, 0, 1, 2, 3, 0, 0]
    )
    (folder / "seed-qute").write_bytes(formula + qute)
    (folder / "seed-bqrp").write_bytes(formula + b"p bqrp 3 3\0" + steps + b"r UNSAT\n")
    conjunction = b"\0p cnf 3 3\na 1 2 0\ne 3 0\n1 -3 0\n2 -3 0\n-1 -2 3 0\n|"
    circuit = Circuit([1, 2], [(2, 4), (6, 1)], {3: 8})
    (folder / "seed-aag").write_bytes(conjunction + circuit.text().encode())
    (folder / "seed-aig").write_bytes(conjunction + circuit.binary())
    ferat = b"x 7 0 2 0 0\no 1 2 0\ne 7 0\ne -7 0\n0\n"
    (folder / "seed-ferat").write_bytes(b"\0p cnf 2 2\ne 2 0\na 1 0\n1 2 0\n1 -2 0\n|" + ferat)
    for i, row in enumerate(table(ROOT / "examples/expected.tsv")):
        formula, proof = ((ROOT / "examples" / row[k]).read_bytes() for k in ("formula", "proof"))
        forms = [proof, gzip.compress(proof)]
        if row["proof"].endswith(".dqrat"):
            steps = [line for line in proof.decode().splitlines() if not line.startswith("c")]
            forms += [binary("\n".join(steps)), proof.decode().encode("utf-16")]
        for j, form in enumerate(forms):
            (folder / f"seed-{i}-{j}").write_bytes(b"\0" + formula + b"|" + form)


if __name__ == "__main__":
    if sys.argv[1] == "--seed":
        seed(Path(sys.argv[2]))
    elif sys.argv[1] == "--replay":
        paths = list(Path(sys.argv[2]).iterdir())
        for path in paths:
            check_input(path.read_bytes())
        print(len(paths), "inputs are clean")
    else:
        import atheris

        # Coverage counters must all exist before the fuzzer starts, so nothing may load lazily.
        with atheris.instrument_imports(include=["dqrat"]):
            for module in pkgutil.walk_packages(dqrat.__path__, "dqrat."):
                if module.name != "dqrat.__main__":
                    importlib.import_module(module.name)
        atheris.Setup(sys.argv, check_input)
        atheris.Fuzz()
