"""Translate a certificate into another format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.checking import identify
from dqrat.checking.options import Options
from dqrat.errors import RejectedError, UsageError
from dqrat.operations.files import (
    formula_source,
    proof_file,
    require_distinct,
    via_files,
    with_output,
    with_suffix_warnings,
)
from dqrat.result import replace
from dqrat.runtime.limits import perform

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.io.streams.output import Writable
    from dqrat.operations.files import ProofOrigin, Via
    from dqrat.result import Result
    from dqrat.runtime.monitor import Monitor

TARGETS = ("dqrat", "iqr", "plain-iqr")


def convert(
    formula: FormulaOrigin,
    proof: ProofOrigin,
    output: Writable,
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


def target_format(to: str | None, output: Writable, binary: bool) -> str:
    from dqrat.io.streams.output import format_suffix

    if to is None:
        to = "iqr" if format_suffix(output) == ".iqr" else "dqrat"
    if to not in TARGETS:
        raise UsageError(f"unknown format {to!r}: choose from {', '.join(TARGETS)}")
    if binary and to != "dqrat":
        raise UsageError("-C is for DQRAT: IndExtQURes has no binary form")
    return to
