"""Backward checking: read to the refutation on trust, then judge the steps that it needs."""

from dqrat.checking.backward.marking import Marking
from dqrat.checking.backward.trimming import Trimmer
from dqrat.checking.backward.unwinding import Unwinder
from dqrat.checking.forward import kernels_for, replay_proof
from dqrat.checking.inputs import Inputs
from dqrat.checking.replay import Replay, leak
from dqrat.checking.report.evidence import Explainer
from dqrat.checking.report.verdict import rejection, show_step, verdict_of, with_core_size
from dqrat.checking.threads import supervise
from dqrat.errors import Error
from dqrat.kernel.steps import Kernel
from dqrat.result import Verdict


def check_backward(inputs: Inputs) -> tuple[Verdict, Kernel]:
    """Returns the kernel too, whose prefix then has all the proof's variables."""
    inputs = inputs._replace(effort=inputs.effort._replace(backward=True))
    formula, _, monitor, rules, _, listeners = inputs
    (kernel,) = kernels_for(inputs)
    require_lrat_fits(inputs, kernel, "the formula has")
    repeated = kernel.store.extra_copies  # a copy, before the proof changes it
    (replay,) = replay_proof(inputs, [kernel])
    claim = verdict_of(inputs, replay, replay.counts)
    if claim.status == "invalid":
        return claim, kernel
    require_lrat_fits(inputs, kernel, "the proof declares")
    kind = Marking
    if listeners.lrat is not None:
        from dqrat.checking.backward.lrat import Hints, LratWriter

        kind = Hints
    marking = kind(kernel, listeners.lemmas is not None or listeners.lrat is not None)
    if not (verdict := unwind(inputs, replay, marking, claim)):
        return verdict, kernel
    trimmer = Trimmer(kernel, marking, repeated)
    if rules.expect != "true":  # or else the refutation will be rejected, and nothing may appear
        if listeners.core is not None:
            trimmer.write_core(listeners.core, formula)
        if listeners.lemmas is not None:
            trimmer.write_proof(listeners.lemmas, formula, monitor)
        if listeners.lrat is not None:
            LratWriter(kernel, marking, listeners.lrat).write(formula, monitor)
    return with_core_size(verdict, trimmer.core_size, formula), kernel


def require_lrat_fits(inputs: Inputs, kernel: Kernel, subject: str) -> None:
    if inputs.listeners.lrat is not None and kernel.prefix.has_universals():
        raise Error(f"LRAT is for SAT, and {subject} universals: use `dqrat convert --to iqr`")


def unwind(inputs: Inputs, replay: Replay, marking: Marking, claim: Verdict) -> Verdict:
    """Go back through the proof. `claim` is the verdict if no step turns out to be invalid.

    With a refutation, the first invalid step met ends the check. Without one, every step is
    judged, and the earliest invalid one is reported.
    """
    unwinder = Unwinder(replay, marking, inputs.listeners.on_step is not None)
    monitor, verdict = inputs.monitor, claim

    def judge_steps() -> None:
        nonlocal verdict
        while unwinder.run():
            if not unwinder.is_invalid():
                show_step(inputs, replay, unwinder.outcome, unwinder.step())
                continue
            verdict = rejection(inputs, replay, unwinder.outcome, unwinder.step())
            if claim:
                break

    monitor.begin("backward", unwinder.rewinder.position, " steps")
    with monitor.tracking(unwinder.line):
        supervise(judge_steps, replay, lambda: monitor.pulse(unwinder.progress()))
    if inputs.effort.ends_process:
        leak(replay)
    steps = Explainer(replay.kernel).tally(unwinder.counts)
    return verdict._replace(steps=steps, warnings=claim.warnings)
