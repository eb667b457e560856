"""Have the auditor confirm a verdict: translate the certificate, and run `audit.py` on it."""

from __future__ import annotations

import fcntl
import os
import socket
import subprocess
import sys
from contextlib import ExitStack, closing, suppress
from typing import IO, TYPE_CHECKING, Any

from dqrat.certificates.checking import check_files, identify
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem, require_one_standard_input
from dqrat.errors import Error, RejectedError, printable
from dqrat.io.records.batch import Batch
from dqrat.io.records.writer import Writer
from dqrat.io.streams.channel import Channel
from dqrat.io.streams.compression import method_of
from dqrat.io.streams.output import Output
from dqrat.io.streams.scratch import ScratchOutput, scratch_file
from dqrat.io.streams.source import Readable, Source
from dqrat.result import Result, counted, replace
from dqrat.runtime.children import Program

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaSource
    from dqrat.runtime.monitor import Monitor

AUDITOR = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "audit.py")


class Rereadable:
    """An input that is read more than once. A pipe or a file object is first copied to a file.

    A batch job's file is copied too, so that the auditor reads the bytes that were hashed.
    """

    def __init__(self, origin: FormulaSource, monitor: Monitor, stack: ExitStack) -> None:
        self.copy: IO[bytes] | None = None
        if isinstance(origin, Batch):
            self.name = "<stream>"
            with self.start_copy(stack) as output, Writer(output) as writer:
                writer.copy(origin)
            return
        with closing(Source(origin)) as source:
            self.name = source.name
            is_direct = source.size is not None and origin != "-" and not is_foreign(source)
            if not is_direct or source.hashed is not None:
                monitor.stage("copying", source.size)
                with self.start_copy(stack) as output:
                    for chunk in source.raw() if is_direct else source.chunks():
                        monitor.pulse(source.position)
                        output.write(chunk)

    def start_copy(self, stack: ExitStack) -> Output:
        self.copy = stack.enter_context(scratch_file())
        # The copy's own descriptor may be 0, 1 or 2, which the auditor's streams will replace.
        self.descriptor = fcntl.fcntl(self.copy, fcntl.F_DUPFD_CLOEXEC, 3)
        stack.callback(os.close, self.descriptor)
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


def is_foreign(source: Source) -> bool:
    """Whether a regular file is compressed in a way that the auditor does not know."""
    start = b"" if source.descriptor is None else os.pread(source.descriptor, 6, 0)
    return method_of(start) not in (None, "gzip", "bzip2", "xz")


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


def check_and_audit(
    formula: FormulaSource, proof: Readable, options: Options, monitor: Monitor
) -> Result:
    """The verdict is `verified` only if the checker and the auditor find the same answer."""
    require_one_standard_input(formula, proof, options)
    options.validate()
    with ExitStack() as stack:
        # The outputs are held open, so that none appears unless the auditor agrees.
        outputs: dict[str, Any] = {
            name: stack.enter_context(Output(target, name != "core" and options.binary_lemmas))
            for name in ("core", "lemmas", "lrat")
            if (target := getattr(options, name)) is not None
        }
        original = Rereadable(formula, monitor, stack)
        certificate = Rereadable(proof, monitor, stack)
        via = [Rereadable(file, monitor, stack) for file in options.via or ()]

        def reopened() -> Options:
            return options._replace(via=(via[0].open(), via[1].open()) if via else None)

        auditor = stack.enter_context(Auditor(original))  # it reads the formula during the check
        with Writer(auditor) as iqr:
            checking = reopened()._replace(**outputs)
            result = check_files(original.open(), certificate.open(), checking, monitor, iqr)
            if not result:
                raise RejectedError(result)
            if not auditor.has_translation:
                translate(original.open(), certificate.open(), reopened(), iqr, monitor)
        objection = auditor.objection(str(result.answer), monitor)
        if objection is not None:
            message = f"the checker and the auditor disagree; please report it\n  {objection}"
            raise RejectedError(Result(status="invalid", message=message, warnings=result.warnings))
    confirmation = f"the auditor confirms that, on {counted(iqr.records, 'step')} of IndExtQURes"
    return replace(result, message=f"{result.message}\n{confirmation}", audited=True)


def translate(
    formula: Readable, proof: Readable, options: Options, iqr: Writer, monitor: Monitor
) -> None:
    with Problem(formula, proof, options.for_translation(), monitor, keep=True) as problem:
        try:
            identify(problem).write_iqr(iqr)
        except RejectedError as rejection:
            why = rejection.result.message
            raise Error(f"the proof does not translate; please report it: {why}") from None


class Auditor(Program):
    """The auditor's process: a Python without this package, which reads the formula's own file.

    Write the translation to it as to a file, and then ask for its `objection`.
    """

    def __init__(self, formula: Rereadable) -> None:
        path, descriptors = formula.for_child()
        command = [sys.executable, "-I", "-S", AUDITOR, path, "-"]
        # A pipe would not end while a process that another thread has forked holds a copy of it.
        self.socket, theirs = socket.socketpair()
        self.channel, self.has_translation = Channel(self.socket.fileno()), False
        streams = {"stdin": theirs, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with theirs:
            super().__init__("the auditor", command, pass_fds=descriptors, **streams)

    def __exit__(self, *failure: Any) -> None:
        with self.socket:
            super().__exit__(*failure)

    def write(self, data: bytes) -> None:
        self.has_translation |= bool(data)
        with suppress(ConnectionError):  # it has come to its verdict, which `objection` reads
            self.channel.write(data)

    def flush(self) -> None:
        """Do nothing: `write` has no buffer."""

    def objection(self, answer: str, monitor: Monitor) -> str | None:
        """What the auditor objects, or None if it finds this answer."""
        monitor.stage("auditing", None, "")
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_WR)
        lines = self.output(monitor.pulse).decode(errors="replace").splitlines()
        if self.returncode == 0 and lines[::2] == [f"c the formula is {answer}", "s VERIFIED"]:
            return None
        if self.returncode == 3:
            raise MemoryError
        words = printable(lines[0].removeprefix("c ") if lines else "nothing")
        if self.returncode == 2:
            raise Error(f"the auditor reads files more strictly, and refuses this one: {words}")
        return f"the auditor says: {words}"
