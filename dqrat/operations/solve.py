"""Decide a formula, and certify the answer."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING

from dqrat.operations.files import require_distinct, with_suffix_warnings
from dqrat.operations.flags import size_in_bytes
from dqrat.operations.frame import perform
from dqrat.result import Result, replace

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaOrigin
    from dqrat.io.output import Writable
    from dqrat.monitor import Monitor


def solve(
    formula: FormulaOrigin,
    output: Writable | None = None,
    *,
    audit: bool = False,
    binary: bool = False,
    memory: int | str | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Decide a DQBF, a QBF or a CNF. The options are the long flags of `dqrat solve`.

    The status is `verified` once the certificate for `answer` is checked: a DQRAT refutation, or
    Skolem functions in AIGER. It is written to `output`, if that is given.
    """
    header = {"variables": 0, "clauses": 0}

    def work(monitor: Monitor) -> Result:
        from dqrat.formula.loading import Loaded, as_readable
        from dqrat.io.output import Output, format_suffix
        from dqrat.operations.searching import search_and_check
        from dqrat.solving.search import Wanted

        with ExitStack() as stack:
            file, wanted = None, Wanted(True, True)
            if output is not None:
                require_distinct([formula], [output])
                suffix = format_suffix(output)
                wanted = Wanted(binary, suffix == ".aig" or (binary and suffix != ".aag"))
                file = stack.enter_context(Output(output, binary))
            if audit:
                from dqrat.operations.auditing import Rereadable

                original = Rereadable(as_readable(formula), monitor, stack)
            loaded = Loaded(original.open() if audit else formula, monitor, keep=True)
            header["variables"], header["clauses"] = loaded.header[:2]
            result = search_and_check(
                loaded, wanted, file, monitor, original.open() if audit else None
            )
        format = "AIGER" if result.answer == "true" else "DQRAT"
        return with_suffix_warnings(result, **{format: output})

    limit = None if memory is None else size_in_bytes(memory)
    result = perform(work, timeout, progress, formula, output, limit, threads=2)
    return replace(result, **header)
