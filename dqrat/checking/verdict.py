"""From the state in which a replay stopped to a result."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.checking.explain import Explainer, spell_step
from dqrat.errors import InputError, printable
from dqrat.io.diagnosis import DEPQBF
from dqrat.result import Result, counted

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.checking.replay import Replay


def verdict(problem: Problem, replay: Replay, counts: list[int]) -> Result:
    proof, explainer = problem.proof, Explainer(replay.kernel)
    if replay.absent:
        warning = f"{printable(proof.name)}:{replay.first_absent}: the deleted clause is not live"
        if replay.absent > 1:
            warning += f" ({replay.absent} such deletions in all)"
        problem.warn([warning])
    steps = explainer.tally(counts)
    if not replay.refuted():
        refuse_lrat(problem)
    if replay.invalid() and replay.last is not None:
        return rejection(problem, replay, replay.outcome, replay.last, steps)
    if replay.refuted():
        when = "before any step" if replay.last is None else f"after {proof.place(replay.last[2])}"
        return Result(
            status="verified",
            message=f"the formula is false: {when}, {explainer.refutation()}",
            steps=steps,
            answer="false",
            calculus=f"DQRAT+D^{problem.options.scheme}",
        )
    message = (
        f"all steps are right ({counted(replay.position, 'step')}), but there is no refutation"
    )
    if replay.position == 0:
        message = (
            f"{printable(proof.name)} is empty, and unit propagation does not refute the formula"
        )
        if problem.formula.has_universals:
            message += f"\n  hint: if this was to be a trace: {DEPQBF}"
    return Result(
        status="incomplete", message=message + keep_units_hint(problem, replay), steps=steps
    )


def rejection(
    problem: Problem,
    replay: Replay,
    fault: int,
    step: tuple[int, list[int], int],
    steps: dict[str, int],
) -> Result:
    kind, names, line = step
    title = f"{printable(problem.proof.name)}: {problem.proof.place(line)} is invalid: "
    evidence = Explainer(replay.kernel).evidence(fault, kind, names)
    message = "\n  ".join([title + spell_step(kind, names), *evidence])
    if replay.first_lost_unit < line:
        message += keep_units_hint(problem, replay)
    return Result(status="invalid", line=line, message=message, steps=steps)


def refuse_lrat(problem: Problem) -> None:
    if problem.proof.may_be_lrat:
        cause = "this looks like LRAT, with ids and hints; ask the solver for DRAT instead"
        raise InputError(problem.proof.name, None, cause) from None


def keep_units_hint(problem: Problem, replay: Replay) -> str:
    if not replay.first_lost_unit:
        return ""
    return (
        f"\n  hint: {problem.proof.place(replay.first_lost_unit)} deleted a unit or a reason; "
        "if the solver still relies on such clauses, try --keep-units"
    )


def show_step(
    problem: Problem, replay: Replay, outcome: int, step: tuple[int, list[int], int]
) -> None:
    if problem.options.on_step is not None:
        (kind, names, line), rule = step, Explainer(replay.kernel).describe(outcome)
        problem.options.on_step(f"{problem.proof.place(line)}: {spell_step(kind, names)}: {rule}")
