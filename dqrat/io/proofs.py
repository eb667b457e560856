"""Tell a proof's format from its content, and scan it."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from itertools import islice

from dqrat.errors import InputError, TimeLimitError
from dqrat.io.batch import Batch
from dqrat.io.binary import BinaryScanner
from dqrat.io.diagnosis import BARE_RETURNS, diagnose, is_formula, solver_log
from dqrat.io.foreign import is_binary_lrat, is_frat, is_lrat
from dqrat.io.preamble import Preamble
from dqrat.io.records import batches
from dqrat.io.source import CHUNK, PATIENCE, Source
from dqrat.io.text import TextScanner
from dqrat.kernel.prefix import Prefix
from dqrat.monitor import Monitor

TEXT_ENOUGH = 1 << 22  # so many bytes that read as text are no binary step
SILENCE_ENOUGH = 2 / PATIENCE  # empty chunks in two seconds
LONGEST_STEP = 5 << 26
GLANCE = 16  # chunks that are read beyond the end of a check, to see whether the proof goes on


class Proof:
    """A proof whose `format` is known: dqrat, iqr, qrp or qute. `binary` forces text or binary.

    `clauses` and `suits_depqbf` describe the formula, for the messages.
    """

    def __init__(
        self,
        source: Source,
        monitor: Monitor,
        prefix: Prefix,
        clauses: int,
        suits_depqbf: bool,
        binary: bool | None = None,
    ) -> None:
        self.prefix, self.clauses, self.suits_depqbf = prefix, clauses, suits_depqbf
        self.lookahead = TEXT_ENOUGH + 24 * len(prefix)  # Qute's trace repeats the prefix
        self.source, self.name, self.monitor = source, source.name, monitor
        monitor.stage("proof", source.size)
        self.chunks = source.chunks()
        self.head = bytearray()
        self.failure: InputError | None = None
        self.read_more()
        self.binary = self.looks_binary() if binary is None else binary
        self.format = "dqrat" if self.binary else self.text_format()
        self.may_be_lrat = not self.binary and is_lrat(self.lines(), clauses)
        self.reading: Iterator[Batch] = iter(())
        self.started = self.ended = False
        self.substantial = 0  # the records so far, less deletions and empty clauses at their end
        if self.head.startswith(b"p bqrp"):
            self.format, self.binary = "qrp", True

    def read_more(self, patient: bool = True) -> bool:
        """Extend the head. Returns False at the end, or if an impatient wait ends in silence."""
        try:
            for silence, chunk in enumerate(self.chunks):
                self.monitor.pulse()
                if chunk:
                    self.head += chunk
                    return True
                if not patient and silence > SILENCE_ENOUGH and self.source.size is None:
                    break
        except InputError as error:
            self.failure = error  # the steps before it may be enough
        return False

    def looks_binary(self) -> bool:
        """Every binary step holds a zero byte and text holds none, but a step can be long."""
        if not self.head or self.head[0] not in b"adueA":
            return False
        scanner, seen, is_text = self.text_scanner(), 0, True
        while self.head.find(0, seen) < 0:
            try:
                scanner.feed(bytes(self.head[seen:]))
                scanner.check()
            except InputError:
                is_text = False
            seen = len(self.head)
            whole_steps = is_text and re.search(rb"\s0\s[^\n]*\n?$", self.head[-200:]) is not None
            if seen > (TEXT_ENOUGH if is_text else LONGEST_STEP):
                return False
            if not self.read_more(patient=not whole_steps):
                return re.match(rb".[^ -~\s]", self.head) is not None  # a step that is cut off
        return True

    def lines(self) -> Iterator[bytes]:
        """The first lines, without comments, stripped. They stay in the head."""
        start = 0
        while start < len(self.head) or (start < self.lookahead and self.read_more(patient=False)):
            while (end := self.head.find(b"\n", start)) < 0:
                if len(self.head) > self.lookahead or not self.read_more(patient=False):
                    end = len(self.head)
                    break
            line, start = bytes(self.head[start:end].strip()), end + 1
            if line and not line.startswith(b"c"):
                yield line

    def text_format(self) -> str:
        lines = self.lines()
        first = next(lines, b"")
        if re.fullmatch(rb"[cp][^\n\r]*\r[^\n\r]+\r[^\n]*", self.head):  # all one comment or header
            raise InputError(self.name, 1, BARE_RETURNS)
        if is_formula(first):
            raise InputError(self.name, None, "this is a formula, where the proof should be")
        if header := re.match(rb"p\s+(iqr|qrp)", first):
            return header[1].decode()
        # Qute writes no header. After the prefix, its first step has an id, a column and two 0s.
        opening = re.match(rb"[ae]\s+(\d{1,10})\s", first + b" ")
        if opening is None or not (int(opening[1]) == 0 or self.prefix.quantifier(int(opening[1]))):
            return "dqrat"
        while re.fullmatch(rb"[ae][\s\d]+", first):
            first = next(lines, b"")
        is_qute = re.fullmatch(rb"\d+\s+[01]\s+(-?[1-9]\d*\s+)*0\s+0", first)
        return "qute" if is_qute else "dqrat"

    def text_scanner(self, format: str = "dqrat") -> TextScanner:
        if format == "iqr":
            return TextScanner(self.name, "line", b"aex", b"p", False)
        if format != "dqrat":
            return TextScanner(self.name, "step", b"ae", b"pr", False)
        return TextScanner(self.name, "step", b"adeu", b"", True)

    def stream(self) -> Iterator[bytes]:
        head, self.head = self.head, bytearray()
        yield from (bytes(head[i : i + CHUNK]) for i in range(0, len(head), CHUNK))
        del head
        if self.failure is not None:
            raise self.failure
        yield from self.chunks

    def batches(self) -> Iterator[Batch]:
        """The records. They can be read once."""
        self.reading = self.scan()
        return self.reading

    def scan(self) -> Iterator[Batch]:
        is_trace, preamble, records = self.format == "qrp", Preamble(), 0
        scanner = (
            BinaryScanner(self.name, is_trace) if self.binary else self.text_scanner(self.format)
        )
        chunks = self.stream()
        if self.format == "dqrat" and not self.binary:
            chunks = preamble.skip(chunks)
        try:
            for batch in batches(scanner, chunks):
                if substantial := batch.substantial():
                    self.substantial = records + substantial
                records, self.started = records + len(batch), True
                self.monitor.pulse(self.source.position)
                yield batch
        except InputError as error:
            self.ended = True
            self.refuse_foreign()
            raise diagnose(error, self.source.head, True, self.suits_depqbf) from None
        self.ended = True
        if preamble.has_solver_lines and records == 0:
            raise InputError(self.name, None, f"there is no step: {solver_log(self.suits_depqbf)}")

    def goes_on(self, position: int) -> bool | None:
        """Whether more than deletions and empty clauses follow so many records.

        None if that is not known without a wait or much reading.
        """
        further = int(not self.started) if self.source.may_wait() else GLANCE
        with contextlib.suppress(InputError, TimeLimitError):  # the verdict stands
            for _ in islice(self.reading, further if self.substantial <= position else 0):
                if self.substantial > position:
                    break
        return self.substantial > position or (False if self.ended else None)

    def refuse_foreign(self) -> None:
        """After a failure: raise if the cause is that the proof has a format that is not read."""
        head = self.source.head
        if self.format != "dqrat":
            return
        if is_frat(head):
            format = "FRAT, with clause ids"
        elif is_binary_lrat(head, self.clauses) if self.binary else self.may_be_lrat:
            format = "LRAT, with ids and hints"
        else:
            return
        cause = f"this looks like {format}; ask the solver for DRAT instead"
        raise InputError(self.name, None, cause) from None

    def close(self) -> None:
        self.reading = iter(())  # it refers to this proof, and the cycle would hold on to memory
        self.source.close()

    def place(self, line: int) -> str:
        return f"step {line}" if self.binary else f"line {line}"
