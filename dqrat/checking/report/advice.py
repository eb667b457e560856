"""Advice for a DQRAT proof that is not verified. Each piece appears only where it can apply."""

import re

from dqrat.checking.inputs import Inputs
from dqrat.checking.replay import Replay
from dqrat.checking.report.evidence import Explainer, is_fault_of_form, rests_on_propagation
from dqrat.io.diagnosis import BARE_RETURNS, ONLY_RETURNS
from dqrat.io.formats.dqrat import DqratProof

CONFLICT_UNDER_S = "a conflict proves nothing under -S; if this is a refutation"
LEAVE_OUT_S = f"{CONFLICT_UNDER_S}, leave -S out"
ADD_S = "the steps were judged as a refutation; to prove the formula true, add -S"
CHECK_LOG = "if this is a preprocessor's log, check it with `dqrat check-log`"


def step_advice(
    inputs: Inputs, replay: Replay, fault: int, step: tuple[int, list[int], int]
) -> list[str]:
    """Advice for a DQRAT step that the kernel has just refused.

    Gather the evidence before this call: the search for another pivot overwrites it.
    """
    _, names, line = step
    if is_fault_of_form(fault):
        return []
    advice = []
    if replay.first_pr_lemma != line:
        explainer = Explainer(replay.kernel)
        if pivot := explainer.other_pivot(fault, names, replay.advice_budget):
            step_name = "deletion" if inputs.rules.satisfaction else "lemma"
            holds = f"the {step_name} holds on {inputs.formula.symbols.of(pivot)}"
            advice.append(f"{holds}, which must be its first literal")
        replay.advice_budget = explainer.budget
    if inputs.rules.satisfaction or inputs.rules.is_log:
        return advice
    if inputs.rules.expect == "true":
        return [ADD_S, *advice]
    if rests_on_propagation(fault) and replay.first_pr_lemma <= line:
        advice += pr_advice(inputs, replay)
    # --backward cannot help if the step is the empty clause or the last one: it judges those too.
    may_be_skipped = bool(names) and not advice and not inputs.effort.backward
    if rests_on_propagation(fault) and replay.first_lost_unit <= line:
        advice += keep_units_advice(inputs, replay)
    if may_be_skipped and inputs.proof.goes_on(replay.position) is not False:
        advice.append("if the refutation does not need this step, --backward passes over it")
    return advice


def incomplete_advice(inputs: Inputs, replay: Replay) -> list[str]:
    if not inputs.proof.binary and re.match(ONLY_RETURNS, inputs.proof.head.start):
        return [f"{BARE_RETURNS}, or a comment takes the rest of the file"]
    explainer = Explainer(replay.kernel)
    if inputs.rules.satisfaction:
        return [LEAVE_OUT_S] if explainer.is_refuted() else log_advice(inputs, replay)
    if inputs.rules.expect == "true":
        return [ADD_S]
    if not explainer.has_live_clause():
        return ["no clause is live; if this is a satisfaction proof, check it with -S"]
    if replay.position == 0:
        return inputs.proof.head.advice
    causes = pr_advice(inputs, replay) + keep_units_advice(inputs, replay)
    return log_advice(inputs, replay) + causes


def log_advice(inputs: Inputs, replay: Replay) -> list[str]:
    may_be_log = isinstance(inputs.proof, DqratProof) and replay.position > 0
    return [CHECK_LOG] if may_be_log and inputs.rules.expect is None else []


def pr_advice(inputs: Inputs, replay: Replay) -> list[str]:
    if not replay.first_pr_lemma:
        return []
    return [
        f"{inputs.proof.place(replay.first_pr_lemma)} repeats its first literal, which in "
        "PR and DPR starts a witness; translate such a proof to DRAT first"
    ]


def keep_units_advice(inputs: Inputs, replay: Replay) -> list[str]:
    if not replay.first_lost_unit:
        return []
    return [
        f"{inputs.proof.place(replay.first_lost_unit)} deleted a unit or a reason; "
        "if the solver still relies on such clauses, try --keep-units"
    ]
