"""Run an IndExtQURes file through its checker, and put the outcome into words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from dqrat.checking.report.hints import unjudged_rest
from dqrat.errors import InputError, InvalidStepError, printable
from dqrat.kernel.kinds import (
    CHAIN_LINE,
    DELETE,
    EXISTENTIAL,
    EXTENSION_LINE,
    LEMMA,
    SKOLEM_LINE,
    UNIVERSALS,
)
from dqrat.resolution.evidence import inference_evidence
from dqrat.resolution.iqr.lines import IqrLines
from dqrat.resolution.iqr.rules import IndExtChecker
from dqrat.result import Result, counted, spell

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.formula.symbols import Symbols

# For each kind of line: its letter, its rule, and its name in the evidence.
LINES = {
    LEMMA: ("", None, "inference"),
    CHAIN_LINE: ("r ", "Chain", "inference"),
    EXTENSION_LINE: ("x ", "IndExt", "extension"),
    SKOLEM_LINE: ("s ", "Skolem", "skolem"),
    UNIVERSALS: ("a ", "Weakening", "universals"),
    EXISTENTIAL: ("e ", "Weakening", "existential"),
    DELETE: ("d ", "Del", "deletion"),
}


def new_checker(problem: Problem, recording: bool) -> IndExtChecker:
    kernel = problem.formula.kernel
    return IndExtChecker(kernel.prefix, kernel.store, recording, problem.formula.symbols)


def check_iqr(
    problem: Problem, checker: IndExtChecker, after_batch: Callable[[], None] = lambda: None
) -> Result:
    proof, on_step = problem.proof, problem.options.on_step
    lines = IqrLines(proof.name, checker)
    if on_step is not None:
        lines.on_step = lambda: on_step(describe(lines))
    try:
        with problem.monitor.tracking(lambda: lines.line):
            for batch in proof.batches():
                lines.run(batch)
                if checker.complete:
                    break
                after_batch()
    except InvalidStepError as error:
        return rejection(problem, lines, error)
    if lines.pending:
        cause = "the last line lacks its second 0: the file looks truncated"
        raise InputError(proof.name, lines.line, cause)
    steps = checker.steps()
    if not checker.complete:
        goal = "the empty clause"
        if checker.proves_truth:
            goal = f"the formula's clause ({checker.symbols.spell(checker.missing())})"
        count = counted(sum(steps.values()), "step")
        message = f"all steps are right ({count}), but none derives {goal}"
        return Result(status="incomplete", message=message, steps=steps)
    answer, goal = "false", "the empty clause"
    if checker.proves_truth:
        answer, goal = "true", "the last of its clauses"
    message = f"the formula is {answer}: line {lines.line} derives {goal}"
    return Result(
        status="verified",
        message=message + unjudged_rest(proof, lines.position),
        steps=steps,
        answer=answer,
        calculus="IndExtQURes",
    )


def with_symbols(kind: int, numbers: list[int], symbols: Symbols) -> list[int | str]:
    """A line's numbers as they are shown. Its ids come first, and are no literals."""
    ids = len(numbers) if kind == DELETE else 0 if kind in (UNIVERSALS, EXISTENTIAL) else 1
    return [*numbers[:ids], *symbols.each(numbers[ids:])]


def describe(lines: IqrLines) -> str:
    """The last step with its rule, as `-v` prints it."""
    kind, numbers, premises = lines.last_step()
    letter, rule, _ = LINES[kind]
    shown = with_symbols(kind, numbers, lines.checker.symbols)
    parts: list[Sequence[int | str]] = [shown] if premises is None else [shown, premises]
    step = letter + " ".join(f"{spell(part)} 0".lstrip() for part in parts)
    return f"line {lines.line}: {step}: {rule or ('Ax', 'Red', 'Res')[len(parts[1])]}"


def rejection(problem: Problem, lines: IqrLines, error: InvalidStepError) -> Result:
    def literals_of(id: int) -> list[int] | None:
        try:
            return list(lines.checker.literals_of(id))
        except InvalidStepError:
            return None

    words = [f"{printable(problem.proof.name)}: line {lines.line} is invalid", str(error)]
    kind, numbers, premises = lines.last_step()
    symbols = problem.formula.symbols
    evidence: dict[str, Any] = {
        "step": {"kind": LINES[kind][2], "literals": with_symbols(kind, numbers, symbols)}
    }
    if kind in (LEMMA, CHAIN_LINE):
        stated = [(id, literals_of(id)) for id in premises or ()]
        shown, evidence = inference_evidence(numbers[0], numbers[1:], stated, symbols)
        words += shown if premises else []
    return Result(
        status="invalid",
        line=lines.line,
        message="\n  ".join(words),
        steps=lines.checker.steps(),
        evidence=evidence,
    )
