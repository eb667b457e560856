"""The results of a batch: a file that gains a row for each job, and survives a kill."""

import contextlib
import csv
import fcntl
import io
import json
import os
import re
import stat
from collections.abc import Iterable, Iterator
from typing import Any, Self

from dqrat.errors import Error, InputError, UsageError, printable
from dqrat.io.streams.output import Output

Row = dict[str, Any]

TEXTS = ("status", "answer", "message", "calculus", "version")
DATA = ("line", "seconds", "peak_bytes", "audited", "warnings", "steps", "evidence")  # JSON in CSV
KEPT = (*TEXTS, *DATA, "key")  # the fields that are read back; digests are computed anew
FIELDS = (*TEXTS, *DATA, "digests", "key")
# Cells that a spreadsheet would evaluate as formulas. A leading apostrophe makes them text.
COMPUTED = re.compile(r"'*(\s*[-+=@＝＋－＠]|[\t\r\n])")


class ResultsFile:
    """Use it in `with`. `earlier` holds the complete rows that the file had when it was opened."""

    def __init__(self, path: str, columns: list[str]) -> None:
        suffix = os.path.splitext(path)[1].lower()
        if suffix not in (".jsonl", ".csv"):
            raise UsageError("the name of the results must end in .jsonl or .csv")
        self.path, self.columns, self.is_csv = path, columns, suffix == ".csv"
        self.files = contextlib.ExitStack()

    def __enter__(self) -> Self:
        with self.files:
            self.open()
            with self.writing():
                self.file.seek(0)
                self.content: bytes | None = self.file.readall()
            self.earlier = list(self.parse(self.content.decode(errors="replace")))
            self.files = self.files.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self.files.close()

    def open(self) -> None:
        with self.writing():
            if os.path.exists(self.path) and not stat.S_ISREG(os.stat(self.path).st_mode):
                raise UsageError("the results need a regular file, so that a batch can resume")
            self.file = self.files.enter_context(io.FileIO(self.path, "a+"))
        try:
            fcntl.flock(self.file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Error(f"another batch is writing {printable(self.path)}") from None
        except OSError:
            pass  # some network file systems have no locks

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise Error(f"cannot write {printable(self.path)}: {error.strerror}") from None

    def replace(self, rows: Iterable[Row]) -> None:
        """Replace the file's content with these rows, atomically."""
        header = csv_line(self.columns) if self.is_csv else b""
        content = header + b"".join(map(self.spell, rows))
        if content != self.content:
            with Output(self.path) as output:
                output.write(content)
            self.open()
        self.content = content

    def add(self, row: Row) -> None:
        data, self.content = self.spell(row), None
        with self.writing():
            while data:
                data = data[self.file.write(data) :]

    def spell(self, row: Row) -> bytes:
        if not self.is_csv:
            return json.dumps({name: row[name] for name in self.columns}).encode() + b"\n"
        data = {n: json.dumps(row[n]) for n in (*DATA, "digests") if row[n] is not None}
        cells = (data.get(name, row[name]) for name in self.columns)
        return csv_line(cell or "" for cell in cells)

    def parse(self, text: str) -> Iterator[Row]:
        """The file's rows. A last row that a kill cut short is dropped, so its job runs again."""
        line = 1
        try:
            if self.is_csv:
                csv.field_size_limit(max(csv.field_size_limit(), len(text)))
                reader = csv.reader(io.StringIO(text, newline=""))
                header = next(reader, [])
                if header and (header[-1] != "key" or not set(KEPT) <= set(header)):
                    raise ValueError
                records = [(reader.line_num, cells) for cells in reader]
                if records and not re.search(r",[0-9a-f]{32}\r?\n\Z", text[-40:]):
                    records.pop()
                for line, cells in records:  # noqa: B007
                    yield row_of(dict(zip(header, cells, strict=True)))
            else:
                *whole, rest = text.split("\n")
                for line, record in enumerate(whole, 1):  # noqa: B007
                    row = json.loads(record)
                    yield {name: row[name] for name in ("formula", "proof", *KEPT)}
                if not '{"formula": '.startswith(rest[:12]):
                    raise ValueError
        except (ValueError, KeyError, TypeError, csv.Error):
            cause = "this is no row of a batch's results: name another file, or remove this one"
            raise InputError(self.path, line, cause) from None


def pair_key(row: Row) -> tuple[bytes, ...]:
    """Compares rows by formula and proof. Names that are not UTF-8 are escaped, as CSV has them."""
    return tuple(str(row[name]).encode(errors="backslashreplace") for name in ("formula", "proof"))


def csv_line(cells: Iterable[str]) -> bytes:
    line = io.StringIO()
    csv.writer(line).writerow("'" + cell if COMPUTED.match(cell) else cell for cell in cells)
    return line.getvalue().encode(errors="backslashreplace")


def row_of(cells: dict[str, str]) -> Row:
    texts = {n: c[1:] if c.startswith("'") and COMPUTED.match(c) else c for n, c in cells.items()}
    row: Row = {name: texts[name] for name in ("formula", "proof", "key")}
    row |= {name: texts[name] or None for name in TEXTS}
    return row | {name: json.loads(texts[name] or "null") for name in DATA}
