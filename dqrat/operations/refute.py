"""Search for a refutation, check it, and write it."""

from functools import partial

from dqrat.errors import Error
from dqrat.formula.formula import FormulaOrigin
from dqrat.io.streams.output import Writable
from dqrat.operations.solve import SolveOptions, decide
from dqrat.result import Result
from dqrat.runtime.limits import perform


def refute(
    formula: FormulaOrigin,
    output: Writable,
    *,
    binary: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Find a DQRAT refutation, as `dqrat refute` does.

    The status is `verified` if a checked proof is written, and `uncertified` for a true formula.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        output, binary: a path or a file object for the proof; write it in binary.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """
    if output is None:
        raise Error("expected a path or a file object, not NoneType")
    work = partial(decide, formula, output, SolveOptions(binary, only_refute=True), {})
    return perform(work, timeout, progress, formula, output)
