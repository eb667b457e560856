"""Decide a formula, and certify the answer."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING

from dqrat.errors import printable
from dqrat.operations.files import paths, require_distinct, require_dqrat_name
from dqrat.operations.frame import perform
from dqrat.result import Result, replace

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaOrigin
    from dqrat.io.output import Writable
    from dqrat.monitor import Monitor

SUFFIXES = {"false": (".dqrat", ".qrat", ".drat"), "true": (".aag", ".aig")}


def solve(
    formula: FormulaOrigin,
    output: Writable | None = None,
    *,
    audit: bool = False,
    binary: bool = False,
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
            file, suffix, wanted = None, "", Wanted(True, True)
            if output is not None:
                require_dqrat_name(output)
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
        is_true = result.answer == "true"
        if suffix in SUFFIXES["false" if is_true else "true"]:
            kind = "AIGER" if is_true else "DQRAT"
            warning = f"{printable(paths([output])[0])} is {kind}, whatever its suffix says"
            result = replace(result, warnings=(*result.warnings, warning))
        return result

    result = perform(work, timeout, progress, formula, output)
    return replace(result, **header)
