"""An input that both dqrat and an auditor read, perhaps more than once."""

import os
from contextlib import ExitStack, closing
from typing import IO

from dqrat.formula.circuit import QuantifiedCircuit
from dqrat.formula.loading import FormulaSource, open_formula
from dqrat.formula.tseitin import TseitinEncoding
from dqrat.io.formats.dqdimacs import copy_formula
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.io.streams.compression import method_of
from dqrat.io.streams.output import Output
from dqrat.io.streams.scratch import ScratchOutput, scratch_file
from dqrat.io.streams.source import Readable, Source
from dqrat.runtime.monitor import Monitor


class Rereadable:
    """An input that is read more than once. A pipe or a file object is first copied to a file.

    A batch job's file is copied too, so that the auditor reads the bytes that were hashed. A file
    is unpacked if `audit.py` does not know its compression, or with `always_unpack`.
    """

    def __init__(
        self,
        origin: Readable | Buffer,
        monitor: Monitor,
        stack: ExitStack,
        always_unpack: bool = False,
    ) -> None:
        self.copy: IO[bytes] | None = None
        if isinstance(origin, Buffer):
            self.name = "<stream>"
            with self.start_copy(stack) as output, Writer(output) as writer:
                copy_formula(origin, writer)
            return
        with closing(Source(origin)) as source:
            self.name = source.name
            known = [None] if always_unpack else [None, "gzip", "bzip2", "xz"]
            is_direct = source.size is not None and origin != "-" and compression(source) in known
            if not is_direct or source.hashed is not None:
                monitor.begin("copying", source.size)
                with self.start_copy(stack) as output:
                    for chunk in source.raw() if is_direct else source.chunks():
                        monitor.pulse(source.position)
                        output.write(chunk)

    def start_copy(self, stack: ExitStack) -> Output:
        self.copy = stack.enter_context(scratch_file())
        self.descriptor = self.copy.fileno()
        return ScratchOutput(self.copy)

    def open(self) -> Readable:
        if self.copy is None:
            return self.name
        return Named(self.descriptor, self.name)  # type: ignore[return-value]

    def for_child(self) -> tuple[str, list[int]]:
        """A path by which another process reads it, and the descriptors to pass on for that."""
        if self.copy is None:
            return os.path.realpath(self.name), []
        self.copy.seek(0)
        return f"/dev/fd/{self.descriptor}", [self.descriptor]


class RereadableFormula:
    """A formula that is read more than once. A circuit is parsed once, and stays in memory."""

    def __init__(
        self, origin: FormulaSource, monitor: Monitor, stack: ExitStack, always_unpack: bool = False
    ) -> None:
        self.monitor, self.stack = monitor, stack
        if isinstance(origin, QuantifiedCircuit):
            self.circuit: QuantifiedCircuit | None = origin
            return
        self.file = Rereadable(origin, monitor, stack, always_unpack)
        with open_formula(self.file.open(), monitor) as (_, content):
            self.circuit = content if isinstance(content, QuantifiedCircuit) else None

    def open(self) -> FormulaSource:
        return self.file.open() if self.circuit is None else self.circuit

    def dqdimacs(self) -> Rereadable:
        """What an auditor reads: the formula's own file, or a circuit's encoding."""
        if self.circuit is None:
            return self.file
        return Rereadable(TseitinEncoding(self.circuit).records, self.monitor, self.stack)


def compression(source: Source) -> str | None:
    return method_of(b"" if source.descriptor is None else os.pread(source.descriptor, 6, 0))


class Named:
    """A temporary copy under its original's name, which messages show.

    It leaves the descriptor's position alone, since the auditor may be reading too.
    """

    def __init__(self, descriptor: int, name: str) -> None:
        self.descriptor, self.name, self.position = descriptor, name, 0

    def seekable(self) -> bool:
        return True

    def read(self, size: int) -> bytes:
        data = os.pread(self.descriptor, size, self.position)
        self.position += len(data)
        return data
