"""Check a solver's trace, and find the weakest scheme and calculus in which it holds."""

from typing import NamedTuple

from dqrat.checking.inputs import Inputs
from dqrat.errors import InvalidStepError
from dqrat.formula.loading import Loaded
from dqrat.io.formats.qrp import Trace
from dqrat.kernel import SCHEMES
from dqrat.resolution.evidence import inference_evidence
from dqrat.resolution.traces.annotations import AnnotationError, reduction_orders
from dqrat.resolution.traces.rules import RESOLUTIONS, STEPS, TraceChecker
from dqrat.result import Verdict, spell


class CheckedTrace(NamedTuple):
    verdict: Verdict
    checker: TraceChecker
    scheme: str


def check_trace(inputs: Inputs, trace: Trace, recording: int) -> CheckedTrace:
    """Check the trace under each allowed scheme, weakest first, until one accepts it."""
    terms = trace.finish()
    formula, schemes = inputs.formula, SCHEMES[: SCHEMES.index(inputs.rules.scheme) + 1]
    if terms and trace.is_qute and formula.circuit is not None and formula.circuit.is_qbf:
        formula = Loaded(formula.circuit, inputs.monitor, negated=True)
    elif terms:  # whether term resolution is sound with any other scheme is an open question
        schemes = schemes[:1]
    for scheme in schemes:
        checked = judge(inputs, formula, trace, scheme, terms, recording)
        if checked.verdict.status != "invalid":
            break
    show_steps(inputs, checked.checker, checked.verdict)
    return checked


def judge(
    inputs: Inputs, formula: Loaded, trace: Trace, scheme: str, terms: bool, recording: int
) -> CheckedTrace:
    monitor = inputs.monitor
    checker = TraceChecker(trace, formula, scheme, terms, monitor, recording)
    try:
        with monitor.tracking(lambda: checker.step(checker.position)[3]):
            complete = checker.run()
        has_annotations = checker.merges and (checker.qu_pivots or recording != STEPS)
        if has_annotations and recording != RESOLUTIONS:  # annotations need every resolvent
            return judge(inputs, formula, trace, scheme, terms, RESOLUTIONS)
        if checker.merges and checker.qu_pivots:
            for _ in reduction_orders(checker, monitor):
                pass
    except InvalidStepError as error:
        return CheckedTrace(rejection(inputs, checker, scheme, error), checker, scheme)
    return CheckedTrace(conclusion(inputs, checker, scheme, complete), checker, scheme)


def with_every_resolvent(inputs: Inputs, checked: CheckedTrace) -> CheckedTrace:
    checker = checked.checker
    if checker.recording == RESOLUTIONS:
        return checked
    return judge(inputs, checker.formula, checker.trace, checked.scheme, checker.terms, RESOLUTIONS)


def rejection(
    inputs: Inputs, checker: TraceChecker, scheme: str, error: InvalidStepError
) -> Verdict:
    proof = inputs.proof
    position = checker.position
    if isinstance(error, AnnotationError):
        position = checker.position_of(error.node)
    step, literals, premises, line = checker.step(position)
    reason = f"{proof.invalid_at(line)} under the scheme {scheme}"
    stated = [(premise, checker.literals_of(premise, position)) for premise in premises]
    lines, evidence = inference_evidence(step, literals, stated, inputs.formula.symbols)
    details, steps = [str(error), *lines], counts(checker)
    return Verdict("invalid", reason, details, line=line, steps=steps, evidence=evidence)


def conclusion(inputs: Inputs, checker: TraceChecker, scheme: str, complete: bool) -> Verdict:
    kind = "term" if checker.terms else "clause"
    if not complete:
        reason = f"all steps that the last one needs are right, but it is not the empty {kind}"
        return Verdict("incomplete", reason, steps=counts(checker))
    answer = "true" if checker.terms else "false"
    name = [["Q", "QU"], ["LD-Q", "LQU"]][checker.merges > 0][checker.qu_pivots > 0]
    calculus = name + ("" if scheme == "trv" else f"(D^{scheme})") + "-Res"
    place = inputs.proof.place(checker.step(checker.position)[3])
    reason = f"{place} derives the empty {kind} in {calculus}"
    return Verdict("verified", reason, steps=counts(checker), answer=answer, calculus=calculus)


def show_steps(inputs: Inputs, checker: TraceChecker, verdict: Verdict) -> None:
    """Report each valid step to `on_step`. Call this only once the scheme has been chosen."""
    if inputs.listeners.on_step is None:
        return
    for position in checker.needed():
        inputs.monitor.pulse()
        step, literals, premises, line = checker.step(position)
        if verdict.line is not None and line >= verdict.line:
            break
        rule = ["Ax", "Red", "Res"][min(2, len(premises))]
        origin = f" of {spell(premises)}" if premises else ""
        place = inputs.proof.place(line)
        clause = inputs.formula.symbols.spell(literals)
        inputs.listeners.on_step(f"{place}: step {step} ({clause}): {rule}{origin}")


def counts(checker: TraceChecker) -> dict[str, int]:
    return {"Ax": checker.axioms, "Red": checker.reductions, "Res": checker.resolutions}
