"""Translate a certificate into another format, or a circuit into its encoding."""

from __future__ import annotations

import os
from contextlib import ExitStack
from functools import cache
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate, iqr_output
from dqrat.certificates.checking import Request, try_untrimmed_first, with_certificate
from dqrat.certificates.dqrat import Dqrat
from dqrat.checking.inputs import Effort, RuleSet
from dqrat.checking.report.verdict import with_core_size
from dqrat.errors import Error, RejectedError, TrimmingNeededError, UsageError
from dqrat.formula.loading import SUFFIXES, FormulaSource, Loaded
from dqrat.io.records.writer import Writer
from dqrat.io.streams.output import Writable, format_suffix
from dqrat.io.streams.source import is_readable
from dqrat.operations import files
from dqrat.result import Result, Verdict, counted
from dqrat.runtime.limits import perform

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.operations.files import ProofOrigin, Via
    from dqrat.runtime.monitor import Monitor
    from dqrat.translation.to_iqr.writing import IqrWriter

TARGETS = ("dqrat", "iqr", "plain-iqr")


def convert(
    formula: FormulaOrigin,
    proof: ProofOrigin | None = None,
    output: Writable | None = None,
    *,
    to: str | None = None,
    scheme: str = "pure",
    satisfaction: bool = False,
    via: Via | None = None,
    binary: bool = False,
    no_deletions: bool = False,
    keep_units: bool = False,
    ignore_deletions: bool = False,
    timeout: float | None = None,
    progress: bool = False,
    format: str | None = None,
    backward: bool = False,
) -> Result:
    """Translate a certificate, as `dqrat convert` does. The status is `done` if it is written.

    From DQRAT to DQRAT, the steps are copied unchecked; with `via`, checked and joined to the log.
    Without a proof, the formula is written as DQDIMACS: for a circuit, that is its encoding.

    Args:
        formula, proof, format, scheme, satisfaction, via: as in `check`.
        keep_units, ignore_deletions: as in `check`.
        output: a path or a file object for the translation.
        to: "dqrat", "iqr" or "plain-iqr"; by default "iqr" for the suffix `.iqr`, else "dqrat".
        binary, no_deletions: write DQRAT in binary; leave deletions out of a translation.
        backward: always trim DQRAT before it is translated: slower, but the output is shorter.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Verdict:
        if output is None:
            raise Error("the output is missing; without a proof, call convert(formula, output=...)")
        rules = RuleSet(scheme, keep_units, ignore_deletions, satisfaction=satisfaction)
        if proof is None:
            if any((to, via, binary, no_deletions, format, backward)) or rules != RuleSet():
                raise UsageError("those options are for a proof, and none is given")
            return convert_formula(formula, output, monitor)
        target, log = target_format(to, output, binary), files.via_files(via)
        if backward and target == "dqrat":
            raise UsageError("--backward is for a translation to IndExtQURes; -l of a check trims")
        files.require_distinct([formula, proof, *(log or ())], [output])
        sources = files.formula_source(formula), files.proof_file(proof)
        request = Request(*sources, rules, Effort(backward), via=log, format=format)
        return translate(request, output, target, binary, not no_deletions, monitor)

    return perform(work, timeout, progress, formula, proof)


def translate(
    request: Request, output: Writable, target: str, binary: bool, deleting: bool, monitor: Monitor
) -> Verdict:
    @cache
    def opened() -> tuple[Writer, IqrWriter | None]:
        """The output. Opening a pipe waits for its reader, so the inputs are opened first."""
        writer = stack.enter_context(Writer(output, binary))
        is_plain = target == "plain-iqr"
        return writer, None if target == "dqrat" else iqr_output(
            writer, monitor, is_plain, deleting
        )

    def write(certificate: Certificate) -> Verdict:
        writer, iqr = opened()
        if iqr is None:
            verdict = certificate.write_dqrat(writer, deleting)
        elif certificate.inputs.effort.untrimmed and isinstance(certificate, Dqrat):
            verdict = write_untrimmed(certificate, iqr)
        else:
            verdict = certificate.write_iqr(iqr)
        if verdict.status == "invalid":
            raise RejectedError(verdict)
        if verdict.status == "incomplete":
            warning = "the input is no refutation, so the output is none either"
            verdict = verdict.with_warnings(warning)
        return verdict._replace(status="done")

    with ExitStack() as stack:
        if target == "iqr" and request.via is None and all(map(is_rereadable, request[:2])):
            verdict = try_untrimmed_first(lambda: request, monitor, write)
        else:
            verdict = with_certificate(request, monitor, write)
        if verdict.status != "done":
            raise RejectedError(verdict)
    writer, _ = opened()
    if target == "dqrat" and verdict.answer == "true":
        verdict = verdict.with_notes("the output is a satisfaction proof: check it with -S")
    wrote = f"wrote {counted(writer.records, 'step')} to {files.place_of(output)}"
    verdict = verdict.with_notes(wrote, output_steps=writer.records, output_bytes=writer.size)
    title = "DQRAT" if target == "dqrat" else "IndExtQURes"
    return verdict.with_warnings(*files.suffix_warnings(**{title: output}))


def write_untrimmed(certificate: Dqrat, iqr: IqrWriter) -> Verdict:
    try:
        verdict = certificate.write_iqr(iqr)
    except RejectedError as rejection:
        if rejection.verdict.status == "invalid":  # the refutation may not need the wrong step
            raise TrimmingNeededError from None
        raise
    return with_core_size(verdict, iqr.axioms, certificate.inputs.formula)


def is_rereadable(origin: FormulaSource) -> bool:
    """Whether it is a formula in memory, or the path of a regular file. A file object is not."""
    if is_readable(origin):
        return isinstance(origin, str | os.PathLike) and origin != "-" and os.path.isfile(origin)
    return True


def convert_formula(formula: FormulaOrigin, output: Writable, monitor: Monitor) -> Verdict:
    files.require_distinct([formula], [output])
    place, title = files.place_of(output), files.format_by_suffix(output)
    if title not in (None, files.FOREIGN_TITLE, *SUFFIXES):
        raise UsageError(f"no proof is given, but {place} is no name for a formula")
    with Writer(output) as writer:
        loaded = Loaded(files.formula_source(formula), monitor, keep=True)
        monitor.begin("writing", None, "")
        loaded.write(writer)
    what = "the formula" if loaded.circuit is None else "the circuit's encoding"
    verdict = Verdict("done", f"wrote {what}, of {counted(loaded.clauses, 'clause')}, to {place}")
    return verdict.with_warnings(*loaded.warnings, *files.suffix_warnings(DQDIMACS=output))


def target_format(to: str | None, output: Writable, binary: bool) -> str:
    if to is None:
        to = "iqr" if format_suffix(output) == ".iqr" else "dqrat"
    if to not in TARGETS:
        raise UsageError(f"unknown format {to!r}: choose from {', '.join(TARGETS)}")
    if binary and to != "dqrat":
        raise UsageError("-C is for DQRAT: IndExtQURes has no binary form")
    return to
