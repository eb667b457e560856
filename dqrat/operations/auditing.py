"""Have an auditor confirm a verdict: translate the certificate, and run the auditor on that."""

import os
import socket
import sys
from contextlib import ExitStack, closing

from dqrat.certificates.certificate import Certificate, iqr_output
from dqrat.certificates.checking import Request, try_untrimmed_first, with_certificate
from dqrat.checking.inputs import Effort, Listeners
from dqrat.errors import Error, RejectedError, printable, require_verified
from dqrat.formula.loading import FormulaSource, Loaded
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.io.streams.sender import Sender
from dqrat.operations.rereading import Rereadable, RereadableFormula
from dqrat.result import Verdict, counted
from dqrat.runtime.monitor import Monitor
from dqrat.runtime.programs import Program
from dqrat.translation.to_iqr.writing import IqrWriter

AUDITOR = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "audit.py")


class RefusedFormulaError(Error):
    """The auditor cannot read the formula."""


def check_and_audit(request: Request, monitor: Monitor, program: str | None) -> Verdict:
    """Returns only if the checker and the auditor find the same answer.

    The auditor is `program`, or else `audit.py`.
    """
    with ExitStack() as stack:
        original = RereadableFormula(request.formula, monitor, stack, always_unpack=bool(program))
        proof = Rereadable(request.proof, monitor, stack)
        log = request.via and Rereadable(request.via[0], monitor, stack)
        reduced = request.via and RereadableFormula(request.via[1], monitor, stack)

        def reopened() -> Request:
            via = (log.open(), reduced.open()) if log and reduced else None
            return request._replace(formula=original.open(), proof=proof.open(), via=via)

        is_translated = False

        def check(certificate: Certificate) -> Verdict:
            nonlocal is_translated
            is_translated = certificate.translation_includes_check
            return certificate.write_iqr(iqr) if is_translated else certificate.check()

        auditor = stack.enter_context(Auditor(original.dqdimacs(), program))  # it reads meanwhile
        with Writer(auditor.input) as writer:
            iqr = iqr_output(writer, monitor)
            if program is None:  # `audit.py` is so slow that trimming always pays
                verdict = require_verified(with_certificate(reopened(), monitor, check))
            else:
                verdict = require_verified(try_untrimmed_first(reopened, monitor, check))
            if not is_translated:
                translate(reopened(), iqr, monitor)
        note = ""  # it says what the auditor read, unless that is the formula's own file
        if original.circuit is not None:
            note = "; it read the circuit's encoding"
        elif isinstance(request.formula, Buffer):
            note = "; it read dqrat's copy of the formula"
        try:
            auditor.confirm(verdict, monitor)
        except RefusedFormulaError:
            if program is None or note:
                raise
            note = "; it refused the formula's file, and read dqrat's rewritten copy"
            plain = Rereadable(rewritten(original.open(), monitor), monitor, stack)
            auditor = stack.enter_context(Auditor(plain, program))
            with Writer(auditor.input) as writer:
                translate(reopened(), iqr_output(writer, monitor), monitor)
            auditor.confirm(verdict, monitor)
    size = counted(writer.records, "step")
    line = f"{auditor.title} confirms that, on {size} of IndExtQURes{note}"
    return verdict.with_notes(
        line, audited=True, auditor=program or "audit.py", rewritten=bool(note)
    )


def translate(request: Request, iqr: IqrWriter, monitor: Monitor) -> None:
    """Read a verified proof again to translate it, without -v and without other outputs."""
    rules, effort = request.rules._replace(strict=False), Effort(request.effort.backward)
    silent = request._replace(rules=rules, effort=effort, listeners=Listeners())
    verdict = with_certificate(silent, monitor, lambda certificate: certificate.write_iqr(iqr))
    if not verdict:
        why = verdict.render().message
        raise Error(f"the proof does not translate; please report it: {why}")


def rewritten(formula: FormulaSource, monitor: Monitor) -> Buffer:
    """The formula as dqrat reads it, with nothing but its header, its prefix and its clauses."""
    Loaded(formula, monitor, keep=True).write(Writer(plain := Buffer()))
    return plain


class Auditor(Program):
    """The auditor's process. It reads the formula's own file, and the proof from standard input.

    Write the translation to its `input`, and then have it `confirm` the verdict.
    """

    def __init__(self, formula: Rereadable, program: str | None) -> None:
        path, descriptors = formula.for_child()
        # With these flags, `audit.py` runs without this package and without the environment.
        command = [sys.executable, "-I", "-S", AUDITOR] if program is None else [program]
        title = "the auditor" if program is None else f"the auditor {printable(program)}"
        with ExitStack() as ours, ExitStack() as theirs:
            # A pipe would not end while a process that another thread has forked holds a copy.
            sink, source = socket.socketpair()
            self.input = ours.enter_context(closing(Sender(sink)))
            theirs.enter_context(source)
            reading, writing = os.pipe()
            self.report = ours.enter_context(open(reading, "rb", buffering=0))
            theirs.callback(os.close, writing)
            os.set_blocking(writing, False)  # a program that prints much must not wait for us
            os.set_blocking(reading, False)
            streams = {0: source.fileno(), 1: writing, 2: writing}
            super().__init__(title, [*command, path, "-"], streams | {n: n for n in descriptors})
            ours.pop_all()

    def __exit__(self, *failure: object) -> None:
        with closing(self.input), self.report:
            super().__exit__(*failure)

    def confirm(self, verdict: Verdict, monitor: Monitor) -> None:
        """Raise an error unless the auditor finds the verdict's answer."""
        monitor.begin("auditing", None, "")
        self.input.write(None)
        code = self.exit_code(monitor)
        lines = (self.report.read() or b"").decode(errors="replace").splitlines()
        agreement = [f"c the formula is {verdict.answer}", "s VERIFIED"]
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
        reason = "the checker and the auditor disagree; please report it"
        details = [f"{self.title} says: {words}"]
        raise RejectedError(Verdict("invalid", reason, details, warnings=verdict.warnings))
