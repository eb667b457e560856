"""Check a proof of any format: tell which it is, and hand it to its checker."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.checking.options import Options
from dqrat.errors import Error, TimeLimitError, require_build
from dqrat.monitor import Monitor
from dqrat.result import Result

if TYPE_CHECKING:
    from collections.abc import Callable

    from dqrat.checking.problem import FormulaOrigin, Problem
    from dqrat.io.output import Writable
    from dqrat.io.source import Readable


def check(
    formula: FormulaOrigin,
    proof: Readable,
    scheme: str = "pure",
    *,
    keep_units: bool = False,
    timeout: float | None = None,
    jobs: int = 1,
    backward: bool = False,
    core: Writable | None = None,
    lemmas: Writable | None = None,
    expect: str | None = None,
) -> Result:
    """Check a proof. The arguments are those of `dqrat-check`; files are paths or file objects.

    A wrong proof is a result. A file that cannot be read raises `InputError`, and a wrong call
    raises `Error`.
    """
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise Error("the time limit must be a positive number of seconds")
    options = Options(
        scheme=scheme,
        keep_units=keep_units,
        jobs=jobs,
        backward=backward,
        core=core,
        lemmas=lemmas,
        expect=expect,
    )
    return within_limits(lambda: check_files(formula, proof, options, Monitor(timeout)))


def within_limits(work: Callable[[], Result]) -> Result:
    """Turn a limit that the work reaches into a result."""
    require_build()
    try:
        return work()
    except TimeLimitError as error:
        return Result(status="timeout", message=str(error))
    except MemoryError:
        message = "out of memory"
    except OverflowError:
        message = "too large: the limits are 2^29 variables and 2^31 words of live clauses"
    return Result(status="memory", message=message)  # out here, the work's memory is free again


def check_files(
    formula: FormulaOrigin, proof: Readable, options: Options, monitor: Monitor
) -> Result:
    from dqrat.checking.problem import Problem

    with monitor.in_force(), Problem(formula, proof, options, monitor) as problem:
        checker = checker_for(problem)
        if options.expect == "true" and options.unwinds:
            # Only refutations are trimmed, and none will be accepted, so no file may appear.
            problem.options = options._replace(backward=True, core=None, lemmas=None)
        return problem.conclude(hold_to(options.expect, checker(problem)))


def hold_to(expected: str | None, result: Result) -> Result:
    """A right proof of the other answer is invalid."""
    if result.status != "verified" or expected in (None, result.answer):
        return result
    title = f"the formula was expected to be {expected}, but the proof shows the opposite"
    message = "\n  ".join([title, *map(str.strip, result.message.split("\n"))])
    return Result(status="invalid", message=message, steps=result.steps)


def checker_for(problem: Problem) -> Callable[[Problem], Result]:
    format, options = problem.proof.format, problem.options
    if format != "dqrat" and (options.core is not None or options.lemmas is not None):
        raise Error("only a DQRAT proof can be trimmed: translate this one with `dqrat convert`")
    if format == "iqr":
        from dqrat.resolution.iqr import check_iqr

        return check_iqr
    if format != "dqrat":
        from dqrat.resolution.traces import check_trace

        return lambda problem: check_trace(problem, recording=False).result
    if options.unwinds:
        from dqrat.checking.backward import check_backward

        return check_backward
    from dqrat.checking.forward import check_forward

    return check_forward
