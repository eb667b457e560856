"""Translate a certificate into another format."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates import identify
from dqrat.checking.options import Options
from dqrat.errors import RejectedError
from dqrat.operations.files import proof_file, require_distinct, require_dqrat_name, with_output
from dqrat.operations.frame import perform

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaOrigin
    from dqrat.io.output import Writable
    from dqrat.monitor import Monitor
    from dqrat.operations.files import ProofOrigin
    from dqrat.result import Result


def convert(
    formula: FormulaOrigin,
    proof: ProofOrigin,
    output: Writable,
    *,
    scheme: str = "pure",
    binary: bool = False,
    no_deletions: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Check a proof and write it as DQRAT. The options are the long flags of `dqrat convert`.

    The status is `done` if the output is written. A DQRAT proof is only rewritten, not checked.
    """

    def work(monitor: Monitor) -> Result:
        from dqrat.checking.problem import Problem
        from dqrat.io.writer import Writer

        require_dqrat_name(output)
        require_distinct([formula, proof], [output])
        options = Options(scheme=scheme, ignore_deletions=no_deletions)
        with Problem(formula, proof_file(proof), options, monitor, keep=True) as problem:
            certificate = identify(problem)
            with Writer(output, binary) as writer:
                result = certificate.write_dqrat(writer)
                if result.status == "invalid":
                    raise RejectedError(problem.conclude(result))
        if result.status == "incomplete":
            problem.warn(["the input is no refutation, so the output is none either"])
        return with_output(problem.conclude(result), writer, output)

    return perform(work, timeout, progress, formula, proof)
