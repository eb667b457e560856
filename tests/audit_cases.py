"""Formulas and proofs, each with the auditor's exit code and the end of its first line."""

import bz2
import gzip
import lzma

from tests.support import lines

FALSE, TRUE, OPEN = "the formula is false", "the formula is true", "the proof ends before its goal"
# 3 depends on 1, 4 on both universals, and 5 on none.
BASE = "a 1 2; d 3 1; e 4; 3 2; -3 1; 1 -1; 4 5; -4 -5; -4 5; 1 4; -5"
AXIOMS = "1 3 2 0; 2 -3 1 0; 3 1 -1 0; 4 4 5 0; 5 -4 -5 0; 6 -4 5 0; 7 1 4 0; 8 -5 0"
EMPTY, REFUTATION = "p cnf 0 1\n0\n", "p iqr\n1 0 0\n"


def steps(text, cause=OPEN, code=1):
    """Steps after the axioms. The check must get as far as the last of them."""
    proof = "p iqr\n" + lines(f"{AXIOMS}; {text}")
    end = cause if code == 0 else f"proof:{len(proof.splitlines())}: {cause}"
    return "p cnf 5 8\n" + lines(BASE), proof, code, end


def formula(text, line=None, cause=""):
    """A formula that has the clauses (1, 2), (-1) and (-2), or a fault in this line."""
    proof = "p iqr\n" + lines("1 1 2 0; 2 -1 0; 3 -2 0; r 4 0 2 3 1")
    return (text, proof, 2, f"formula:{line}: {cause}") if line else (text, proof, 0, FALSE)


NO_STEP, ZERO, STRAY = "not a step of IndExtQURes", "a misplaced 0", "a stray character, or -0"
FOREIGN = "the clause has a literal that its premises do not give"
NOT_UNIT, NOT_FALSE = "a premise before the last is not unit", "the chain does not end in a false"
RULES = [
    steps("9 2 3 3 0"),
    steps("9 3 0", "Ax: the clause is no axiom"),
    steps("9 3 2 1 0", "Ax: the clause is no axiom"),
    steps("9 3 0 1; 10 3 2 0 1"),
    steps("9 2 0 1", "Red: 3 is not universal"),
    steps("9 -3 0 2", "Red: a literal needs 1"),
    steps("9 4 0 7", "Red: a literal needs 1"),
    steps("9 1 0 3", "Red: both -1 and 1 are there"),
    steps("9 3 2 5 0 1", FOREIGN),
    steps("9 1 2 0 1 2; 10 1 0 2 1; 11 -3 1 0 3 2; 12 1 -1 0 3 3"),
    steps("9 0 1 2", FALSE, 0),
    steps("9 0 3 3", "Red: both"),
    steps("9 5 -5 0 4 5", "Res: exactly one variable must clash"),
    steps("9 3 2 4 5 0 1 4", "Res: exactly one variable must clash"),
    steps("9 0 4 6", "Red: 5 is not universal"),
    steps("9 5 4 0 4 6", FOREIGN),
    steps("9 0 1 2 3", "Res: more than two premises"),
    steps("x 9 6 3 -5 1; 12 6 3 -1 0 9; 13 6 -5 0 10; 14 -6 -3 5 -1 0 11"),
    steps("x 9 6 2 5 -1; 12 6 5 0 10; 13 6 0 9", "Red: a literal needs 2"),
    steps("x 9 6 5 2; 12 -6 -5 0 11", "Red: a literal needs 2"),
    steps("x 9 6 2 2 2 2; 12 -6 0 11"),
    steps("x 9 6 3 3 1 -1", "IndExt: the condition contradicts itself"),
    steps("x 9 6 3 3 5", "expected declared universals"),
    steps("x 9 5 3 3", "5 is no new variable"),
    steps("x 9 -6 3 3", "-6 is no new variable"),
    steps("x 9 6 6 3", "6 is not declared"),
    steps("x 9 6 3 -7", "7 is not declared"),
    steps("x 9 6 3 3; 11 3 2 0", "ids must be positive and increase"),
    steps("x 9 6 3", NO_STEP, 2),
    steps("a 6 7; e 8 6; e 9; x 9 10 8 7 7; 12 10 8 0 9"),
    steps("a 6; e 7 6; r 9 6 7 -5 0 8; 10 7 -5 0 9", "Red: a literal needs 6"),
    steps("e 6 1 2; r 9 1 2 3 4 5 6 -6 0"),
    steps("a 3", "3 is no new variable"),
    steps("e 1", "1 is no new variable"),
    steps("e 6 3", "expected declared universals"),
    steps("e 6 -1", "expected declared universals"),
    steps("e", "the variable is missing", 2),
    steps("r 9 0 8 4 6", FALSE, 0),
    steps("r 9 1 2 0 1 2; r 10 4 -4 0; r 11 4 -4 0 1 1; r 12 1 2 3 4 5 -5 0; r 13 -5 0 8"),
    steps("r 9 0 4 8 6", NOT_UNIT),
    steps("r 9 -5 0 8 8", NOT_UNIT),
    steps("r 9 0 8 8 4 6", "a premise is already true"),
    steps("r 9 0 8 4", NOT_FALSE),
    steps("r 9 5 0", NOT_FALSE),
    steps("r 9 -5 6 0 8", "a variable is not declared"),
    steps("r 9 6 -6 0", "a variable is not declared"),
    steps("r 9 4 -4 0 9", "clause 9 is not live"),
    steps("r 9 0 8 4 -6", "clause -6 is not live"),
    steps("d 1 2; d; 9 3 0 1", "clause 1 is not live"),
    steps("d 1 1", "clause 1 is not live"),
    steps("8 -5 0", "ids must be positive and increase"),
    steps("-9 -5 0", "ids must be positive and increase"),
    steps("0", NO_STEP, 2),
    steps("q 9 6 3", NO_STEP, 2),
    steps("q 9 6 3 3", NO_STEP, 2),
    steps("9 -5", ZERO, 2),
    steps("d 1 0 d 2", "no number: 'd'", 2),
    steps("9 -5 0 0 10 -5 0", ZERO, 2),
    steps("9 -5 -0", STRAY, 2),
    (EMPTY, "p iqr\n1 0 0 5\n", 2, f"proof:2: {ZERO}"),
    (EMPTY, "p iqr\n1 0\n", 2, f"proof:2: {ZERO}"),
    (EMPTY, "p iqr\n\nc nothing\n", 1, f"proof:1: {OPEN}"),
    (EMPTY, "", 2, "proof:1: no header 'p iqr'"),
    (EMPTY, "p iqr false\n1 0 0\n", 2, "proof:1: no header 'p iqr'"),
    (EMPTY, REFUTATION + "not judged\n", 0, FALSE),
    (EMPTY, gzip.compress(REFUTATION.encode("utf-16")), 0, FALSE),
]

TEXT = b"p cnf 2 3\n1 2 0\n-1 0\n-2 0\n"
PACKERS = bz2.compress, lzma.compress, gzip.compress
FILES = [
    *(formula(pack(TEXT[:13]) + pack(TEXT[13:])) for pack in PACKERS),
    *(formula(pack(TEXT) + b"a damaged second stream", 4) for pack in PACKERS),
    *(formula(pack(TEXT)[:-2], 4, "the compressed data is cut short") for pack in PACKERS),
    *(formula(("\ufeff" + TEXT.decode()).encode(e)) for e in ("utf-8", "utf-16-le", "utf-16-be")),
    formula("p cnf 2 3\nc \ud800\n1 2 0 -1 0 -2 0".encode("utf-16", "surrogatepass")),
    formula(
        b"c \xff\0\x85\rok 1\rc\nc\xe2\np cnf +9 0 c\r\n\ta 0\r\n+1 c 5\n02 1 0 -1 0 comment\n-2 0"
    ),
    *(formula((pack(TEXT[:13]) + bytes(8)) + pack(TEXT[13:]) + bytes(70_000)) for pack in PACKERS),
    formula(gzip.compress(b"c " + bytes(70_000) + b"\n" + TEXT, compresslevel=0)),
    *(formula(TEXT + b"c a\r" + rest, 5, "a bare carriage") for rest in (b"3 0", b" e 3", b"%")),
    formula(b"p cnf 1 2 c old Mac\r1 0\r-1 0\r", 1, "a bare carriage return"),
    formula(TEXT + b"%\n0\n\n"),
    formula(TEXT + b"%\n3 0\n", 6, "more than 0 follows the line %"),
    formula(TEXT + b"3\n", 5, "the last 0 is missing"),
    formula("p cnf 0 0\na\n", 2, "the last 0 is missing"),
    formula(TEXT + b"3 c4 0\n", 5, "no number: 'c4'"),
    formula(TEXT + b"p cnf 1 1\n", 5, "no number: 'p'"),
    *(
        formula(TEXT + f"{word} 0\n".encode(), 5, STRAY)
        for word in ("1_0", "\u0661", "-0", "-00", "1\x1c2", "1\xa02", "1\rc", "1\0")
    ),
    formula("1 2 0\n", 1, "no header 'p cnf'"),
    formula("p cnf 2 3 1 2 0\n", 1, "no header 'p cnf'"),
    *(
        formula(f"p cnf 2 1\n{text}\n", 2, cause)
        for text, cause in [
            ("1 0 a 2 0", "a prefix line is out of place"),
            ("1 a 2 0", "a prefix line is out of place"),
            ("e a 2 0", "a prefix line is out of place"),
            ("a 1 0 e 1 0", "1 is no new variable"),
            ("e -1 0", "-1 is no new variable"),
            ("e 1 0 d 2 1 0", "expected declared universals"),
            ("d 0", "the variable is missing"),
        ]
    ),
]


def truth(text, cause=TRUE, matrix="1 -3; -1 3; 4 -4"):
    """A proof of truth, where 3 depends on 1, and 4 is free."""
    proof = "p iqr true\n" + lines(text)
    end = cause if cause == TRUE else f"proof:{len(proof.splitlines())}: {cause}"
    return "p cnf 4 3\n" + lines(f"a 1 2; d 3 1; {matrix}"), proof, int(cause != TRUE), end


AWAITS = "is no existential that awaits its definition"
TRUTH = [
    truth("s 1 3 1"),
    truth("", matrix="4 -4"),
    truth("x 1 5 1 1; s 4 3 -5; r 6 1 -3 0 1 5; d 6; r 7 -1 3 0 3 4"),
    truth("s 1 3 -1", OPEN),
    truth("s 1 3 1", OPEN, matrix="1 -3 2"),
    truth("s 1 3 2", "3 may not read 2"),
    truth("s 1 4 1", "4 may not read 1"),
    truth("a 5; s 1 3 5", "3 may not read 5"),
    truth("e 5; s 1 3 5; s 3 4 3", "4 may not read 3"),
    truth("s 1 3 3", "3 is not declared"),
    truth("s 1 3 4", "4 is not declared"),
    truth("s 1 3 -1; s 3 3 1", f"3 {AWAITS}"),
    truth("s 1 2 1", f"2 {AWAITS}"),
    truth("s 1 -3 1", f"-3 {AWAITS}"),
    truth("s 1 5 1", f"5 {AWAITS}"),
    truth("s 1 3 -1; 2 3 1 0 1", "ids must be positive and increase"),
    truth("s 1 3 -1; 3 3 0 1", "Red: a literal needs 1"),
    truth("1 1 -3 0", "Ax: the clause is no axiom"),
    truth("x 1 3 2 2", "3 is no new variable"),
    truth("e 4 1", "4 is no new variable"),
    truth("a 3", "3 is no new variable"),
    truth("r 1 3 -3 0", "a variable is not declared"),
    steps("s 9 3 1", f"3 {AWAITS}"),
    steps("s 9 3", NO_STEP, 2),
    steps("s 9 3 1 1", NO_STEP, 2),
]

CASES = RULES + FILES + TRUTH
