"""A table reads the same however a spreadsheet saves it."""

import pytest

import dqrat
from dqrat.io.formats.table import read_table
from tests.support import stream

PLAIN = "formula,proof,solver\na b.cnf,a.drat,Zoë\nb.cnf,,\n"
ROWS = [["a b.cnf", "a.drat", "Zoë"], ["b.cnf", "", ""]]


def read(content):
    return read_table(stream(content), ("formula", "proof"))


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        *(PLAIN.replace(",", separator) for separator in ("\t", ";", "|", ", ", " , ")),
        *(PLAIN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", "\n,,\n", ",,\n")),
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        PLAIN.replace("formula,proof", '"Formula"," PROOF "'),
        PLAIN.replace("b.cnf,,", "b.cnf").rstrip(),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Results, 2026\n\n" + PLAIN,
        "".join(f",{line}\n" for line in PLAIN.splitlines()),
    ],
)
def test_what_spreadsheets_save(content):
    table = read(content)
    assert [name.lower() for name in table.columns] == ["formula", "proof", "solver"]
    assert [cells for _, cells in table.rows] == ROWS
    assert bool(table.warnings) == (content == PLAIN.encode("cp1252"))


def test_a_row_has_the_line_on_which_it_starts():
    assert read('formula,proof\n\n"a\nb","c,""d"""\ne,f\n').rows == [
        (3, ["a\nb", 'c,"d"']),
        (5, ["e", "f"]),
    ]


@pytest.mark.parametrize(
    "content, line, cause",
    [
        ("", None, "no header"),
        ("\nformula,certificate\na,b\n", 2, "no header"),
        ("formula,proof,Proof\n", 1, "two columns"),
        ("formula,proof\na,b,c\n", 2, "under no column"),
        ('formula,proof\na,b\n"c,d\ne,f\n', 3, "quotes"),
        (b"PK\3\4\0\0", None, "workbook"),
        (PLAIN.encode("utf-16-le"), None, "byte-order mark"),
    ],
)
def test_what_is_refused(content, line, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        read(content)
    assert caught.value.line == line
