"""Search for a refutation, check it, and write it."""

from __future__ import annotations

import os
import shutil
from contextlib import ExitStack
from typing import TYPE_CHECKING

from dqrat.checking.options import Options
from dqrat.errors import Error, RejectedError
from dqrat.operations.check import check_files
from dqrat.operations.files import require_distinct, require_dqrat_name
from dqrat.operations.frame import perform
from dqrat.result import Result, counted, replace

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaOrigin
    from dqrat.io.output import Writable
    from dqrat.monitor import Monitor

UNCERTIFIED = "the formula is true, but this answer is not certified; no proof is written"


def refute(
    formula: FormulaOrigin,
    output: Writable,
    *,
    binary: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Find a DQRAT refutation. The options are the long flags of `dqrat refute`.

    The status is `verified` if a checked proof is written, and `uncertified` for a true formula.
    """

    def work(monitor: Monitor) -> Result:
        from dqrat.formula.formula import formula_of
        from dqrat.formula.loading import Loaded
        from dqrat.io.output import Output
        from dqrat.io.scratch import scratch_file
        from dqrat.solving.search import search

        require_dqrat_name(output)
        require_distinct([formula], [output])
        with Output(output, binary) as file, ExitStack() as stack:
            loaded = Loaded(formula, monitor, keep=True)
            warnings = tuple(loaded.warnings)
            scratch = [stack.enter_context(scratch_file()) for _ in range(2)]
            found = search(loaded, scratch, binary, monitor)
            if found.steps is None:
                raise RejectedError(
                    Result(
                        status="uncertified", answer="true", message=UNCERTIFIED, warnings=warnings
                    )
                )
            proof, searched = scratch[found.file], monitor.elapsed()
            size = proof.seek(0, os.SEEK_END)
            proof.seek(0)
            result = check_files(formula_of(loaded), proof, Options(binary=binary), monitor)
            if not result:
                raise Error(f"the proof found does not hold; please report it: {result.message}")
            checked = monitor.elapsed()
            proof.seek(0)
            shutil.copyfileobj(proof, file)
        outcome = f"it has a checked proof of {counted(found.steps, 'step')}"
        return replace(
            result,
            message=f"the formula is false: expanded {found.how}, {outcome}",
            warnings=warnings + result.warnings,
            output_steps=found.steps,
            output_bytes=size,
            search_seconds=round(searched, 3),
            check_seconds=round(checked - searched, 3),
        )

    return perform(work, timeout, progress, formula, output)
