"""Turn the state in which a replay stopped into a result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.checking.report.evidence import Explainer, spell_step
from dqrat.checking.report.hints import incomplete_hints, step_hints, unjudged_rest
from dqrat.errors import printable
from dqrat.result import Result, counted

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.checking.replay import Replay


def verdict(problem: Problem, replay: Replay, counts: list[int]) -> Result:
    proof, explainer = problem.proof, Explainer(replay.kernel, problem.formula.symbols)
    if replay.absent:
        warning = f"{printable(proof.name)}:{replay.first_absent}: the deleted clause is not live"
        if replay.absent > 1:
            warning += f" ({replay.absent} such deletions in all)"
        problem.warn([warning])
    steps = explainer.tally(counts)
    if not (replay.refuted() or replay.satisfied()):
        proof.refuse_foreign()
    if replay.invalid() and replay.last is not None:
        return rejection(problem, replay, replay.outcome, replay.last, steps)
    when = "before any step" if replay.last is None else f"after {proof.place(replay.last[2])}"
    if replay.satisfied():
        message = f"the formula is true: {when}, no clause is live"
        if replay.leaves_units:
            message = "the formula is true: at the end, live units satisfy every live clause"
        return Result(
            status="verified",
            message=message + unjudged_rest(proof, replay.position),
            steps=steps,
            answer="true",
            calculus="DQRAT satisfaction",
        )
    if replay.refuted():
        message = f"the formula is false: {when}, {explainer.refutation()}"
        return Result(
            status="verified",
            message=message + unjudged_rest(proof, replay.position),
            steps=steps,
            answer="false",
            calculus=f"DQRAT+D^{problem.options.scheme}",
        )
    right = f"all steps are right ({counted(replay.position, 'step')})"
    if problem.options.satisfaction:
        clause = explainer.unsatisfied_clause()
        message = f"{right}, but some clauses are still live, such as {clause}"
    elif problem.options.expect == "true":
        message = f"{right}, but they do not show that the formula is true"
    elif replay.position == 0:
        name = printable(proof.name)
        message = f"{name} is empty, and unit propagation does not refute the formula"
    else:
        message = f"{right}, but there is no refutation"
    message = "\n  ".join([message, *incomplete_hints(problem, replay)])
    return Result(status="incomplete", message=message, steps=steps)


def rejection(
    problem: Problem,
    replay: Replay,
    fault: int,
    step: tuple[int, list[int], int],
    steps: dict[str, int],
) -> Result:
    kind, names, line = step
    title = f"{printable(problem.proof.name)}: {problem.proof.place(line)} is invalid: "
    symbols = problem.formula.symbols
    explainer = Explainer(replay.kernel, symbols)
    evidence = explainer.evidence(fault, kind, names)
    hints = step_hints(problem, replay, fault, step)
    message = "\n  ".join([title + spell_step(kind, names, symbols), *evidence, *hints])
    return Result(
        status="invalid", line=line, message=message, steps=steps, evidence=explainer.data
    )


def show_step(
    problem: Problem, replay: Replay, outcome: int, step: tuple[int, list[int], int]
) -> None:
    if problem.options.on_step is not None:
        (kind, names, line), rule = step, Explainer(replay.kernel).describe(outcome)
        spelled = spell_step(kind, names, problem.formula.symbols)
        problem.options.on_step(f"{problem.proof.place(line)}: {spelled}: {rule}")
