"""Open a certificate of any format, with a preprocessor's log if there is one, and check it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.certificates.formats import recognise
from dqrat.errors import Error
from dqrat.result import Result

if TYPE_CHECKING:
    from dqrat.certificates.certificate import Certificate
    from dqrat.checking.options import Options
    from dqrat.checking.problem import Problem
    from dqrat.formula.loading import FormulaSource
    from dqrat.io.records.writer import Writer
    from dqrat.io.streams.source import Readable
    from dqrat.runtime.monitor import Monitor


def identify(problem: Problem) -> Certificate:
    if problem.reduced_files is None:
        return recognise(problem)
    from dqrat.certificates.preprocessed import Preprocessed

    return Preprocessed(problem)


def check_files(
    formula: FormulaSource,
    proof: Readable,
    options: Options,
    monitor: Monitor,
    iqr: Writer | None = None,
) -> Result:
    """If translating this format also checks it, write the translation to `iqr`."""
    from dqrat.checking.problem import Problem

    with Problem(formula, proof, options, monitor, keep=iqr is not None) as problem:
        certificate = identify(problem)
        if options.trims and not certificate.can_be_trimmed:
            raise Error(
                "only a DQRAT proof can be trimmed: translate this one with `dqrat convert`"
            )
        if options.expect == "true" and options.trims:
            # Only refutations are trimmed, and none will be accepted, so no file may appear.
            problem.options = options._replace(backward=True, core=None, lemmas=None, lrat=None)
        if iqr is not None and certificate.translation_includes_check:
            result = certificate.write_iqr(iqr)
        else:
            result = certificate.check()
        return problem.conclude(require_answer(options.expect, result))


def require_answer(expected: str | None, result: Result) -> Result:
    """Make a verified result invalid if its answer is not the expected one."""
    if not result or expected in (None, result.answer):
        return result
    title = f"the formula was expected to be {expected}, but the proof shows the opposite"
    message = "\n  ".join([title, *map(str.strip, result.message.split("\n"))])
    return Result(
        status="invalid", message=message, steps=result.steps, evidence={"shown": result.answer}
    )
