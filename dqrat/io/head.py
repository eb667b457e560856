"""The start of a proof, read ahead so that its format can be told from its content."""

import re
from collections.abc import Iterator
from functools import cached_property

from dqrat.errors import InputError
from dqrat.io.diagnosis import BARE_RETURNS, is_formula
from dqrat.io.records.scanning import dqrat_scanner
from dqrat.io.streams.source import CHUNK, SILENCE, Source
from dqrat.runtime.monitor import Monitor

TEXT_ENOUGH = 1 << 22  # a proof is text if this many bytes parse as text
SILENCE_ENOUGH = 2 / SILENCE  # empty chunks in two seconds
LONGEST_STEP = 5 << 26


class Head:
    """A proof's first bytes, which `stream` later gives out again with the rest.

    `binary` overrides the guess of text or binary. `variables` is the formula's variable count.
    `advice` is for a user whose solver has written no proof at all.
    """

    def __init__(
        self,
        source: Source,
        monitor: Monitor,
        variables: int,
        binary: bool | None,
        advice: list[str],
    ) -> None:
        self.source, self.name, self.monitor, self.forced = source, source.name, monitor, binary
        self.advice = advice
        self.lookahead = TEXT_ENOUGH + 24 * variables  # Qute's trace repeats the prefix
        monitor.begin("proof", source.size)
        self.chunks = source.chunks()
        self.data = bytearray()
        self.failure: InputError | None = None
        self.read_more()

    @property
    def start(self) -> bytes:
        """The first few kilobytes, which stay at hand while the rest is read."""
        return self.source.head

    @cached_property
    def binary(self) -> bool:
        """Whether the proof is in the binary form of DQRAT."""
        return self.looks_binary() if self.forced is None else self.forced

    @cached_property
    def first_line(self) -> bytes:
        """The first line that is no comment. It is empty for a binary proof."""
        if self.binary:
            return b""
        first = next(self.lines(), b"")
        if re.fullmatch(rb"[cp][^\n\r]*\r[^\n\r]+\r[^\n]*", self.data):  # all one comment or header
            raise InputError(self.name, 1, BARE_RETURNS)
        if is_formula(first):
            raise InputError(self.name, None, "this is a formula, where the proof should be")
        return first

    def starts_with(self, signature: bytes) -> bool:
        while len(self.data) < len(signature) and signature.startswith(self.data):
            if not self.read_more(patient=False):
                break
        return self.data.startswith(signature)

    def read_more(self, patient: bool = True) -> bool:
        """Read on. Returns False at the end or, unless `patient`, when a pipe stays silent."""
        try:
            for silence, chunk in enumerate(self.chunks):
                self.monitor.pulse()
                if chunk:
                    self.data += chunk
                    return True
                if not patient and silence > SILENCE_ENOUGH and self.source.size is None:
                    break
        except InputError as error:
            self.failure = error  # raised later, since the steps before it may refute the formula
        return False

    def looks_binary(self) -> bool:
        """Every binary step holds a zero byte and text holds none, but a step can be long."""
        if not self.data or self.data[0] not in b"adueA":
            return False
        scanner, seen, is_text = dqrat_scanner(self.name), 0, True
        while self.data.find(0, seen) < 0:
            try:
                scanner.feed(bytes(self.data[seen:]))
                scanner.check()
            except InputError:
                is_text = False
            seen = len(self.data)
            whole_steps = is_text and re.search(rb"\s0\s[^\n]*\n?$", self.data[-200:]) is not None
            if seen > (TEXT_ENOUGH if is_text else LONGEST_STEP):
                return False
            if not self.read_more(patient=not whole_steps):
                return re.match(rb".[^ -~\s]", self.data) is not None  # a step that is cut off
        return True

    def lines(self) -> Iterator[bytes]:
        """The first lines, stripped, without comments. A binary proof has none."""
        if self.binary:
            return
        start = 0
        while start < len(self.data) or (start < self.lookahead and self.read_more(patient=False)):
            while (end := self.data.find(b"\n", start)) < 0:
                if len(self.data) > self.lookahead or not self.read_more(patient=False):
                    end = len(self.data)
                    break
            line, start = bytes(self.data[start:end].strip()), end + 1
            if line and not line.startswith(b"c"):
                yield line

    def stream(self) -> Iterator[bytes]:
        """The whole content, the head included. It can be read once."""
        head, self.data = self.data, bytearray()
        yield from (bytes(head[i : i + CHUNK]) for i in range(0, len(head), CHUNK))
        del head
        if self.failure is not None:
            raise self.failure
        yield from self.chunks
