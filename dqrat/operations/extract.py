"""Write the winning strategy of a certificate."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.checking import identify
from dqrat.checking.options import Options
from dqrat.errors import RejectedError, UsageError
from dqrat.operations.files import (
    FORMAT_OF_SUFFIX,
    formula_source,
    paths,
    place_of,
    proof_file,
    require_distinct,
    via_files,
    with_suffix_warnings,
)
from dqrat.result import Result, counted, replace
from dqrat.runtime.limits import perform

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.io.streams.output import Writable
    from dqrat.operations.files import ProofOrigin, Via
    from dqrat.runtime.monitor import Monitor

LAYOUTS = ("plain", "caqe", "qbfcert")


def extract(
    formula: FormulaOrigin,
    proof: ProofOrigin,
    output: Writable,
    *,
    scheme: str = "pure",
    satisfaction: bool = False,
    via: Via | None = None,
    validate: bool = False,
    layout: str = "plain",
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Check a certificate and write its winning strategy as AIGER, as `dqrat extract` does.

    Args:
        formula, scheme, satisfaction, via: as in `check`.
        proof: a trace, a satisfaction proof, an IndExtQURes proof of truth, or a strategy.
        output: a path or a file object. It gets text if `*.aag`, `-` or a text file; else binary.
        validate: check that the strategy is legal and wins, before it is written.
        layout: "plain", or "caqe" or "qbfcert" for the checkers of those tools.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Result:
        from dqrat.checking.problem import Problem
        from dqrat.checking.report.hints import LEAVE_OUT_S
        from dqrat.io.streams.output import Output, format_suffix
        from dqrat.strategy.aiger.writing import wants_text, write_aiger
        from dqrat.strategy.gates import without_gates
        from dqrat.strategy.validation.judging import Objection, judge

        if layout not in LAYOUTS:
            raise UsageError(f"unknown layout {layout!r}: choose from {', '.join(LAYOUTS)}")
        options = Options(scheme=scheme, satisfaction=satisfaction, via=via_files(via))
        require_distinct([formula, proof, *(options.via or ())], [output])
        ascii = wants_text(output)
        with (
            Problem(
                formula_source(formula), proof_file(proof), options, monitor, keep=True
            ) as problem,
            Output(output, binary=not ascii) as file,
        ):
            try:
                result, strategy = identify(problem).strategy()
            except RejectedError as rejection:  # leaving -S out would not help here
                message = rejection.result.message.replace(LEAVE_OUT_S, "it gives no strategy")
                raise RejectedError(replace(rejection.result, message=message)) from None
            result, strategy = problem.conclude(result), without_gates(strategy, problem.formula)
            validating = validate or not strategy.is_proven or strategy.is_validated
            if validating and not strategy.is_validated:
                outcome = judge(strategy, problem.formula)
                if isinstance(outcome, Objection):
                    title = "the proof is right, but the extracted strategy is not"
                    message, evidence = f"{title}: {outcome.message}", outcome.evidence
                    raise RejectedError(
                        replace(result, status="invalid", message=message, evidence=evidence)
                    )
            write_aiger(strategy, file, ascii, layout, problem.formula.certificate_symbols)
        gates = len(strategy.aig)
        functions = counted(len(strategy.outputs), f"{strategy.kind} function")
        lines = [result.message, f"wrote {functions} with {counted(gates, 'gate')}"]
        if paths([output]) and FORMAT_OF_SUFFIX.get(format_suffix(output)) != "AIGER":
            lines.append(f"{place_of(output)} is binary AIGER; the suffix .aag would give text")
        lines += ["the strategy is validated"] * validating
        message = "\n".join(lines)
        result = replace(result, status="done", message=message, gates=gates, validated=validating)
        return with_suffix_warnings(result, AIGER=output)

    return perform(work, timeout, progress, formula, proof)
