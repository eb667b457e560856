"""Name the likely mistake behind a file that does not parse."""

import re
from collections.abc import Sequence

from dqrat.errors import InputError

FOR_THE_ENCODING = "if the solver was given the circuit's encoding, check against that file"
BARE_RETURNS = "lines end in a bare carriage return; convert them to LF"
ONLY_RETURNS = rb"\A[^\n\r]*\r[^\n\r]*\r[^\n]*\Z"
SYMPTOMS = {
    rb"\A(\x04\x22\x4d|\x02\x21\x4c)\x18": "this is lz4, which is not read; unpack it with lz4 -dc",
    rb"\APK\x03\x04": "this is a zip archive; unpack it first",
    rb"\A7z\xbc\xaf": "this is a 7z archive; unpack it first",
    rb"\ALZIP|\A\x1f\x9d": "this compression is not read; unpack it first",
    rb"(?s)\A.{257}ustar": "this is a tar archive; unpack it first",
    rb"\A\s{0,1000}\Z": "the file is empty",
    rb"(?ms)\A#.*^p cnf ": "in DQDIMACS, a comment starts with c",
    rb"(?ms)\Ac\s.*^output\(": "in QCIR, a comment starts with #",
    rb"(?m)^[ \t]*module\s+\S+\s*\(": "this is Verilog; have ABC or Yosys write it as AIGER",
    rb"\A([ -~]\0){4}|\A(\0[ -~]){4}": "this looks like UTF-16 without a byte-order mark",
    ONLY_RETURNS: BARE_RETURNS,
}
SOLVER_WORD = rb"s|v|(UN)?SAT(ISFIABLE)?|UNKNOWN|INDET|WARNING:|=+.*|\[[A-Z]+\]"


def diagnose(
    error: InputError, head: bytes, is_proof: bool, advice: Sequence[str] = ()
) -> InputError:
    """The error, with a word on what the file seems to be. `head` is the file's start."""
    if error.line is None and error.found is None:  # a failure to read or unpack, not to parse
        return error
    guess = next((guess for pattern, guess in SYMPTOMS.items() if re.search(pattern, head)), None)
    guess = guess or misplaced(error.found or b"", head, is_proof, advice)
    if guess is None:
        return error
    return InputError(error.file, error.line, f"{error.cause} ({guess})", error.found)


def misplaced(word: bytes, head: bytes, is_proof: bool, advice: Sequence[str]) -> str | None:
    if re.fullmatch(SOLVER_WORD, word):
        return solver_log(advice) if is_proof else "this looks like a solver's log"
    if not is_proof and re.match(rb"a[ai]g \d", head):
        return "this is an AIGER circuit, where the formula should be"
    if not is_proof and re.search(rb"(?m)^p\s+(iqr|b?qrp)|\A[ad].*\0", head):
        return "this is a proof, where the formula should be"
    if is_proof and b"\0" in word:
        return "a zero byte belongs to a binary proof; is a solver's log mixed in?"
    if b"\x1b[" in word:
        return "that is a terminal's colour code; save the file without colours"
    if re.search(rb"\xc2\xa0|\xe2\x88\x92|\xe2\x80[\x80-\x95]", word):
        return "that has a typographic space or dash; use those of ASCII"
    return None


def solver_log(advice: Sequence[str]) -> str:
    return "; ".join(["this looks like a solver's log", "ask it for a proof", *advice])


def is_formula(head: bytes) -> bool:
    return re.search(rb"(?m)^[ \t]*(p\s+cnf\s|#QCIR|(exists|forall|output)\()", head) is not None
