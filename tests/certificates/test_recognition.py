"""A certificate's format is told by its content, however the bytes arrive."""

import gzip
import io

import pytest

import dqrat
from dqrat.certificates.checking import Request, with_certificate
from dqrat.certificates.formats import FORMATS
from dqrat.runtime.monitor import Monitor
from tests.support import Trickle, binary, formula, lines, stream

FORMULA = formula("e 2; a 1; 1 2; 1 -2")
QRP = lines("e 2; a 1; 1 1 2 0; 2 1 -2 0; 3 0 1 2") + "r UNSAT\n"
BINARY_QRP = b"p bqrp 2 2\0\0e\2\0\0a\1\0\1\2\4\0\0\2\2\5\0\0\3\0\1\2\0\0r UNSAT\n"
IQR = lines("1 1 2 0; 2 1 -2 0; 3 1 0 1 2; 4 0 3")
SAMPLES = [
    ("BinaryQrp", BINARY_QRP),
    ("Iqr", "p iqr\n" + IQR),
    ("Iqr", "c p qrp 2 2\r\n\r\n p\tiqr\r\n" + IQR),
    ("Qrp", "p qrp 2 2\n" + QRP),
    ("Qrp", "c p iqr\np  qrp 2 2\n" + QRP),
    ("Qute", lines("e 2; a 1; 1 0 1 2 0; 2 0 1 -2 0; 3 0 0 1 2")),
    ("Aiger", "aag 0 0 0 1 0\n0\no0 1\n"),
    ("Aiger", "aig 1 1 0 1 0\n0\ni0 2\no0 1\n"),
    ("ValueLines", "s cnf 0 2 2\nV -1 0\n"),
    ("Ferat", lines("x 7 0 2 0; o 1 2; e 7; e -7") + "0\n"),
    ("Dqrat", "u 1 2 0\n"),
    ("Dqrat", "c p iqr\n1 0\n"),
    ("Dqrat", lines("e 2; u 1 2")),  # it starts as Qute's trace does
    ("Dqrat", lines("a 3; e 4 3; 1")),
    ("Dqrat", binary("1 0")),
    ("Dqrat", binary("e 3 1 0\nu 1 2 0")),
]


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("size", [1, 3, 1000])
@pytest.mark.parametrize("name, content", SAMPLES)
def test_each_format_is_recognised_and_checked(name, content, size, packed):
    data = stream(content).read()
    proof = Trickle(gzip.compress(data) if packed else data, size)

    def check(certificate):
        assert type(certificate).__name__ == name
        return certificate.check()

    assert with_certificate(Request(stream(FORMULA), proof), Monitor(), check).status == "verified"


def test_every_format_has_a_sample():
    """LRAT is for formulas without universals, so its samples are in test_lrat.py."""
    assert {name for name, _ in SAMPLES} | {"Lrat"} == {name for _, name in FORMATS}


@pytest.mark.parametrize("name, content", SAMPLES)
def test_what_each_format_offers(name, content):
    def call(function, *outputs, **options):
        return function(stream(FORMULA), stream(content), *outputs, **options)

    assert call(dqrat.convert, out := io.BytesIO()).status == "done"
    assert dqrat.check(stream(FORMULA), stream(out.getvalue())).calculus == "DQRAT+D^pure"
    if name == "Dqrat":
        assert call(dqrat.check, core=io.BytesIO())
    else:
        with pytest.raises(dqrat.Error, match="only a DQRAT proof can be trimmed"):
            call(dqrat.check, core=io.BytesIO())
    if name in ("Dqrat", "Iqr", "Ferat"):
        with pytest.raises(dqrat.InputError, match="no trace"):
            call(dqrat.extract, io.BytesIO())
    else:
        assert call(dqrat.extract, io.BytesIO(), validate=True).validated


def test_the_name_of_the_file_says_nothing(tmp_path):
    (tmp_path / "proof.qrp.gz").write_text("p iqr\n" + IQR)
    assert dqrat.check(stream(FORMULA), tmp_path / "proof.qrp.gz").calculus == "IndExtQURes"
