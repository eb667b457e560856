"""A table with named columns, as a person or a spreadsheet saves it: CSV or TSV."""

import csv
import io
from contextlib import closing
from typing import NamedTuple

from dqrat.errors import InputError, printable
from dqrat.io.streams.source import Readable, Source
from dqrat.runtime.monitor import Monitor

SEPARATORS = "\t,;|"
TITLE_LINES = 20  # that may stand above the header
WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")


class Table(NamedTuple):
    name: str
    columns: list[str]  # as they are written
    rows: list[tuple[int, list[str]]]  # each with its line, and with a cell for every column
    warnings: list[str]


def read_table(origin: Readable, required: tuple[str, ...]) -> Table:
    """The header is the first line that has the `required` columns, in any letter case."""
    monitor, data = Monitor(), bytearray()
    with closing(Source(origin)) as source:
        for chunk in source.chunks():
            monitor.check()
            data += chunk
    name = source.name
    text, warnings = decoded(name, bytes(data))
    lines = list(io.StringIO(text, newline=""))
    start, separator = find_header(name, lines, required)
    # Strictness shows a quote that is never closed, which would swallow the rows after it.
    reader = csv.reader(
        lines[start:], delimiter=separator, skipinitialspace=separator != "\t", strict=True
    )
    records, line = [], start + 1
    try:
        for record in monitor.each(reader):
            if any(cells := [cell.strip() for cell in record]):
                records.append((line, cells))
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise InputError(name, line, f"this row's quotes do not match: {error}") from None
    (header_line, header), *rows = records
    named = [i for i, column in enumerate(header) if column]
    columns = [header[i] for i in named]
    folded = [column.lower() for column in columns]
    if twice := next((c for i, c in enumerate(folded) if c in folded[:i]), None):
        raise InputError(name, header_line, f"two columns are called '{printable(twice)}'")
    for line, cells in rows:
        cells += [""] * (len(header) - len(cells))
        if any(cell and (i >= len(header) or not header[i]) for i, cell in enumerate(cells)):
            cause = f"a cell is under no column's name; quote a cell that has {separator!r} in it"
            raise InputError(name, line, cause)
    return Table(
        name, columns, [(line, [cells[i] for i in named]) for line, cells in rows], warnings
    )


def decoded(name: str, data: bytes) -> tuple[str, list[str]]:
    """A byte-order mark has been dealt with already. A code page cannot be told from the bytes."""
    if data.startswith(WORKBOOKS):
        raise InputError(name, None, "this is a workbook: save its sheet as CSV")
    if b"\0" in data:
        raise InputError(
            name, None, "this is no text in UTF-8, nor in UTF-16 with its byte-order mark"
        )
    try:
        return data.decode(), []
    except UnicodeDecodeError as error:
        place = f"{printable(name)}:{len(data[: error.start + 1].splitlines())}"
        warning = f"{place}: this is not UTF-8, so the file is read as Windows-1252"
        return data.decode("cp1252", "replace"), [warning]


def find_header(name: str, lines: list[str], required: tuple[str, ...]) -> tuple[int, str]:
    """The header's place among the lines, and the separator."""
    filled = [i for i, line in enumerate(lines) if line.strip(SEPARATORS + ' "\r\n')]
    for i in filled[:TITLE_LINES]:
        for separator in SEPARATORS:
            cells = {cell.strip().strip('"').strip().lower() for cell in lines[i].split(separator)}
            if cells.issuperset(required):
                return i, separator
    names = " and ".join(f"'{column}'" for column in required)
    raise InputError(
        name, filled[0] + 1 if filled else None, f"no header names the columns {names}"
    )
