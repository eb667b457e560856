"""Check that a preprocessor's log keeps a formula's answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.checking import Request, check_log_files
from dqrat.checking.flags import size_in_bytes
from dqrat.checking.inputs import RuleSet
from dqrat.operations import files
from dqrat.result import Result, Verdict
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.operations.files import ProofOrigin


def check_log(
    formula: FormulaOrigin,
    log: ProofOrigin,
    reduced: FormulaOrigin | None = None,
    *,
    scheme: str = "pure",
    strict: bool = False,
    memory: int | str | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Judge a preprocessor without a solver, as `dqrat check-log` does.

    The status is `verified` if no step of the log can change the formula's answer. The result
    names that answer only if the log is a complete proof of it.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        log: DQRAT steps, as a path, a file object or a list of lines.
        reduced: the preprocessor's output, which must match the log, unless that is complete.
        scheme: the dependency scheme, "pure" or "rrs".
        strict: stop with an error at the first warning.
        memory: a limit for the whole process during the call, in bytes or such as "4G".
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Verdict:
        rules = RuleSet(scheme, strict=strict)
        request = Request(files.formula_source(formula), files.proof_file(log), rules)
        output = None if reduced is None else files.formula_source(reduced)
        return check_log_files(request, output, monitor)

    limit = None if memory is None else size_in_bytes(memory)
    return perform(work, timeout, progress, formula, log, limit, threads=2)
