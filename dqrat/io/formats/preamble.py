"""The lines that some solvers print before the first step of a text proof."""

import re
from collections.abc import Iterator

LONGEST_LINE = 4096
# A pattern must match the whole line, so that no step on the same line is skipped.
SOLVER_LINE = (
    rb"o[ \t]+proof[ \t]+[A-Za-z]+"  # the SAT Competition of 2013
    rb"|(s[ \t]+)?UNSAT(ISFIABLE)?"
    rb"|s[ \t]+cnf[ \t]+0([ \t]+\d+[ \t]+\d+)?"  # QDIMACS
    rb"|%RUP[A-Z]?\d*[ \t]+\d+[ \t]+\d+"  # PicoSAT
)


class Preamble:
    def __init__(self) -> None:
        self.has_solver_lines = False

    def skip(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """The stream with the solver's lines blanked. Anything else is left to the scanner."""
        rest = b""
        for chunk in chunks:
            text = rest + chunk
            start = self.end_in(text)
            blank, rest = b"\n" * text.count(b"\n", 0, start), text[start:]
            if rest.startswith(b"c"):
                rest = b"c"  # a comment of any length, which the next chunk continues
            elif rest and (rest[0] not in b"osU%" or b"\n" in rest or len(rest) > LONGEST_LINE):
                yield blank + rest
                yield from chunks
                return
            yield blank
        if not self.is_solver_line(rest):
            yield rest

    def end_in(self, text: bytes) -> int:
        """Where the white space, the whole comments and the solver's whole lines end."""
        filler, start = re.compile(rb"(?:\s+|c[^\n]*\n)*+"), 0
        while True:
            start = filler.match(text, start).end()  # type: ignore[union-attr]
            end = text.find(b"\n", start)
            if end < 0 or not self.is_solver_line(text[start:end]):
                return start
            start = end

    def is_solver_line(self, line: bytes) -> bool:
        if not (0 < len(line) <= LONGEST_LINE and line[0] in b"osU%"):
            return False
        found = re.fullmatch(SOLVER_LINE, line.rstrip()) is not None
        self.has_solver_lines |= found
        return found
