"""Run an IndExtQURes file through its checker, and put the outcome into words."""

from collections.abc import Callable, Sequence
from typing import Any

from dqrat.checking.inputs import Inputs
from dqrat.errors import InputError, InvalidStepError
from dqrat.formula.symbols import Symbols
from dqrat.kernel import kinds
from dqrat.resolution.evidence import inference_evidence
from dqrat.resolution.iqr.lines import IqrLines
from dqrat.resolution.iqr.rules import IndExtChecker
from dqrat.result import Verdict, counted, spell

# For each kind of line: its letter, its rule, and its name in the evidence.
LINES = {
    kinds.LEMMA: ("", None, "inference"),
    kinds.CHAIN_LINE: ("r ", "Chain", "inference"),
    kinds.EXTENSION_LINE: ("x ", "IndExt", "extension"),
    kinds.SKOLEM_LINE: ("s ", "Skolem", "skolem"),
    kinds.UNIVERSALS: ("a ", "Weakening", "universals"),
    kinds.EXISTENTIAL: ("e ", "Weakening", "existential"),
    kinds.DELETE: ("d ", "Del", "deletion"),
}


def new_checker(inputs: Inputs, recording: bool) -> IndExtChecker:
    (kernel,) = inputs.formula.take("pure")
    return IndExtChecker(kernel.prefix, kernel.store, recording, inputs.formula.symbols)


def check_iqr(
    inputs: Inputs, checker: IndExtChecker, after_buffer: Callable[[], None] = lambda: None
) -> Verdict:
    proof, on_step = inputs.proof, inputs.listeners.on_step
    lines = IqrLines(proof.name, checker)
    if on_step is not None:
        lines.on_step = lambda: on_step(describe(lines))
    try:
        with inputs.monitor.tracking(lambda: lines.line):
            for buffer in proof.buffers():
                lines.run(buffer)
                if checker.complete:
                    break
                after_buffer()
    except InvalidStepError as error:
        return rejection(inputs, lines, error)
    if lines.pending:
        cause = "the last line lacks its second 0: the file looks truncated"
        raise InputError(proof.name, lines.line, cause)
    steps = checker.steps()
    if not checker.complete:
        goal = "the empty clause"
        if checker.proves_truth:
            goal = f"the formula's clause ({checker.symbols.spell(checker.missing())})"
        count = counted(sum(steps.values()), "step")
        reason = f"all steps are right ({count}), but none derives {goal}"
        return Verdict("incomplete", reason, steps=steps)
    answer, goal = "false", "the empty clause"
    if checker.proves_truth:
        answer, goal = "true", "the last of its clauses"
    verdict = Verdict("verified", f"line {lines.line} derives {goal}", answer=answer, steps=steps)
    return verdict._replace(calculus="IndExtQURes", notes=proof.unjudged_rest(lines.position))


def with_symbols(kind: int, numbers: list[int], symbols: Symbols) -> list[int | str]:
    """A line's numbers as they are shown. Its ids come first, and are no literals."""
    ids = (
        len(numbers)
        if kind == kinds.DELETE
        else 0
        if kind in (kinds.UNIVERSALS, kinds.EXISTENTIAL)
        else 1
    )
    return [*numbers[:ids], *symbols.each(numbers[ids:])]


def describe(lines: IqrLines) -> str:
    """The last step with its rule, as `-v` prints it."""
    kind, numbers, premises = lines.last_step()
    letter, rule, _ = LINES[kind]
    shown = with_symbols(kind, numbers, lines.checker.symbols)
    parts: list[Sequence[int | str]] = [shown] if premises is None else [shown, premises]
    step = letter + " ".join(f"{spell(part)} 0".lstrip() for part in parts)
    return f"line {lines.line}: {step}: {rule or ('Ax', 'Red', 'Res')[len(parts[1])]}"


def rejection(inputs: Inputs, lines: IqrLines, error: InvalidStepError) -> Verdict:
    def literals_of(id: int) -> list[int] | None:
        try:
            return list(lines.checker.literals_of(id))
        except InvalidStepError:
            return None

    details = [str(error)]
    kind, numbers, premises = lines.last_step()
    symbols = inputs.formula.symbols
    evidence: dict[str, Any] = {
        "step": {"kind": LINES[kind][2], "literals": with_symbols(kind, numbers, symbols)}
    }
    if kind in (kinds.LEMMA, kinds.CHAIN_LINE):
        stated = [(id, literals_of(id)) for id in premises or ()]
        shown, evidence = inference_evidence(numbers[0], numbers[1:], stated, symbols)
        details += shown if premises else []
    reason, steps = inputs.proof.invalid_at(lines.line), lines.checker.steps()
    return Verdict("invalid", reason, details, line=lines.line, steps=steps, evidence=evidence)
