"""Have an auditor confirm a verdict: translate the certificate, and run the auditor on that."""

from __future__ import annotations

import os
import socket
import sys
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

from dqrat.certificates.checking import check_files, identify
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem, require_one_standard_input
from dqrat.errors import Error, RejectedError, printable
from dqrat.formula.loading import Loaded
from dqrat.io.records.batch import Batch
from dqrat.io.records.writer import Writer
from dqrat.io.streams.channel import Channel
from dqrat.io.streams.output import Output
from dqrat.operations.rereading import Rereadable, RereadableFormula
from dqrat.result import Result, counted, replace
from dqrat.runtime.programs import Program

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaSource
    from dqrat.io.streams.source import Readable
    from dqrat.runtime.monitor import Monitor

AUDITOR = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "audit.py")


class RefusedFormulaError(Error):
    """The auditor cannot read the formula."""


def check_and_audit(
    formula: FormulaSource,
    proof: Readable,
    options: Options,
    monitor: Monitor,
    program: str | None = None,
) -> Result:
    """The verdict is `verified` only if the checker and the auditor find the same answer.

    The auditor is `program`, or else `audit.py`.
    """
    require_one_standard_input(formula, proof, options)
    options.validate()
    with ExitStack() as stack:
        # The outputs are held open, so that none appears unless the auditor agrees.
        outputs: dict[str, Any] = {
            name: stack.enter_context(Output(target, name != "core" and options.binary_lemmas))
            for name in ("core", "lemmas", "lrat")
            if (target := getattr(options, name)) is not None
        }
        original = RereadableFormula(formula, monitor, stack, always_unpack=program is not None)
        certificate = Rereadable(proof, monitor, stack)
        log = options.via and Rereadable(options.via[0], monitor, stack)
        reduced = options.via and RereadableFormula(options.via[1], monitor, stack)

        def reopened() -> Options:
            return options._replace(via=(log.open(), reduced.open()) if log and reduced else None)

        auditor = stack.enter_context(Auditor(original.dqdimacs(), program))  # it reads meanwhile
        with Writer(auditor) as iqr:
            checking = reopened()._replace(**outputs)
            result = check_files(original.open(), certificate.open(), checking, monitor, iqr)
            if not result:
                raise RejectedError(result)
            if not auditor.has_translation:
                translate(original.open(), certificate.open(), reopened(), iqr, monitor)
        note = ""  # it says what the auditor read, unless that is the formula's own file
        if original.circuit is not None:
            note = "; it read the circuit's encoding"
        elif isinstance(formula, Batch):
            note = "; it read dqrat's copy of the formula"
        try:
            auditor.confirm(result, monitor)
        except RefusedFormulaError:
            if program is None or note:
                raise
            note = "; it refused the formula's file, and read dqrat's rewritten copy"
            plain = Rereadable(rewritten(original.open(), monitor), monitor, stack)
            auditor = stack.enter_context(Auditor(plain, program))
            with Writer(auditor) as iqr:
                translate(original.open(), certificate.open(), reopened(), iqr, monitor)
            auditor.confirm(result, monitor)
    line = f"{auditor.title} confirms that, on {counted(iqr.records, 'step')} of IndExtQURes{note}"
    details = {"audited": True, "auditor": program or "audit.py", "rewritten": bool(note)}
    return replace(result, message=f"{result.message}\n{line}", **details)


def translate(
    formula: FormulaSource, proof: Readable, options: Options, iqr: Writer, monitor: Monitor
) -> None:
    with Problem(formula, proof, options.for_translation(), monitor, keep=True) as problem:
        try:
            identify(problem).write_iqr(iqr)
        except RejectedError as rejection:
            why = rejection.result.message
            raise Error(f"the proof does not translate; please report it: {why}") from None


def rewritten(formula: FormulaSource, monitor: Monitor) -> Batch:
    """The formula as dqrat reads it, with nothing but its header, its prefix and its clauses."""
    Loaded(formula, monitor, keep=True).write(Writer(plain := Batch()))
    return plain


class Auditor(Program):
    """The auditor's process. It reads the formula's own file, and the proof from standard input.

    Write the translation to it as to a file, and then have it `confirm` the result.
    """

    def __init__(self, formula: Rereadable, program: str | None) -> None:
        path, descriptors = formula.for_child()
        # With these flags, `audit.py` runs without this package and without the environment.
        command = [sys.executable, "-I", "-S", AUDITOR] if program is None else [program]
        title = "the auditor" if program is None else f"the auditor {printable(program)}"
        with ExitStack() as ours, ExitStack() as theirs:
            # A pipe would not end while a process that another thread has forked holds a copy.
            self.socket, source = socket.socketpair()
            ours.enter_context(self.socket)
            theirs.enter_context(source)
            reading, writing = os.pipe()
            self.report = ours.enter_context(open(reading, "rb", buffering=0))
            theirs.callback(os.close, writing)
            os.set_blocking(writing, False)  # a program that prints much must not wait for us
            os.set_blocking(reading, False)
            streams = {0: source.fileno(), 1: writing, 2: writing}
            super().__init__(title, [*command, path, "-"], streams | {n: n for n in descriptors})
            ours.pop_all()
        self.channel, self.has_translation = Channel(self.socket.fileno()), False

    def __exit__(self, *failure: object) -> None:
        with self.socket, self.report:
            super().__exit__(*failure)

    def write(self, data: bytes) -> None:
        self.has_translation |= bool(data)
        with suppress(ConnectionError):  # it has come to its verdict, which `confirm` reads
            self.channel.write(data)

    def flush(self) -> None:
        """Do nothing: `write` has no buffer."""

    def confirm(self, result: Result, monitor: Monitor) -> None:
        """Raise an error unless the auditor finds the result's answer."""
        monitor.stage("auditing", None, "")
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_WR)
        code = self.exit_code(monitor)
        lines = (self.report.read() or b"").decode(errors="replace").splitlines()
        agreement = [f"c the formula is {result.answer}", "s VERIFIED"]
        if code == 0 and lines[::2] == agreement:
            return
        if code == 3:
            raise MemoryError
        words = printable(lines[0].removeprefix("c ")[:500] if lines else "nothing")
        if lines[-1:] not in (["s VERIFIED"], ["s NOT VERIFIED"]) or len(lines) > 3:
            raise Error(f"{self.title} gave no verdict, and exit code {code}: {words}")
        if code == 2:
            kind = Error if "c clauses read" in "".join(lines[1:]) else RefusedFormulaError
            raise kind(f"{self.title} reads files more strictly, and refuses this one: {words}")
        message = "the checker and the auditor disagree; please report it"
        message += f"\n  {self.title} says: {words}"
        raise RejectedError(Result(status="invalid", message=message, warnings=result.warnings))
