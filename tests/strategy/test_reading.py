"""The reader of AIGER: what producers write is read, and anything else is a clear error."""

import gzip
import random

import pytest

import dqrat
from tests.oracles.strategy import Circuit
from tests.support import Trickle, check_raw, formula, stream

AND = formula("a 1 2; e 3; 1 -3; 2 -3; -1 -2 3")
CIRCUIT = Circuit([1, 2], [(2, 4)], {3: 6})
TEXT, BINARY = CIRCUIT.text(), CIRCUIT.binary()
SYMBOLS = "i0 1\ni1 2\no0 3\n"


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        BINARY,
        gzip.compress(BINARY),
        TEXT.replace("\n", "\r\n"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-8-sig"),
        TEXT.rstrip(),
        "c by a solver\n" + TEXT + "c\nany bytes \x7f\n",
        TEXT.replace(" 0 1 1", " 0 1 1 0 0 0 0"),
        "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n",  # the literals name the variables
        "aag 9 2 0 1 2\n18\n4\n8\n8 6 1\n6 4 18\n" + SYMBOLS,  # gates in any order, and gaps
        "aag 3 2 0 2 1\n2\n4\n6\n1\n6 2 4\n" + SYMBOLS + "o1 result\n",
        f"aag {10**15} 2 0 1 1\n2\n4\n{10**15}\n{10**15} 2 4\n" + SYMBOLS,
    ],
)
@pytest.mark.parametrize("size", [1, 1000])
def test_what_is_read(content, size):
    result = dqrat.check(stream(AND), Trickle(content, size))
    assert (result.status, result.answer, result.calculus) == (
        "verified",
        "true",
        "Skolem functions",
    )


@pytest.mark.parametrize(
    "content, line, cause",
    [
        ("aag 3 2 0 1\n", 1, "a wrong header"),
        ("aag 3 1 1 1 1\n2\n4 6\n6\n6 2 4\n", 1, "latches"),
        (TEXT.replace(" 0 1 1", " 0 1 1 0 1"), 1, "properties or constraints"),
        ("aag 4000000002 2 0 1 4000000000\n2\n4\n6\n", 1, "looks truncated"),
        ("aig 4000000000 4000000000 0 0 0\n", 1, "looks truncated"),
        ("aig 9 2 0 1 1\n6\n\2\2", 1, "M is I + L + A"),
        ("aag 4 2 0 1 2\n2\n4\n6\n6 8 4\n8 6 2\n" + SYMBOLS, 6, "cycle"),
        ("aag 3 2 0 1 1\n2\n4\n6\n6 7 4\n" + SYMBOLS, 5, "cycle"),
        ("aag 4 2 0 1 1\n2\n4\n6\n6 8 4\n" + SYMBOLS, 5, "8 is undefined"),
        ("aag 4 2 0 1 1\n2\n4\n8\n6 2 4\n" + SYMBOLS, 4, "8 is undefined"),
        (TEXT.replace("6 2 4", "6 2 8"), 5, "8 is too large"),
        (TEXT.replace("6 2 4", "4 2 2"), 5, "defined twice"),
        (TEXT.replace("6 2 4", "7 2 4"), 5, "even literal"),
        (TEXT.replace("6 2 4", "6 2 4 2"), 5, "expected a gate"),
        (TEXT.replace("6 2 4", "6 2 -4"), 5, "expected a gate"),
        (TEXT.replace("6 2 4", "6 2 4\n6 2 4"), 6, "more gates than the header says"),
        (TEXT.replace("i1 2", "i2 2"), 7, "no such input"),
        (TEXT.replace("i1 2", "i0 2"), 7, "a second symbol"),
        (TEXT.replace("i1 2", "i1 1"), 7, "both the variable 1"),
        (TEXT.replace("i1 2", "i1 x2"), 7, "not by a variable's number"),
        (TEXT.replace("i1 2", "i1 9"), 7, "the formula lacks"),
        (TEXT.replace("i1 2", "i1 3"), 7, "input 1 is the existential 3"),
        (TEXT.replace("o0 3\n", ""), 4, "has no symbol"),
        ("aag 3 2 0 2 1\n2\n4\n6\n0\n6 2 4\n" + SYMBOLS + "o1 result\n", 9, "'result' is 0"),
        ("aag 3 2 0 2 1\n2\n4\n6\n2\n6 2 4\n" + SYMBOLS + "o1 result\n", 10, "not constant"),
        (b"aig 3 2 0 1 1\n6\n\0\2", None, "not below it"),
        (b"aig 3 2 0 1 1\n6\n\2\7", None, "not below it"),
        (b"aig 3 2 0 1 1\n6\n\2\x80", None, "looks truncated"),
        (b"aig 3 2 0 1 1\n6\n" + b"\xff" * 9, None, "too long"),
    ],
)
def test_what_is_refused(content, line, cause):
    with pytest.raises(dqrat.InputError) as caught:
        check_raw(AND, content)
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value


@pytest.mark.parametrize("content", [TEXT.encode(), BINARY])
def test_a_cut_file_is_an_error(content):
    for end in range(5, len(content) - 1):
        if content[:end].rstrip().endswith(b"6 2 4"):
            continue  # without any symbol, the literals name the same variables
        with pytest.raises(dqrat.InputError):
            check_raw(AND, content[:end])


def test_a_deep_circuit_needs_no_recursion():
    circuit = Circuit([1, 2], [], {})
    last = 1
    for i in range(50_000):
        last = circuit.add(last, 2 + 2 * (i % 2))
    circuit.outputs[3] = last
    assert check_raw(AND, circuit.text(random.Random(1))).answer == "true"


def test_damaged_files_never_verify_a_false_formula():
    blind, rng, errors = formula("a 1 2; d 3 1; 1 -3; 2 -3; -1 -2 3"), random.Random(5), 0
    for _ in range(1500):
        data = bytearray(rng.choice([TEXT.encode(), BINARY]))
        for _ in range(rng.randint(1, 3)):
            i = rng.randrange(4, len(data))
            data[i : i + rng.randint(0, 2)] = rng.choices(
                b"0123467 \nioc\0\2\xff", k=rng.randint(0, 2)
            )
        try:
            assert check_raw(blind, bytes(data)).answer != "true"
        except dqrat.InputError as error:
            assert str(error).isprintable()
            errors += 1
    assert 500 < errors < 1450
