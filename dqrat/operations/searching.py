"""What `solve` and `refute` share: search, check the very bytes that were found, and write them."""

from __future__ import annotations

import os
import shutil
from contextlib import ExitStack
from typing import TYPE_CHECKING

from dqrat.checking.options import Options
from dqrat.errors import Error, RejectedError
from dqrat.formula.formula import formula_of
from dqrat.formula.loading import Loaded
from dqrat.io.output import Output
from dqrat.io.scratch import scratch_file
from dqrat.monitor import Monitor
from dqrat.operations.check import check_files
from dqrat.result import Result, counted, replace
from dqrat.solving.search import Wanted, search

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaOrigin

LONG_PROOF = 50_000  # steps
UNCERTIFIED = (
    "the formula is true, but this answer is not certified; no proof is written\n"
    "`dqrat solve` certifies it"
)


def search_and_check(
    loaded: Loaded,
    wanted: Wanted,
    output: Output | None,
    monitor: Monitor,
    audited: FormulaOrigin | None = None,
) -> Result:
    """`audited` is the formula's own file, if the auditor is to confirm the answer."""
    warnings = tuple(loaded.warnings)
    with ExitStack() as stack:
        scratch = [stack.enter_context(scratch_file()) for _ in range(2)]
        found = search(loaded, scratch, wanted, monitor)
        is_true = found.answer == "true"
        if is_true and wanted.binary_strategy is None:
            raise RejectedError(
                Result(status="uncertified", answer="true", message=UNCERTIFIED, warnings=warnings)
            )
        certificate, searched = scratch[found.file], monitor.elapsed()
        size = certificate.seek(0, os.SEEK_END)
        certificate.seek(0)
        options = Options(binary=None if is_true else wanted.binary_proof, expect=found.answer)
        if not is_true and found.size > LONG_PROOF:
            options = options._replace(jobs=2)  # the search has had two cores too
        if audited is None:
            result = check_files(formula_of(loaded), certificate, options, monitor)
        else:
            from dqrat.operations.auditing import check_and_audit

            result = check_and_audit(audited, certificate, options, monitor)
        if not result:
            raise Error(f"the proof found does not hold; please report it: {result.message}")
        checked = monitor.elapsed()
        if output is not None:
            certificate.seek(0)
            shutil.copyfileobj(certificate, output)
    what = (
        f"strategy of {counted(found.size, 'gate')}"
        if is_true
        else f"proof of {counted(found.size, 'step')}"
    )
    lines = [f"the formula is {found.answer}: {found.how}, it has a checked {what}"]
    return replace(
        result,
        message="\n".join(lines + result.message.split("\n")[-1:] * (audited is not None)),
        warnings=tuple(dict.fromkeys(warnings + result.warnings)),
        **{"gates" if is_true else "output_steps": found.size},
        output_bytes=size,
        search_seconds=round(searched, 3),
        check_seconds=round(checked - searched, 3),
    )
