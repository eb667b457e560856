"""Decide a formula, and certify the answer."""

from __future__ import annotations

import os
import shutil
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING

from dqrat.certificates.checking import check_files
from dqrat.checking.flags import size_in_bytes
from dqrat.checking.options import Options
from dqrat.errors import Error, RejectedError
from dqrat.io.streams.output import Output, Writable, format_suffix
from dqrat.io.streams.scratch import scratch_file
from dqrat.operations.files import (
    formula_source,
    program_of,
    require_distinct,
    with_suffix_warnings,
)
from dqrat.result import Result, counted, replace
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin

LONG_PROOF = 50_000  # steps
UNCERTIFIED = (
    "the formula is true, but this answer is not certified; no proof is written\n"
    "`dqrat solve` certifies it"
)


def solve(
    formula: FormulaOrigin,
    output: Writable | None = None,
    *,
    audit: bool = False,
    auditor: str | os.PathLike[str] | None = None,
    binary: bool = False,
    memory: int | str | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Decide a DQBF, a QBF or a CNF, as `dqrat solve` does.

    The status is `verified` once the certificate for the result's `answer` is checked.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        output: a path or a file object for the DQRAT refutation, or the Skolem functions in AIGER.
        audit: have the auditor confirm the answer too.
        auditor: audit with this program, such as `dqrat-verified`, in place of `audit.py`.
        binary: write in binary; for a strategy, the suffixes `.aag` and `.aig` override this.
        memory: a limit for each process, in bytes or such as "4G".
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """
    header = {"variables": 0, "clauses": 0}
    program = program_of(auditor)
    audit = audit or program is not None
    work = partial(
        decide, formula, output, audit=audit, auditor=program, binary=binary, header=header
    )
    limit = None if memory is None else size_in_bytes(memory)
    return replace(perform(work, timeout, progress, formula, output, limit, threads=2), **header)


def decide(
    formula: FormulaOrigin,
    output: Writable | None,
    monitor: Monitor,
    *,
    binary: bool,
    header: dict[str, int],
    audit: bool = False,
    auditor: str | None = None,
    only_refute: bool = False,
) -> Result:
    """Find a certificate, check it, and write it. `header` gets the formula's header counts."""
    from dqrat.formula.loading import Loaded
    from dqrat.operations.auditing import check_and_audit
    from dqrat.operations.rereading import Rereadable
    from dqrat.solving.search import Wanted, search

    with ExitStack() as stack:
        file, wanted = None, Wanted(True, True)
        if output is not None:
            require_distinct([formula], [output])
            suffix = format_suffix(output)
            is_aig = suffix == ".aig" or (binary and suffix != ".aag")
            wanted = Wanted(binary, None if only_refute else is_aig)
            file = stack.enter_context(Output(output, binary))
        source = formula_source(formula)
        original = Rereadable(source, monitor, stack) if audit else None
        loaded = Loaded(original.open() if original else source, monitor, keep=True)
        header["variables"], header["clauses"] = loaded.header[:2]
        scratch = [stack.enter_context(scratch_file()) for _ in range(2)]
        found = search(loaded, scratch, wanted, monitor)
        is_true, warnings = found.answer == "true", tuple(loaded.warnings)
        if is_true and only_refute:
            raise RejectedError(
                Result(status="uncertified", answer="true", message=UNCERTIFIED, warnings=warnings)
            )
        certificate, searched = scratch[found.file], monitor.elapsed()
        size = certificate.seek(0, os.SEEK_END)
        certificate.seek(0)
        options = Options(binary=None if is_true else wanted.binary_proof, expect=found.answer)
        if not is_true and found.size > LONG_PROOF:
            options = options._replace(jobs=2)  # the search has had two cores too
        if original is None:
            result = check_files(loaded.records, certificate, options, monitor)
        else:
            result = check_and_audit(original.open(), certificate, options, monitor, auditor)
        if not result:
            raise Error(f"the proof found does not hold; please report it: {result.message}")
        checked = monitor.elapsed()
        if file is not None:
            certificate.seek(0)
            shutil.copyfileobj(certificate, file)
    what, unit = ("strategy", "gate") if is_true else ("proof", "step")
    line = f"the formula is {found.answer}: {found.how}, it has a checked {what}"
    confirmation = result.message.split("\n")[-1:] if audit else []
    result = replace(
        result,
        message="\n".join([f"{line} of {counted(found.size, unit)}", *confirmation]),
        warnings=warnings,
        **{"gates" if is_true else "output_steps": found.size},
        output_bytes=size,
        search_seconds=round(searched, 3),
        check_seconds=round(checked - searched, 3),
    )
    return with_suffix_warnings(result, **{"AIGER" if is_true else "DQRAT": output})
