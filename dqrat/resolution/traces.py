"""Check a solver's trace, and find the weakest scheme and calculus in which it holds."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from dqrat.checking.options import SCHEMES
from dqrat.errors import InputError, InvalidStepError, printable
from dqrat.io.diagnosis import DEPQBF
from dqrat.io.qrp import Trace
from dqrat.resolution.merges import AnnotationError, reduction_orders
from dqrat.resolution.qres import TraceChecker
from dqrat.result import Result, replace

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem


class Attempt(NamedTuple):
    result: Result
    checker: TraceChecker
    scheme: str


def check_trace(problem: Problem) -> Attempt:
    proof = problem.proof
    trace = Trace(proof.name, proof.format == "qute")
    for batch in proof.batches():
        trace.read(batch)
        if trace.result is not None:
            break
    if len(trace) == 0 and not trace.is_qute:
        raise InputError(proof.name, None, f"the trace has no steps ({DEPQBF})")
    terms = trace.finish()
    # Whether term resolution is sound with any other scheme is an open question.
    for scheme in SCHEMES[: 1 if terms else SCHEMES.index(problem.options.scheme) + 1]:
        checker = TraceChecker(trace, problem.formula.kernel, scheme, terms)
        result = judge(problem, checker, scheme)
        if result.status != "invalid":
            break
    if result.status == "invalid" and not trace.is_qute:
        result = replace(
            result,
            message=f"{result.message}\n  hint: is the trace of this formula? If so, {DEPQBF}",
        )
    return Attempt(result, checker, scheme)


def judge(problem: Problem, checker: TraceChecker, scheme: str) -> Result:
    proof = problem.proof
    try:
        complete = checker.run(problem.monitor)
        if checker.merges and checker.qu_pivots:
            for _ in reduction_orders(checker, problem.monitor):
                pass
    except InvalidStepError as error:
        line = checker.line_of(error.node) if isinstance(error, AnnotationError) else checker.line
        title = f"{printable(proof.name)}: {proof.place(line)} is invalid under the scheme {scheme}"
        return Result(
            status="invalid", line=line, message=f"{title}\n  {error}", steps=counts(checker)
        )
    kind = "term" if checker.terms else "clause"
    if not complete:
        message = f"all steps that the last one needs are right, but it is not the empty {kind}"
        return Result(status="incomplete", message=message, steps=counts(checker))
    answer = "true" if checker.terms else "false"
    name = [["Q", "QU"], ["LD-Q", "LQU"]][checker.merges > 0][checker.qu_pivots > 0]
    calculus = name + ("" if scheme == "trv" else f"(D^{scheme})") + "-Res"
    place = proof.place(checker.line)
    return Result(
        status="verified",
        message=f"the formula is {answer}: {place} derives the empty {kind} in {calculus}",
        steps=counts(checker),
        answer=answer,
        calculus=calculus,
    )


def counts(checker: TraceChecker) -> dict[str, int]:
    return {"Ax": checker.axioms, "Red": checker.reductions, "Res": checker.resolutions}
