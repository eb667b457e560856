"""Time LRAT beside `lrat-trim -S` and `cake_lpr`: lrat.py [--corpus FOLDER]

It needs CaDiCaL 2 as `cadical`, and both peers, `dqrat-verified` and GNU `time` on PATH.
"""

import argparse
from pathlib import Path

import formulas
from run import CHECK, ROOT, Bench

FORMULAS = [(formulas.pigeonhole, 10), (formulas.parity, 27), (formulas.random_3sat, 290)]


def row(bench: Bench, formula: Path, form: str) -> str:
    flags = ["--lrat", f"--binary={form == 'binary'}".lower()]
    files = [formula, bench.workloads.proof_by("cadical", formula, *flags, suffix=f"{form}.lrat")]
    ours, verified = [*CHECK, *files], ["--auditor", "dqrat-verified"]
    contenders = {"check": ours, "lrat-trim": ["lrat-trim", "-S", *files]}
    best = bench.race(contenders | {"audit": [*ours, *verified], "cake_lpr": ["cake_lpr", *files]})
    cells = [f"{formula.stem}, {form}, {files[1].stat().st_size / 2**20:.0f} MB"]
    for own, peer in (("check", "lrat-trim"), ("audit", "cake_lpr")):
        cells += [f"{best[n]['seconds']:.2f} s, {best[n]['megabytes']:.0f} MB" for n in (own, peer)]
        cells.append(f"{best[peer]['seconds'] / best[own]['seconds']:.2f}×")
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path)
    parser.set_defaults(work=ROOT / "build/benchmark", rounds=2, limit=400)
    bench = Bench(arguments := parser.parse_args())
    paths = [bench.workloads.generated(*each) for each in FORMULAS]
    paths += [bench.workloads.unpacked("sat", "2bitadd_10.cnf")] if arguments.corpus else []
    for path in paths:
        print(row(bench, path, "binary"), row(bench, path, "text"), sep="\n", flush=True)
