"""Check a solver's trace, and find the weakest scheme and calculus in which it holds."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from dqrat.checking.report.hints import trace_hints
from dqrat.errors import InputError, InvalidStepError, printable
from dqrat.formula.loading import Loaded
from dqrat.io.diagnosis import DEPQBF
from dqrat.io.formats.qrp import Trace
from dqrat.kernel import SCHEMES
from dqrat.resolution.evidence import inference_evidence
from dqrat.resolution.traces.annotations import AnnotationError, reduction_orders
from dqrat.resolution.traces.rules import RESOLUTIONS, STEPS, TraceChecker
from dqrat.result import Result, replace, spell

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem


class CheckedTrace(NamedTuple):
    result: Result
    checker: TraceChecker
    scheme: str


def check_trace(problem: Problem, is_qute: bool, recording: int) -> CheckedTrace:
    """Check the trace under each allowed scheme, weakest first, until one accepts it."""
    proof = problem.proof
    trace = Trace(proof.name, is_qute)
    for batch in proof.batches():
        trace.read(batch)
        if trace.result is not None:
            break
    if len(trace) == 0 and not trace.is_qute:
        raise InputError(proof.name, None, f"the trace has no steps ({DEPQBF})")
    terms = trace.finish()
    formula, schemes = problem.formula, SCHEMES[: SCHEMES.index(problem.options.scheme) + 1]
    if terms and is_qute and formula.circuit is not None and formula.circuit.is_qbf:
        formula = Loaded(formula.circuit, problem.monitor, problem.options.scheme, negated=True)
    elif terms:  # whether term resolution is sound with any other scheme is an open question
        schemes = schemes[:1]
    for scheme in schemes:
        checked = judge(problem, formula, trace, scheme, terms, recording)
        if checked.result.status != "invalid":
            break
    result, checker = checked.result, checked.checker
    show_steps(problem, checker, result)
    if result.evidence is not None:
        hints = trace_hints(problem, trace, terms, result.evidence)
        result = replace(result, message="\n  ".join([result.message, *hints]))
    return CheckedTrace(result, checker, scheme)


def judge(
    problem: Problem, formula: Loaded, trace: Trace, scheme: str, terms: bool, recording: int
) -> CheckedTrace:
    monitor = problem.monitor
    checker = TraceChecker(trace, formula, scheme, terms, monitor, recording)
    try:
        with monitor.tracking(lambda: checker.step(checker.position)[3]):
            complete = checker.run()
        has_annotations = checker.merges and (checker.qu_pivots or recording != STEPS)
        if has_annotations and recording != RESOLUTIONS:  # annotations need every resolvent
            return judge(problem, formula, trace, scheme, terms, RESOLUTIONS)
        if checker.merges and checker.qu_pivots:
            for _ in reduction_orders(checker, monitor):
                pass
    except InvalidStepError as error:
        return CheckedTrace(rejection(problem, checker, scheme, error), checker, scheme)
    return CheckedTrace(conclusion(problem, checker, scheme, complete), checker, scheme)


def with_every_resolvent(problem: Problem, checked: CheckedTrace) -> CheckedTrace:
    checker = checked.checker
    if checker.recording == RESOLUTIONS:
        return checked
    return judge(
        problem, checker.formula, checker.trace, checked.scheme, checker.terms, RESOLUTIONS
    )


def rejection(
    problem: Problem, checker: TraceChecker, scheme: str, error: InvalidStepError
) -> Result:
    proof = problem.proof
    position = checker.position
    if isinstance(error, AnnotationError):
        position = checker.position_of(error.node)
    step, literals, premises, line = checker.step(position)
    title = f"{printable(proof.name)}: {proof.place(line)} is invalid under the scheme {scheme}"
    stated = [(premise, checker.literals_of(premise, position)) for premise in premises]
    lines, evidence = inference_evidence(step, literals, stated, problem.formula.symbols)
    return Result(
        status="invalid",
        line=line,
        message="\n  ".join([title, str(error), *lines]),
        steps=counts(checker),
        evidence=evidence,
    )


def conclusion(problem: Problem, checker: TraceChecker, scheme: str, complete: bool) -> Result:
    kind = "term" if checker.terms else "clause"
    if not complete:
        message = f"all steps that the last one needs are right, but it is not the empty {kind}"
        return Result(status="incomplete", message=message, steps=counts(checker))
    answer = "true" if checker.terms else "false"
    name = [["Q", "QU"], ["LD-Q", "LQU"]][checker.merges > 0][checker.qu_pivots > 0]
    calculus = name + ("" if scheme == "trv" else f"(D^{scheme})") + "-Res"
    place = problem.proof.place(checker.step(checker.position)[3])
    return Result(
        status="verified",
        message=f"the formula is {answer}: {place} derives the empty {kind} in {calculus}",
        steps=counts(checker),
        answer=answer,
        calculus=calculus,
    )


def show_steps(problem: Problem, checker: TraceChecker, result: Result) -> None:
    """Report each valid step to `on_step`. Call this only once the scheme has been chosen."""
    if problem.options.on_step is None:
        return
    for position in checker.needed():
        problem.monitor.pulse()
        step, literals, premises, line = checker.step(position)
        if result.line is not None and line >= result.line:
            break
        rule = ["Ax", "Red", "Res"][min(2, len(premises))]
        origin = f" of {spell(premises)}" if premises else ""
        place = problem.proof.place(line)
        clause = problem.formula.symbols.spell(literals)
        problem.options.on_step(f"{place}: step {step} ({clause}): {rule}{origin}")


def counts(checker: TraceChecker) -> dict[str, int]:
    return {"Ax": checker.axioms, "Red": checker.reductions, "Res": checker.resolutions}
