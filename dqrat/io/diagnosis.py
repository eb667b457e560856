"""Name the likely mistake behind a file that does not parse."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from dqrat.errors import InputError

DEPQBF = "DepQBF needs --trace --dep-man=simple --traditional-qcdcl --no-qbce-dynamic"
BARE_RETURNS = "lines end in a bare carriage return; convert them to LF"
SYMPTOMS = {
    rb"\[QDPLL\]": DEPQBF,
    rb"\A\s*\Z": "the file is empty",
    rb"(?m)^(#QCIR|(exists|forall|output)\()": "this is QCIR; convert it to QDIMACS first",
    rb"\Aa[ai]g \d": "this is AIGER",
    rb"\APK\x03\x04": "this is a zip archive; unpack it first",
    rb"(?s)\A.{257}ustar": "this is a tar archive; unpack it first",
    rb"\A([ -~]\0){4}|\A(\0[ -~]){4}": "this looks like UTF-16 without a byte-order mark",
    rb"\A[^\n]*\r[^\n]*\r[^\n]*\Z": BARE_RETURNS,
}
SOLVER_WORDS = r"found '(s|v|SAT|UNSAT|SATISFIABLE|UNSATISFIABLE|UNKNOWN|WARNING:|=+.*)'"


def diagnose(error: InputError, head: bytes, is_proof: bool) -> InputError:
    """The error, with a word on what the file seems to be. `head` is the file's start."""
    if error.line is None and "header" not in error.cause:
        return error
    hint = next((hint for pattern, hint in SYMPTOMS.items() if re.search(pattern, head)), None)
    if hint is None and re.search(SOLVER_WORDS, error.cause):
        hint = "this looks like a solver's log; ask it for a proof. " + DEPQBF
    elif hint is None and not is_proof and re.search(rb"(?m)^p\s+(iqr|b?qrp)|\A[ad].*\0", head):
        hint = "this is a proof, where the formula should be"
    elif hint is None and is_proof and "\\x00" in error.cause:
        hint = "a zero byte belongs to a binary proof; is a solver's log mixed in?"
    return error if hint is None else InputError(error.file, error.line, f"{error.cause} ({hint})")


def is_formula(head: bytes) -> bool:
    return re.search(rb"(?m)^\s*p\s+cnf\s", head) is not None


def is_lrat(lines: Iterator[bytes], clauses: int) -> bool:
    """Its lines also read as DRAT, two steps to a line, so this counts only after a failure."""
    number, last, seen = rb"-?[1-9]\d{0,17}", clauses, False
    for line in islice(lines, 10):
        shape = re.fullmatch(
            rb"(%s) (?:d|(?:%s )*0(?= -?[1-9])) ((?:%s )*)0" % ((number,) * 3), line
        )
        if shape is None:
            return False
        step, hints = int(shape[1]), [abs(int(hint)) for hint in shape[2].split()]
        if step < last or max(hints, default=0) > step:
            return False
        last, seen = step, True
    return seen
