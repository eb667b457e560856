"""usage: dqrat-audit FORMULA PROOF    (or: python audit.py FORMULA PROOF)

Audit an IndExtQURes proof of a DQBF. A file may be gzip, bzip2 or xz, and `-` is standard input.
Exit: 0 verified, 1 invalid or incomplete, 2 error, 3 out of memory.

The rules are Figure 2 of Chew and Peitl, "Strong (D)QBF Dependency Schemes via Pure Universal
Resolution Paths". This file shares no code with dqrat, so it is all that one has to trust.
"""

import bz2
import codecs
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterator
from itertools import chain, takewhile
from operator import neg
from typing import Any

Clause = frozenset[int]
COMMENT = re.compile(r"^[ \t]*c|(?<=[ \t])c(?![^ \t\r])|(?<=\b0[ \t])c")
PLAIN = re.compile(r"[-+0-9a-z% \t]*")  # int() and split() know more digits and separators
HIDDEN_LINE = re.compile(r"\r[ \t]*([-+0-9%]|[abd-z]\s)")  # data after a bare CR
MINUS_ZERO = re.compile(r"-0+\b")
UNPACKERS: dict[bytes, Any] = {
    b"\x1f\x8b": lambda: zlib.decompressobj(wbits=31),
    b"BZ": bz2.BZ2Decompressor,
    b"\xfd7": lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ),
}
place: dict[str, object] = {}  # the file and the line that were read last


class Invalid(Exception):
    """The proof breaks a rule. A file that breaks the syntax raises ValueError."""


def require(condition: object, cause: str, error: type[Exception] = Invalid) -> None:
    if not condition:
        raise error(cause)


def is_tautology(clause: Clause) -> bool:
    return not clause.isdisjoint(map(neg, clause))


class Prefix:
    """The declared variables. A set of universals is an int, with a bit for each of them."""

    def __init__(self) -> None:
        self.bit: dict[int, int] = {}  # of each universal
        self.needs: dict[int, int] = {}  # of each variable: D(x), or nothing for a universal
        self.shared: dict[tuple[int, int], int] = {}  # equal sets are stored once
        self.undefined: dict[int, int] = {}  # D(x) of the existentials that await an s line

    def declare(self, variable: int, needs: int) -> None:
        require(variable > 0 and variable not in self.needs, f"{variable} is no new variable")
        require(variable not in self.undefined, f"{variable} is no new variable")
        self.needs[variable] = self.shared.setdefault((needs.bit_length(), needs), needs)

    def declare_universals(self, variables: list[int]) -> None:
        for u in variables:
            self.declare(u, 0)
            self.bit[u] = len(self.bit)

    def declare_existential(self, numbers: list[int]) -> None:
        require(numbers, "the variable is missing", ValueError)
        self.declare(numbers[0], self.set_of(numbers[1:]))

    def set_of(self, universals: list[int]) -> int:
        require(self.bit.keys() >= set(universals), "expected declared universals")
        return sum(1 << self.bit[u] for u in set(universals))

    def dependencies(self, literal: int) -> int:
        variable = abs(literal)
        require(variable in self.needs, f"{variable} is not declared")
        return 1 << self.bit[variable] if variable in self.bit else self.needs[variable]


class Derivation:
    """The rules. A refutation has to derive the empty clause, a proof of truth the matrix."""

    def __init__(self, prefix: Prefix, matrix: set[Clause], truth: bool) -> None:
        self.prefix, self.axioms, self.goals, self.last_id = prefix, matrix, {Clause()}, 0
        self.clauses: dict[int, Clause] = {}
        if truth:
            self.axioms, self.goals = set(), {c for c in matrix if not is_tautology(c)}
            prefix.undefined = {x: prefix.needs.pop(x) for x in prefix.needs.keys() - prefix.bit}

    def step(self, words: list[str]) -> None:
        letter = words.pop(0) if words[0].isalpha() else ""
        numbers, zeros = list(map(int, words)), 2 if letter in ("", "r") else 1
        require(numbers[-1:] == [0] and numbers.count(0) == zeros, "a misplaced 0", ValueError)
        numbers.pop()
        if letter in ("", "r") and numbers[0] != 0:
            zero = numbers.index(0)
            clause = Clause(numbers[1:zero])
            rule = self.propagate if letter == "r" else self.infer
            rule(clause, [self.clauses[premise] for premise in numbers[zero + 1 :]])
            self.add(numbers[0], clause)
        elif letter == "x" and len(numbers) >= 4:
            self.add(numbers[0], *self.extend(*numbers[1:]))
        elif letter == "s" and len(numbers) == 3:
            self.add(numbers[0], *self.define(*numbers[1:]))
        elif letter == "d":
            for number in numbers:
                del self.clauses[number]
        elif letter == "a":
            self.prefix.declare_universals(numbers)
        elif letter == "e":
            self.prefix.declare_existential(numbers)
        else:
            raise ValueError("not a step of IndExtQURes")

    def add(self, first_id: int, *clauses: Clause) -> None:
        require(first_id > self.last_id, "ids must be positive and increase")
        self.clauses.update(enumerate(clauses, first_id))
        self.last_id = first_id + len(clauses) - 1
        self.goals.difference_update(clauses)

    def infer(self, clause: Clause, premises: list[Clause]) -> None:
        """Ax, Red, or Res and then Red, by the number of premises."""
        if not premises:
            require(clause in self.axioms, "Ax: the clause is no axiom")
        elif len(premises) == 1:
            self.reduce(premises[0], clause)
        else:
            require(len(premises) == 2, "Res: more than two premises")
            p, q = premises
            pivots = [k for k in p if -k in q]
            require(len(set(map(abs, pivots))) == 1, "Res: exactly one variable must clash")
            self.reduce((p - {pivots[0]}) | (q - {-pivots[0]}), clause)

    def reduce(self, premise: Clause, clause: Clause) -> None:
        require(clause <= premise, "the clause has a literal that its premises do not give")
        needed, bit = 0, self.prefix.bit
        for k in clause:
            needed |= self.prefix.needs[abs(k)]
        for k in premise - clause:
            if abs(k) not in bit:
                raise Invalid(f"Red: {k} is not universal")
            if -k in premise:
                raise Invalid(f"Red: both {k} and {-k} are there")
            if needed >> bit[abs(k)] & 1:
                raise Invalid(f"Red: a literal needs {abs(k)}")

    def extend(self, n: int, a: int, b: int, *alpha: int) -> list[Clause]:
        """IndExt: where all of alpha holds, n is NAND(a, b)."""
        unless = Clause(map(neg, alpha))
        require(not is_tautology(unless), "IndExt: the condition contradicts itself")
        needs = self.prefix.dependencies(a) | self.prefix.dependencies(b)
        self.prefix.declare(n, needs & ~self.prefix.set_of([abs(k) for k in alpha]))
        return [unless | {n, a}, unless | {n, b}, unless | {-n, -a, -b}]

    def define(self, x: int, literal: int) -> list[Clause]:
        """The formula's existential x is the literal."""
        require(x in self.prefix.undefined, f"{x} is no existential that awaits its definition")
        needs = self.prefix.undefined.pop(x)
        require(not self.prefix.dependencies(literal) & ~needs, f"{x} may not read {literal}")
        self.prefix.declare(x, needs)
        return [Clause({x, -literal}), Clause({-x, literal})]

    def propagate(self, clause: Clause, premises: list[Clause]) -> None:
        """A chain: with the clause false, each premise in turn is unit, and the last is false."""
        require(self.prefix.needs.keys() >= set(map(abs, clause)), "a variable is not declared")
        if is_tautology(clause):
            return
        false = set(clause)
        try:
            for premise in premises[:-1]:
                (unit,) = premise - false
                false.add(-unit)
        except ValueError:
            raise Invalid("a premise before the last is not unit") from None
        require(len(false) - len(clause) == len(premises[:-1]), "a premise is already true")
        require(premises and premises[-1] <= false, "the chain does not end in a false clause")


def read_chunks(name: str) -> Iterator[bytes]:
    """The file, unpacked. bz2.open() and lzma.open() would skip a damaged tail in silence."""
    with open(0 if name == "-" else name, "rb") as file:
        first = file.read(2)
        chunks = chain([first], iter(lambda: file.read(1 << 16), b""))
        if first not in UNPACKERS:
            yield from chunks
            return
        unpacker = UNPACKERS[first]()
        for chunk in chunks:
            chunk = chunk.lstrip(b"\0") if unpacker.eof else chunk  # zeros may pad a stream
            while chunk:
                unpacker = UNPACKERS[first]() if unpacker.eof else unpacker
                yield unpacker.decompress(chunk)
                chunk = unpacker.unused_data.lstrip(b"\0")
        require(unpacker.eof, "the compressed data is cut short", ValueError)


def read_words(name: str) -> Iterator[list[str]]:
    """The words of each line that has any. Only a line feed ends a line, or a comment."""
    place.update(file=name, line=1)
    chunks = filter(None, read_chunks(name))
    first, line, number = next(chunks, b""), "", 1
    encoding = "utf-16" if first[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    for text in chain(codecs.iterdecode(chain([first], chunks), encoding, "replace"), "\n"):
        head, *later = text.split("\n")
        line += head
        for following in later:
            if HIDDEN_LINE.search(line):
                place["line"] = number
                raise ValueError("a bare carriage return, with more of the file after it")
            if line := (COMMENT.split(line)[0] if "c" in line else line).rstrip(" \t\r"):
                place["line"] = number
                if not PLAIN.fullmatch(line) or MINUS_ZERO.search(line):
                    raise ValueError("a stray character, or -0")
                yield line.split()
            line, number = following, number + 1


def read_formula(lines: Iterator[list[str]]) -> tuple[Prefix, list[Clause]]:
    require(re.fullmatch(r"p cnf \+?\d+ \+?\d+", " ".join(next(lines, []))), "no header 'p cnf'")
    prefix, matrix, letter, numbers = Prefix(), list[Clause](), "", list[int]()
    for word in chain.from_iterable(takewhile(lambda words: words != ["%"], lines)):
        if word in ("a", "e", "d"):
            require(not (letter or numbers or matrix), "a prefix line is out of place")
            letter = word
        elif number := int(word):
            numbers.append(number)
        else:
            if letter == "a":
                prefix.declare_universals(numbers)
            elif letter == "e":
                for x in numbers:
                    prefix.declare(x, (1 << len(prefix.bit)) - 1)
            elif letter == "d":
                prefix.declare_existential(numbers)
            else:
                matrix.append(Clause(numbers))
            letter, numbers = "", []
    require(not (letter or numbers), "the last 0 is missing")
    require(all(words == ["0"] for words in lines), "more than 0 follows the line %")
    prefix.needs = {abs(k): 0 for c in matrix for k in c} | prefix.needs  # free variables need none
    return prefix, matrix


def report(output: bytes, code: int) -> int:
    """Print the output, and return the exit code. Success needs the output to be written."""
    try:
        while output:
            output = output[os.write(1, output) :]
    except OSError:
        return code or 2
    return code


def main() -> int:
    if sys.argv[1:] in (["-h"], ["--help"]):
        return report(f"{__doc__}".encode(), 0)
    code, count = 2, b""  # until the steps begin, every fault is one of reading
    try:
        require(len(sys.argv) == 3, "usage: dqrat-audit FORMULA PROOF")
        prefix, matrix = read_formula(read_words(sys.argv[1]))
        count = b"c clauses read: %d\n" % len(matrix)
        lines = read_words(sys.argv[2])
        header = " ".join(next(lines, []))
        require(header in ("p iqr", "p iqr true"), "no header 'p iqr'")
        code, truth = 1, header == "p iqr true"
        derivation = Derivation(prefix, set(matrix), truth)
        while derivation.goals:
            require(words := next(lines, []), "the proof ends before its goal")
            derivation.step(words)
        code, text = 0, "the formula is true" if truth else "the formula is false"
    except Invalid as error:
        text = str(error)
    except KeyError as error:
        text = f"clause {error} is not live"
    except (ValueError, OSError, zlib.error, lzma.LZMAError) as error:
        code, text = 2, str(error).replace("invalid literal for int() with base 10", "no number")
    except (MemoryError, KeyboardInterrupt) as error:
        code, text = (3, "out of memory") if type(error) is MemoryError else (130, "interrupted")
    text = f"{place['file']}:{place['line']}: {text}" if code and place else text
    verdict = b"NOT VERIFIED" if code else b"VERIFIED"
    return report(b"c %b\n%bs %b\n" % (text.encode("unicode_escape"), count, verdict), code)


if __name__ == "__main__":
    sys.exit(main())
