"""The flags that say how to check. Both `dqrat-check` and a row of a batch take them."""

from __future__ import annotations

import re
from functools import partial
from typing import TYPE_CHECKING

from dqrat.errors import Error
from dqrat.kernel import SCHEMES

if TYPE_CHECKING:
    import argparse

SMALLEST_MEMORY = 32 << 20  # Python and dqrat need most of this


def seconds(text: str) -> float:
    value = float(text)
    if not value > 0:
        raise ValueError
    return value


def size_in_bytes(size: int | str) -> int:
    """A number of bytes, or words such as `500M` and `1.5 GB`. The units are powers of 1024."""
    words = re.fullmatch(r"(\d{1,15}(?:\.\d{1,9})?) ?([kmgt])(?:i?b)?", str(size).lower())
    if words is not None:
        size = int(float(words[1]) * 1024 ** (1 + "kmgt".index(words[2])))
    if not (isinstance(size, int) and size >= SMALLEST_MEMORY):
        raise Error("the memory limit must be a size with its unit, such as 4G, and at least 32M")
    return min(size, 1 << 62)


def require_scheme(scheme: str) -> None:
    if scheme not in SCHEMES:
        raise Error(f"unknown scheme {scheme!r}: choose from {', '.join(SCHEMES)}")


def require_jobs(jobs: object) -> None:
    if not (isinstance(jobs, int) and 1 <= jobs <= 256):
        raise Error("the number of jobs must be from 1 to 256")


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """The flags of every command that reads a certificate."""
    parser.add_argument(
        "--format", metavar="NAME", help="read PROOF as dqrat, iqr, qrp, aiger, ..."
    )
    about = "DQRAT is a satisfaction proof, of truth"
    parser.add_argument("-S", "--satisfaction", action="store_true", help=about)
    about = "PROOF is for REDUCED, a preprocessor's output"
    parser.add_argument("--via", nargs=2, metavar=("LOG", "REDUCED"), help=about)
    add_scheme(parser, "rrs or pure (default); traces also trv or std")


def add_scheme(parser: argparse.ArgumentParser, about: str) -> None:
    parser.add_argument("--scheme", choices=SCHEMES, default="pure", metavar="S", help=about)


def add_auditor(parser: argparse.ArgumentParser) -> None:
    about = "audit with this program, such as dqrat-verified"
    parser.add_argument("--auditor", metavar="PROGRAM", help=about)


def add_strict(parser: argparse.ArgumentParser) -> None:
    about = "stop with an error at the first warning"
    parser.add_argument("-W", "--strict", action="store_true", help=about)


def add_memory(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--memory", metavar="SIZE", help="limit the memory, as in 4G")


def add_checking_flags(parser: argparse.ArgumentParser) -> None:
    """The flags of a check. Each one matches a keyword argument of `check`."""
    add, switch = parser.add_argument, partial(parser.add_argument, action="store_true")
    about = "accept only this answer: false or true"
    add("--expect", choices=("false", "true"), metavar="A", help=about)
    add_reading_flags(parser)
    switch("--audit", help="have the short auditor confirm the verdict")
    add_auditor(parser)
    switch("--keep-units", help="ignore deletions that unassign a top-level literal")
    switch("--backward", help="check only the steps that the refutation needs")
    add("-j", "--jobs", metavar="N", type=int, default=1, help="share the steps among N cores")
    switch("-p", "--ignore-deletions", help="keep the clauses that the proof deletes")
    switch("-U", "--ata-only", help="accept lemmas by ATA (RUP) only")
    for flag, form in (("-I", "text"), ("-i", "binary")):
        about = f"read the proof as {form}, whatever it looks like"
        add(flag, f"--read-as-{form}", action="store_const", const=form, dest="read_as", help=about)
    add_strict(parser)
    add_memory(parser)
