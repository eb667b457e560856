"""The formula reader agrees with a plain one, wherever a line grows long or a chunk ends."""

import gzip
import io
import random
from collections import Counter

import pytest

import dqrat
from dqrat.formula.formula import formula_of
from dqrat.formula.loading import Loaded
from dqrat.runtime.monitor import Monitor
from tests.oracles import reader

LENGTHS = [63, 64, 65, 4090, 4097, 5000, 1 << 16]
JUNK = ["p cnf 1 1", "%", "a", "e", "d", "c", "cx", "0", "-0", "+", "-", "+-1", "++1", "1+", "x"]
JUNK += ["7", "-7", "\r", "\0", "2147483647", "+2147483648", "0" * 64 + "1", "+" + "0" * 70, "\n"]


class Ragged(io.RawIOBase):
    """A file whose reads end at random places."""

    def __init__(self, content, rng):
        self.content, self.rng = io.BytesIO(content), rng
        self.most = rng.choice([1, 3, 70, 5000]) + len(content) // 2000

    def read(self, _):
        return self.content.read(self.rng.randint(1, self.most))


def random_text(rng):
    def long():
        return rng.choice(LENGTHS) if rng.random() < 0.03 else 1

    def number(value):
        sign = "-" if value < 0 else rng.choice(["", "", "+"])
        return sign + str(abs(value)).zfill(rng.choice([1, 1, 1, 11, 19]))

    names = rng.sample(range(1, rng.choice([12, 2**31])), 9)
    clauses = [
        [rng.choice(names) * rng.choice([1, -1]) for _ in range(rng.randint(0, 3) * long() % 3000)]
        for _ in range(rng.randint(0, 4))
    ]
    rows = [["a", *names[:2], 0], ["e", *names[2:4], 0], ["d", names[4], names[1], 0]]
    rows = [["p", "cnf", rng.choice([9, 2**31]), len(clauses)], *rows[: rng.randint(0, 3)]]
    rows += [[*clause, 0] for clause in clauses]
    rows += rng.choice([[], [], [["%"], [0]], [["%"], [0], [1, 0]]])
    text = ""
    for row in rows:
        words = [word if isinstance(word, str) else number(word) for word in row]
        if rng.random() < 0.08:
            words.insert(rng.choice([len(words), rng.randrange(len(words))]), rng.choice(JUNK))
        for word in words:
            gaps = [" ", "\t"] if row[0] in ("p", "%") else [" ", " ", "\t", "\n", "\nc 1 0\n"]
            text += word + rng.choice(gaps) + " " * (long() - 1 if len(words) < 9 else 0)
        comment = "c" + " 1 0" * long() + "\n"
        text += rng.choice(["\n", "\n", "\r\n", "\n" + comment, comment, "\n\n", "\n", " "])
    return text.rstrip() if rng.random() < 0.3 else text


def ours(file):
    formula = Loaded(file, Monitor(), keep=True)
    records = map(formula.prefix_lines.record, range(len(formula.prefix_lines)))
    prefix = [(chr(kind).lower(), names) for kind, names, _ in records]
    return prefix, formula_of(formula).clauses, len(formula.warnings)


def test_against_the_plain_reader(scaled):
    seen = Counter()
    for seed in range(scaled(1500)):
        rng = random.Random(seed)
        text = random_text(rng)
        content = text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
        file = Ragged(gzip.compress(content) if seed % 5 == 0 else content, rng)
        try:
            expected = reader.read(text.encode())
        except reader.Refused:
            with pytest.raises(dqrat.InputError):
                ours(file)
            seen["refused"] += 1
        else:
            assert ours(file) == expected, seed
            seen["read"] += 1
    assert min(seen["refused"], seen["read"]) > scaled(300)
