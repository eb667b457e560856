"""Read a formula's file for the kernel. Every formula that is checked passes through here."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, filterfalse

from dqrat.errors import InputError, printable
from dqrat.formula.circuit import QuantifiedCircuit
from dqrat.formula.levels import write_prefix
from dqrat.formula.symbols import NO_SYMBOLS, Symbols, noting_legend
from dqrat.formula.tseitin import TseitinEncoding
from dqrat.io.diagnosis import diagnose
from dqrat.io.formats.dqdimacs import FormulaLoader
from dqrat.io.formats.qcir import is_qcir
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.scanning import buffers
from dqrat.io.records.text import TextScanner
from dqrat.io.records.writer import Writer
from dqrat.io.streams.source import Chunks, Readable, Source
from dqrat.kernel import SCHEMES
from dqrat.kernel.kinds import CLAUSE
from dqrat.kernel.prefix import Prefix
from dqrat.kernel.steps import Kernel
from dqrat.kernel.store import Store
from dqrat.runtime.monitor import Monitor

FormulaSource = Readable | Buffer | QuantifiedCircuit
SUFFIXES = {
    "DQDIMACS": (".dqdimacs", ".qdimacs", ".dimacs", ".dqcnf", ".qcnf", ".cnf"),
    "QCIR": (".qcir", ".dqcir"),
}
OPENING = 1024  # bytes of the first line that are enough to tell the format


class Loaded:
    """A formula's `prefix` and `store`, and what messages need to know of its file.

    Both are only for reading. A check changes its formula, so it calls `take` to get a copy. The
    file is loaded `copies` times. With `keep`, its `records` stay, and can give further copies.
    A `circuit` is loaded as its encoding, or with `negated` as that of its negation.
    """

    def __init__(
        self,
        origin: FormulaSource,
        monitor: Monitor,
        copies: int = 1,
        keep: bool = False,
        negated: bool = False,
    ) -> None:
        self.copies = [(Prefix(), Store()) for _ in range(copies)]
        self.prefix, self.is_negation = self.copies[0][0], negated
        self.keep = keep or isinstance(origin, Buffer)
        self.records = origin if isinstance(origin, Buffer) else Buffer()
        self.name, self.warnings = "<stream>", list[str]()
        self.circuit: QuantifiedCircuit | None = None
        self.symbols = NO_SYMBOLS
        monitor.begin("formula", None)
        if isinstance(origin, Buffer):
            loader = self.load([origin], self.copies)
        elif isinstance(origin, QuantifiedCircuit):
            loader = self.load_circuit(origin)
        else:
            loader = self.read(origin, monitor)
        self.largest, self.clauses, self.repeats = loader.largest, loader.clauses, loader.repeats
        self.prefix_lines = loader.prefix_lines
        self.with_repeated_literals = loader.with_repeated_literals
        assert loader.header is not None
        self.header = loader.header
        self.is_qdimacs = self.circuit is None and not loader.has_dependency_lines

    @property
    def store(self) -> Store:
        self.provide(1)
        return self.copies[0][1]

    def provide(self, count: int) -> None:
        if missing := [(Prefix(), Store()) for _ in range(len(self.copies), count)]:
            if not self.keep:
                raise AssertionError("the formula was not loaded with `keep`")
            warnings, self.copies = self.warnings, self.copies + missing
            self.load([self.records], missing)
            self.warnings = warnings

    def take(self, scheme: str, count: int = 1) -> list[Kernel]:
        """Kernels that hold the formula, and are the caller's to change."""
        self.provide(count)
        taken, self.copies = self.copies[:count], self.copies[count:]
        if not self.keep:
            del self.prefix  # the caller will change it, so nobody else may read it
        elif self.prefix is taken[0][0]:
            self.prefix = self.prefix.copy()
        return [Kernel(SCHEMES.index(scheme), False, prefix, store) for prefix, store in taken]

    @property
    def origin(self) -> FormulaSource:
        """What to load for a fresh copy of a formula that was loaded with `keep`."""
        return self.records if self.circuit is None else self.circuit

    @property
    def idle(self) -> frozenset[int]:
        """A circuit's variables that exist only because of gates that the output does not reach."""
        return frozenset() if self.circuit is None else self.circuit.idle

    @property
    def certificate_symbols(self) -> Symbols:
        """What a strategy or a move calls the variables. For DQDIMACS, that is always numbers."""
        return NO_SYMBOLS if self.circuit is None else self.symbols

    def load(self, records: Iterable[Buffer], copies: list[tuple[Prefix, Store]]) -> FormulaLoader:
        loaders = [FormulaLoader(self.name, prefix, store) for prefix, store in copies]
        for buffer in records:
            for loader in loaders:
                loader.load(buffer)
        for loader in loaders:
            self.warnings = loader.finish()
        return loader

    def load_circuit(self, circuit: QuantifiedCircuit) -> FormulaLoader:
        self.name, self.circuit, self.symbols = circuit.file, circuit, circuit.symbols
        records = TseitinEncoding(circuit, self.is_negation).records
        if self.keep:
            self.records = records
        loader = self.load([records], self.copies)
        self.warnings += circuit.warnings
        return loader

    def read(self, file: Readable, monitor: Monitor) -> FormulaLoader:
        with open_formula(file, monitor) as (self.name, content):
            if isinstance(content, QuantifiedCircuit):
                return self.load_circuit(content)
            return self.read_dqdimacs(content)

    def read_dqdimacs(self, chunks: Chunks) -> FormulaLoader:
        def scanned() -> Iterator[Buffer]:
            for buffer in buffers(scanner, noting_legend(chunks, names)):
                yield buffer
                if self.keep:
                    self.records.extend(buffer)

        scanner = TextScanner(self.name, "clause or prefix line", b"aed", b"p%", False)
        names: dict[int, str] = {}
        loader, self.symbols = self.load(scanned(), self.copies), Symbols(names)
        if scanner.unread_line:
            place = f"{printable(self.name)}:{scanner.unread_line}"
            self.warnings.append(f"{place}: the formula ended at '%', so the rest is not read")
        return loader

    def write_header(self, writer: Writer, clauses: int, is_core: bool = False) -> None:
        """dqrat reads back the names in a core. Those in a circuit's encoding are for people."""
        writer.comments(self.symbols.legend(read_back=is_core or self.circuit is None))
        writer.line(f"p cnf {self.largest} {clauses}")

    def write(self, writer: Writer) -> None:
        """Write a formula that was loaded with `keep` as DQDIMACS, with a true header."""
        self.write_header(writer, self.clauses)
        write_prefix(self.prefix_lines, writer)
        writer.copy(self.records, CLAUSE)

    def first_copies(self) -> Iterator[int]:
        """The number in the file of each stored clause. A repeated clause is stored once."""
        return filterfalse(self.repeats.__contains__, range(1, self.clauses + 1))

    def fresh_names(self) -> Iterator[int]:
        """Variable numbers that the formula does not use: those above its own, then the gaps."""
        yield from range(self.largest + 1, 2**31)
        yield from (v for v in range(1, self.largest) if not self.prefix.quantifier(v))


@contextmanager
def open_formula(
    file: Readable, monitor: Monitor
) -> Iterator[tuple[str, QuantifiedCircuit | Chunks]]:
    """Yield the file's name, and either the parsed circuit or the chunks of DQDIMACS."""
    with closing(Source(file)) as source:
        monitor.begin("formula", source.size)
        try:
            chunks, seen, start = monitored(source, monitor), [], b""
            for chunk in chunks:
                seen.append(chunk)
                start = (start + chunk).lstrip()
                if b"\n" in start or len(start) >= OPENING:
                    break
            if is_qcir(start[:OPENING].partition(b"\n")[0]):
                yield source.name, QuantifiedCircuit(source.name, b"".join(chain(seen, chunks)))
            else:
                yield source.name, chain(seen, chunks)
        except InputError as error:
            raise diagnose(error, source.head, is_proof=False) from None


def monitored(source: Source, monitor: Monitor) -> Chunks:
    for chunk in source.chunks():
        monitor.pulse(source.position)
        yield chunk
