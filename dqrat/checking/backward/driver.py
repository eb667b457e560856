"""Backward checking: read to the refutation on trust, then judge the steps that it needs."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING

from dqrat.checking.backward.marking import Marking
from dqrat.checking.backward.trimming import Trimmer
from dqrat.checking.backward.unwinding import Unwinder
from dqrat.checking.forward import replay_proof
from dqrat.checking.replay import leak
from dqrat.checking.report.evidence import Explainer
from dqrat.checking.report.verdict import rejection, show_step, verdict
from dqrat.checking.threads import supervise
from dqrat.errors import Error, RejectedError
from dqrat.io.records.writer import Writer
from dqrat.result import Result, counted, replace

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.checking.replay import Replay


def check_backward(problem: Problem) -> Result:
    options = problem.options
    try:
        with ExitStack() as stack:  # open the outputs first, so that a bad path fails early
            core = lemmas = lrat = None
            if options.core is not None:
                core = stack.enter_context(Writer(options.core))
            if options.lemmas is not None:
                lemmas = stack.enter_context(Writer(options.lemmas, options.binary_lemmas))
            if options.lrat is not None:
                require_no_universals(problem, "the formula has")
                lrat = stack.enter_context(Writer(options.lrat, options.binary_lemmas))
            result, trimmer = unwind(problem)
            if trimmer is None:
                raise RejectedError(result)  # so that no output appears
            if core is not None:
                trimmer.write_core(core, problem.formula)
            if lemmas is not None:
                trimmer.write_proof(lemmas, problem.formula, problem.monitor)
            if lrat is not None:
                from dqrat.checking.backward.lrat import LratWriter

                writer = LratWriter(problem.formula.kernel, trimmer.marking, lrat)
                writer.write(problem.formula, problem.monitor)
    except RejectedError as rejected:
        return rejected.result
    clauses = counted(problem.formula.clauses, "clause")
    return replace(
        result, message=f"{result.message}\nthe core has {trimmer.core_size} of {clauses}"
    )


def require_no_universals(problem: Problem, subject: str) -> None:
    if problem.formula.kernel.prefix.has_universals():
        raise Error(f"LRAT is for SAT, and {subject} universals: use `dqrat convert --to iqr`")


def new_tracer(problem: Problem) -> Marking:
    kernel, options = problem.formula.kernel, problem.options
    kind: type[Marking] = Marking
    if options.lrat is not None:
        from dqrat.checking.backward.lrat import Hints

        require_no_universals(problem, "the proof declares")
        kind = Hints
    marking: Marking = kind(kernel, options.lemmas is not None or options.lrat is not None)
    return marking


def unwind(problem: Problem) -> tuple[Result, Trimmer | None]:
    """The verdict, and a trimmer if that is `verified`."""
    repeated = problem.formula.kernel.store.extra_copies  # a copy, before the proof changes it
    (replay,) = replay_proof(problem)
    claim = verdict(problem, replay, replay.counts)
    if claim.status == "invalid":
        return claim, None
    marking = new_tracer(problem)
    options, monitor = problem.options, problem.monitor
    unwinder = Unwinder(replay, marking, options.on_step is not None)
    results, total = [claim], unwinder.rewinder.position
    monitor.stage("backward", total, " steps")
    with monitor.tracking(unwinder.line):
        supervise(
            lambda: results.extend(objections(problem, replay, unwinder, bool(claim))),
            replay,
            lambda: monitor.pulse(unwinder.progress()),
        )
    if options.last_task:
        leak(replay)
    result = replace(results[-1], steps=Explainer(replay.kernel).tally(unwinder.counts))
    return result, Trimmer(replay.kernel, marking, repeated) if result else None


def objections(problem: Problem, replay: Replay, unwinder: Unwinder, refuted: bool) -> list[Result]:
    """Go back through the proof. Returns the rejection of an invalid step, or an empty list.

    With a refutation, the first invalid step met ends the check. Without one, every step is
    judged, and the earliest invalid one is reported.
    """
    found = []
    while unwinder.run():
        if not unwinder.invalid():
            show_step(problem, replay, unwinder.outcome, unwinder.step())
            continue
        found = [rejection(problem, replay, unwinder.outcome, unwinder.step(), {})]
        if refuted:
            break
    return found
