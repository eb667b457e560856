"""IndExtQURes files: check one, or check and translate it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.checking.hints import unjudged_rest
from dqrat.errors import InputError, InvalidStepError, printable
from dqrat.resolution.indext import IndExtChecker
from dqrat.result import Result, counted

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.writer import Writer


def check_iqr(problem: Problem, writer: Writer | None = None) -> Result:
    """With a writer, the steps are translated too; whoever owns it drops it if one is invalid."""
    proof, kernel = problem.proof, problem.formula.kernel
    checker = IndExtChecker(proof.name, kernel.prefix, kernel.store)
    checker.on_step = problem.options.on_step
    translator = None
    # A pipe is translated as it flows. For a file it pays to wait and learn each clause's last use.
    deleting = proof.source.size is not None and not problem.options.ignore_deletions
    if writer is not None:
        from dqrat.resolution.translation import Translator

        translator = Translator(checker.dag, writer, deleting)
    try:
        for batch in proof.batches():
            checker.run(batch)
            if checker.refuted:
                break
            if translator is not None and not deleting:
                translator.advance(problem.monitor)
    except InvalidStepError as error:
        message = f"{printable(proof.name)}: line {checker.line} is invalid\n  {error}"
        return Result(status="invalid", line=checker.line, message=message, steps=checker.steps())
    if checker.pending:
        cause = "the last line lacks its second 0: the file looks truncated"
        raise InputError(proof.name, checker.line, cause)
    if translator is not None:
        translator.advance(problem.monitor)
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
