"""The traces of real solvers, translated to DQRAT that the kernel verifies."""

import random
import subprocess
from collections import Counter

import pytest

from tests.dqbf import Dqbf
from tests.support import formula, needs
from tests.traces import DEPQBF, certify, disturbed_family, qrp, random_qbf


@needs("depqbf")
def test_depqbf_on_random_formulas(scaled):
    seen = Counter()
    for seed in range(scaled(60)):
        rng = random.Random(seed)
        qbf, text = random_qbf(rng, rng.randint(8, 60)) if seed % 3 else disturbed_family(rng, 6)
        for flags in (["--trace"], ["--trace=bqrp", "--long-dist-res"]):
            done = subprocess.run([*DEPQBF, *flags], input=text.encode(), capture_output=True)
            result = certify(qbf, text, done.stdout, by_strategy=seed % 4 == 0)
            assert result.answer == {10: "true", 20: "false"}[done.returncode]
            seen[result.answer, result.calculus] += 1
    assert min(seen["true", "Q-Res"], seen["false", "Q-Res"], seen["false", "LD-Q-Res"]) >= scaled(
        3
    )


def test_a_deep_proof():
    n = 50_000
    text = formula("a 1; " + "; ".join(["2 1", *(f"-{x} {x + 1}" for x in range(2, n)), f"-{n}"]))
    steps = ["1 2 1 0", "2 2 0 1"]
    for x in range(2, n):
        steps += [
            f"{2 * x} -{x} {x + 1} 0",
            f"{2 * x + 1} {x + 1} 0 {2 * x - 1 - (x == 2)} {2 * x}",
        ]
    trace = qrp("; ".join([*steps, f"{2 * n} -{n} 0", f"{2 * n + 1} 0 {2 * n - 1} {2 * n}"]))
    certify(Dqbf.parse(text), text, trace)


@pytest.mark.parametrize("name", ["bridged-40", "ts-lqparity-12", "kbkf-10", "true"])
def test_qute(corpus, name):
    text, trace = ((corpus / f"qrp/{name}-qute.{s}").read_text() for s in ("qdimacs", "qrp"))
    certify(Dqbf.parse(text), text, trace)
