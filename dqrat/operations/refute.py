"""Search for a refutation, check it, and write it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.operations.files import require_distinct, with_suffix_warnings
from dqrat.operations.frame import perform
from dqrat.result import Result

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaOrigin
    from dqrat.io.output import Writable
    from dqrat.monitor import Monitor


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
        from dqrat.formula.loading import Loaded
        from dqrat.io.output import Output
        from dqrat.operations.searching import search_and_check
        from dqrat.solving.search import Wanted

        require_distinct([formula], [output])
        with Output(output, binary) as file:
            loaded = Loaded(formula, monitor, keep=True)
            result = search_and_check(loaded, Wanted(binary, None), file, monitor)
        return with_suffix_warnings(result, DQRAT=output)

    return perform(work, timeout, progress, formula, output)
