"""Check a DQRAT proof and keep its steps, so that they can become part of another proof."""

from __future__ import annotations

from dqrat.checking.backward.driver import check_backward
from dqrat.checking.forward import check_forward
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.io.records.batch import Batch
from dqrat.result import Result


def check_and_keep(problem: Problem) -> tuple[Result, Batch]:
    """The formula was loaded with `keep`. A wrong proof raises `RejectedError`.

    The steps that are returned pass a forward check without any option.
    """
    options, kept = problem.options, Batch()
    problem.proof.kept = kept
    result = check_backward(problem) if options.backward else check_forward(problem)
    problem.require_verified(result)
    if not (options.backward or options.keep_units or options.ignore_deletions):
        return result, kept
    # The trimmed proof has neither the deletions that were ignored nor the steps left unjudged.
    trimmed = Batch()
    trimming = Options(options.scheme, options.keep_units, options.ignore_deletions, lemmas=trimmed)
    check_backward(Problem(problem.formula.records, kept, trimming, problem.monitor))
    return result, trimmed
