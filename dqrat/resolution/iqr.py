"""Run an IndExtQURes file through its checker."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from dqrat.checking.hints import unjudged_rest
from dqrat.errors import InputError, InvalidStepError, printable
from dqrat.resolution.evidence import inference_evidence
from dqrat.resolution.indext import IndExtChecker
from dqrat.result import Result, counted

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem


def new_checker(problem: Problem) -> IndExtChecker:
    kernel = problem.formula.kernel
    checker = IndExtChecker(problem.proof.name, kernel.prefix, kernel.store)
    checker.on_step = problem.options.on_step
    return checker


def check_iqr(
    problem: Problem, checker: IndExtChecker, after_batch: Callable[[], None] = lambda: None
) -> Result:
    proof = problem.proof
    try:
        with problem.monitor.tracking(lambda: checker.line):
            for batch in proof.batches():
                checker.run(batch)
                if checker.refuted:
                    break
                after_batch()
    except InvalidStepError as error:
        return rejection(problem, checker, error)
    if checker.pending:
        cause = "the last line lacks its second 0: the file looks truncated"
        raise InputError(proof.name, checker.line, cause)
    steps = checker.steps()
    if not checker.refuted:
        count = counted(sum(steps.values()), "step")
        message = f"all steps are right ({count}), but none derives the empty clause"
        return Result(status="incomplete", message=message, steps=steps)
    message = f"the formula is false: line {checker.line} derives the empty clause"
    return Result(
        status="verified",
        message=message + unjudged_rest(proof, checker.position),
        steps=steps,
        answer="false",
        calculus="IndExtQURes",
    )


def rejection(problem: Problem, checker: IndExtChecker, error: InvalidStepError) -> Result:
    lines = [f"{printable(problem.proof.name)}: line {checker.line} is invalid", str(error)]
    kind, numbers, premises = checker.last_step()
    evidence = {"step": {"kind": kind, "literals": numbers}}
    if kind == "inference":
        shown, evidence = inference_evidence(numbers[0], numbers[1:], premises)
        lines += shown if premises else []
    return Result(
        status="invalid",
        line=checker.line,
        message="\n  ".join(lines),
        steps=checker.steps(),
        evidence=evidence,
    )
