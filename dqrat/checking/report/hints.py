"""Advice that follows a verdict. Each hint appears only where it can apply."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from dqrat.checking.report.evidence import Explainer, is_fault_of_form, rests_on_propagation
from dqrat.io.diagnosis import BARE_RETURNS, DEPQBF, ONLY_RETURNS

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.checking.replay import Replay
    from dqrat.io.formats.qrp import Trace
    from dqrat.io.proof import Proof

OTHER_FORMULA = "hint: the trace seems to be of another formula"
LEAVE_OUT_S = "leave -S out"
ADD_S = "hint: the steps were judged as a refutation; to prove the formula true, add -S"
QUTE = (
    "hint: under --model-generation off, Qute's terms have variables of its own; "
    "run it without that option"
)


def unjudged_rest(proof: Proof, position: int) -> str:
    """A line saying that the proof goes on after the refutation at `position`, if it does."""
    if not proof.goes_on(position):
        return ""
    if position == 0:
        return "\nthe proof's steps are not needed, and not judged"
    return "\nthe proof goes on after that, and the rest is not judged"


def step_hints(
    problem: Problem, replay: Replay, fault: int, step: tuple[int, list[int], int]
) -> list[str]:
    """Hints for a DQRAT step that the kernel has just refused.

    Gather the evidence before this call: the search for another pivot overwrites it.
    """
    _, names, line = step
    if is_fault_of_form(fault):
        return []
    hints = []
    if replay.first_witness != line:
        explainer = Explainer(replay.kernel)
        if pivot := explainer.other_pivot(fault, names, replay.hint_budget):
            step_name = "deletion" if problem.options.satisfaction else "lemma"
            holds = f"the {step_name} holds on {problem.formula.symbols.of(pivot)}"
            hints.append(f"hint: {holds}, which must be its first literal")
        replay.hint_budget = explainer.budget
    if problem.options.satisfaction:
        return hints
    if problem.options.expect == "true":
        return [ADD_S, *hints]
    if rests_on_propagation(fault) and replay.first_witness <= line:
        hints += witness_hint(problem, replay)
    # --backward cannot help if the step is the empty clause or the last one: it judges those too.
    may_be_skipped = bool(names) and not hints and not problem.options.unwinds
    if rests_on_propagation(fault) and replay.first_lost_unit <= line:
        hints += keep_units_hint(problem, replay)
    if may_be_skipped and problem.proof.goes_on(replay.position) is not False:
        hints.append("hint: if the refutation does not need this step, --backward passes over it")
    return hints


def incomplete_hints(problem: Problem, replay: Replay) -> list[str]:
    if not problem.proof.binary and re.match(ONLY_RETURNS, problem.head.start):
        return [f"hint: {BARE_RETURNS}, or a comment takes the rest of the file"]
    explainer = Explainer(replay.kernel)
    if problem.options.satisfaction:
        hint = f"hint: a conflict proves nothing under -S; if this is a refutation, {LEAVE_OUT_S}"
        return [hint] * explainer.is_refuted()
    if problem.options.expect == "true":
        return [ADD_S]
    if not explainer.has_live_clause():
        return ["hint: no clause is live; if this is a satisfaction proof, check it with -S"]
    if replay.position == 0 and problem.formula.suits_depqbf:
        return [f"hint: if this was to be a trace: {DEPQBF}"]
    return witness_hint(problem, replay) + keep_units_hint(problem, replay)


def witness_hint(problem: Problem, replay: Replay) -> list[str]:
    if not replay.first_witness:
        return []
    return [
        f"hint: {problem.proof.place(replay.first_witness)} repeats its first literal, which in "
        "PR and DPR starts a witness; translate such a proof to DRAT first"
    ]


def keep_units_hint(problem: Problem, replay: Replay) -> list[str]:
    if not replay.first_lost_unit:
        return []
    return [
        f"hint: {problem.proof.place(replay.first_lost_unit)} deleted a unit or a reason; "
        "if the solver still relies on such clauses, try --keep-units"
    ]


def trace_hints(problem: Problem, trace: Trace, terms: bool, evidence: dict[str, Any]) -> list[str]:
    """Hints for a trace with an invalid step."""
    formula, premises = problem.formula, evidence["premises"]
    step, names = evidence["step"]["id"], evidence["step"]["literals"]
    if formula.circuit is not None:
        is_tautology = not set(names).isdisjoint(f"-{name}" for name in names)
        return [] if premises or is_tautology else [OTHER_FORMULA]
    has_undeclared = not all(formula.kernel.prefix.quantifier(abs(name)) for name in names)
    if trace.is_qute:
        if terms and has_undeclared:
            return [QUTE]
        return [OTHER_FORMULA] if has_undeclared or not (terms or premises) else []
    # DepQBF repeats the formula's header, and gives its clauses the first ids.
    header = re.search(rb"(?m)^p b?qrp (\d{1,18}) (\d{1,18})", problem.head.start)
    counts = formula.header and formula.header[:2]
    if has_undeclared or (header is not None and (int(header[1]), int(header[2])) != counts):
        return [OTHER_FORMULA]
    if not (terms or premises) and step <= formula.clauses:
        return [OTHER_FORMULA]
    return [f"hint: {DEPQBF}"] if formula.is_qdimacs else []
