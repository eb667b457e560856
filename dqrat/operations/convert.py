"""Translate a certificate into another format, or a circuit into its encoding."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.checking import identify
from dqrat.checking.options import Options
from dqrat.errors import Error, RejectedError, UsageError
from dqrat.operations.files import (
    FORMAT_OF_SUFFIX,
    formula_source,
    place_of,
    proof_file,
    require_distinct,
    via_files,
    with_output,
    with_suffix_warnings,
)
from dqrat.result import Result, counted, replace
from dqrat.runtime.limits import perform

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.io.streams.output import Writable
    from dqrat.operations.files import ProofOrigin, Via
    from dqrat.runtime.monitor import Monitor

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
) -> Result:
    """Translate a certificate, as `dqrat convert` does. The status is `done` if it is written.

    From DQRAT to DQRAT, the steps are copied unchecked; with `via`, checked and joined to the log.
    Without a proof, the formula is written as DQDIMACS: for a circuit, that is its encoding.

    Args:
        formula, proof, scheme, satisfaction, via, keep_units, ignore_deletions: as in `check`.
        output: a path or a file object for the translation.
        to: "dqrat", "iqr" or "plain-iqr"; by default "iqr" for the suffix `.iqr`, else "dqrat".
        binary, no_deletions: write DQRAT in binary; leave deletions out of a translation.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Result:
        from dqrat.checking.problem import Problem
        from dqrat.io.records.writer import Writer

        if output is None:
            raise Error("the output is missing; without a proof, call convert(formula, output=...)")
        if proof is None:
            flags = (to, satisfaction, via, binary, no_deletions, keep_units, ignore_deletions)
            if any(flags) or scheme != "pure":
                raise UsageError("those options are for a proof, and none is given")
            return convert_formula(formula, output, monitor)
        target = target_format(to, output, binary)
        options = Options(
            scheme=scheme,
            keep_units=keep_units,
            ignore_deletions=ignore_deletions,
            satisfaction=satisfaction,
            via=via_files(via),
        )
        require_distinct([formula, proof, *(options.via or ())], [output])
        with Problem(
            formula_source(formula), proof_file(proof), options, monitor, keep=True
        ) as problem:
            certificate = identify(problem)
            with Writer(output, binary) as writer:
                if target == "dqrat":
                    result = certificate.write_dqrat(writer, not no_deletions)
                else:
                    result = certificate.write_iqr(writer, target == "plain-iqr", not no_deletions)
                if result.status == "invalid":
                    raise RejectedError(problem.conclude(result))
        if result.status == "incomplete":
            problem.warn(["the input is no refutation, so the output is none either"])
        if target == "dqrat" and result.answer == "true":
            note = "the output is a satisfaction proof: check it with -S"
            result = replace(result, message=f"{result.message}\n{note}")
        result = with_output(problem.conclude(result), writer, output)
        format = "DQRAT" if target == "dqrat" else "IndExtQURes"
        return with_suffix_warnings(result, **{format: output})

    return perform(work, timeout, progress, formula, proof)


def convert_formula(formula: FormulaOrigin, output: Writable, monitor: Monitor) -> Result:
    from dqrat.formula.loading import Loaded
    from dqrat.io.records.writer import Writer
    from dqrat.io.streams.output import format_suffix

    require_distinct([formula], [output])
    if FORMAT_OF_SUFFIX.get(format_suffix(output), "DQDIMACS") not in ("DQDIMACS", "QCIR"):
        raise UsageError(f"no proof is given, but {place_of(output)} is no name for a formula")
    with Writer(output) as writer:
        loaded = Loaded(formula_source(formula), monitor, keep=True)
        monitor.stage("writing", None, "")
        loaded.write(writer)
    what = "the formula" if loaded.circuit is None else "the circuit's encoding"
    message = f"wrote {what}, of {counted(loaded.clauses, 'clause')}, to {place_of(output)}"
    result = Result(status="done", message=message, warnings=tuple(loaded.warnings))
    return with_suffix_warnings(result, DQDIMACS=output)


def target_format(to: str | None, output: Writable, binary: bool) -> str:
    from dqrat.io.streams.output import format_suffix

    if to is None:
        to = "iqr" if format_suffix(output) == ".iqr" else "dqrat"
    if to not in TARGETS:
        raise UsageError(f"unknown format {to!r}: choose from {', '.join(TARGETS)}")
    if binary and to != "dqrat":
        raise UsageError("-C is for DQRAT: IndExtQURes has no binary form")
    return to
