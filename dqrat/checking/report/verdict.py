"""Turn the state in which a replay stopped into a verdict."""

from dqrat.checking.inputs import Inputs
from dqrat.checking.replay import Replay
from dqrat.checking.report.advice import incomplete_advice, step_advice
from dqrat.checking.report.evidence import Explainer, spell_step
from dqrat.errors import printable
from dqrat.formula.loading import Loaded
from dqrat.result import Verdict, counted

Step = tuple[int, list[int], int]  # its kind, its numbers and its line


def deletion_warnings(inputs: Inputs, replay: Replay) -> list[str]:
    if not replay.absent:
        return []
    total = f" ({replay.absent} such deletions in all)" if replay.absent > 1 else ""
    place = f"{printable(inputs.proof.name)}:{replay.first_absent}"
    return inputs.rules.stop_if_strict([f"{place}: the deleted clause is not live{total}"])


def verdict_of(inputs: Inputs, replay: Replay, counts: list[int]) -> Verdict:
    proof, warnings = inputs.proof, deletion_warnings(inputs, replay)
    explainer = Explainer(replay.kernel, inputs.formula.symbols)
    if not (is_decided := replay.is_refuted() or replay.is_satisfied()):
        proof.refuse_foreign()
    if is_decided:
        verdict = acceptance(inputs, replay, explainer)
    elif replay.is_invalid() and replay.last is not None:
        verdict = rejection(inputs, replay, replay.outcome, replay.last)
    else:
        reason = what_is_missing(inputs, replay, explainer)
        verdict = Verdict("incomplete", reason, advice=incomplete_advice(inputs, replay))
    return verdict._replace(steps=explainer.tally(counts), warnings=warnings)


def acceptance(inputs: Inputs, replay: Replay, explainer: Explainer) -> Verdict:
    proof = inputs.proof
    when = "before any step" if replay.last is None else f"after {proof.place(replay.last[2])}"
    answer, calculus = "true", "DQRAT satisfaction"
    if replay.is_refuted():
        answer, calculus = "false", f"DQRAT+D^{inputs.rules.scheme}"
        reason = f"{when}, {explainer.refutation()}"
    elif replay.leaves_units:
        reason = "at the end, live units satisfy every live clause"
    else:
        reason = f"{when}, no clause is live"
    notes = proof.unjudged_rest(replay.position)
    return Verdict("verified", reason, notes=notes, answer=answer, calculus=calculus)


def with_core_size(verdict: Verdict, size: int, formula: Loaded) -> Verdict:
    return verdict.with_notes(f"the core has {size} of {counted(formula.clauses, 'clause')}")


def what_is_missing(inputs: Inputs, replay: Replay, explainer: Explainer) -> str:
    right = f"all steps are right ({counted(replay.position, 'step')})"
    if inputs.rules.satisfaction:
        return f"{right}, but some clauses are still live, such as {explainer.live_example()}"
    if inputs.rules.expect == "true":
        return f"{right}, but they do not show that the formula is true"
    if replay.position == 0:
        name = printable(inputs.proof.name)
        return f"{name} is empty, and unit propagation does not refute the formula"
    return f"{right}, but there is no refutation"


def rejection(inputs: Inputs, replay: Replay, fault: int, step: Step) -> Verdict:
    (kind, names, line), proof, symbols = step, inputs.proof, inputs.formula.symbols
    reason = f"{proof.invalid_at(line)}: {spell_step(kind, names, symbols)}"
    explainer = Explainer(replay.kernel, symbols)
    details = explainer.evidence(fault, kind, names)
    advice = step_advice(inputs, replay, fault, step)
    return Verdict("invalid", reason, details, advice, line=line, evidence=explainer.data)


def show_step(inputs: Inputs, replay: Replay, outcome: int, step: Step) -> None:
    if inputs.listeners.on_step is not None:
        (kind, names, line), rule = step, Explainer(replay.kernel).describe(outcome)
        spelled = spell_step(kind, names, inputs.formula.symbols)
        inputs.listeners.on_step(f"{inputs.proof.place(line)}: {spelled}: {rule}")
