"""Write the winning strategy of a certificate."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.certificates.checking import Request, with_certificate
from dqrat.checking.inputs import RuleSet
from dqrat.errors import RejectedError, UsageError
from dqrat.io.streams.output import Output
from dqrat.operations import files
from dqrat.result import Result, Verdict, counted
from dqrat.runtime.limits import perform
from dqrat.strategy.aiger.writing import wants_text, write_aiger
from dqrat.strategy.gates import without_gates
from dqrat.strategy.validation.judging import Objection, judge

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
    format: str | None = None,
) -> Result:
    """Check a certificate and write its winning strategy as AIGER, as `dqrat extract` does.

    Args:
        formula, scheme, satisfaction, via, format: as in `check`.
        proof: a trace, a satisfaction proof, an IndExtQURes proof of truth, or a strategy.
        output: a path or a file object. It gets text if `*.aag`, `-` or a text file; else binary.
        validate: check that the strategy is legal and wins, before it is written.
        layout: "plain", or "caqe" or "qbfcert" for the checkers of those tools.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Verdict:
        if layout not in LAYOUTS:
            raise UsageError(f"unknown layout {layout!r}: choose from {', '.join(LAYOUTS)}")
        sources, log = (
            (files.formula_source(formula), files.proof_file(proof)),
            files.via_files(via),
        )
        files.require_distinct([formula, proof, *(log or ())], [output])
        request = Request(
            *sources, RuleSet(scheme, satisfaction=satisfaction), via=log, format=format
        )
        return with_certificate(request, monitor, lambda c: write(c, output, validate, layout))

    return perform(work, timeout, progress, formula, proof)


def write(certificate: Certificate, output: Writable, validate: bool, layout: str) -> Verdict:
    formula, ascii = certificate.inputs.formula, wants_text(output)
    with Output(output, binary=not ascii) as file:
        verdict, strategy = certificate.strategy()
        strategy = without_gates(strategy, formula)
        validating = validate or not strategy.is_proven or strategy.is_validated
        outcome = judge(strategy, formula) if validating and not strategy.is_validated else None
        if isinstance(outcome, Objection):
            reason = f"the proof is right, but the extracted strategy is not: {outcome.message}"
            wrong = verdict._replace(status="invalid", reason=reason, evidence=outcome.evidence)
            raise RejectedError(wrong._replace(notes=()))
        write_aiger(strategy, file, ascii, layout, formula.certificate_symbols)
    functions = counted(len(strategy.outputs), f"{strategy.kind} function")
    notes = [f"wrote {functions} with {counted(len(strategy.aig), 'gate')}"]
    if files.paths([output]) and files.format_by_suffix(output) != "AIGER":
        notes.append(f"{files.place_of(output)} is binary AIGER; the suffix .aag would give text")
    notes += ["the strategy is validated"] * validating
    verdict = verdict.with_notes(*notes, gates=len(strategy.aig), validated=validating)
    return verdict._replace(status="done").with_warnings(*files.suffix_warnings(AIGER=output))
