"""Check a DQRAT proof, and translate it to IndExtQURes. A refutation is trimmed first."""

from dqrat.checking.backward.driver import check_backward
from dqrat.checking.forward import kernels_for, replay_proof
from dqrat.checking.inputs import Inputs, RuleSet
from dqrat.checking.report.verdict import verdict_of
from dqrat.errors import Error, RejectedError, require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.resolution.dag import Dag
from dqrat.result import Verdict
from dqrat.translation.to_iqr.refutation import Simulation
from dqrat.translation.to_iqr.writing import IqrWriter


def derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    """Translate a DQRAT proof. A wrong one raises `RejectedError`."""
    if inputs.rules.satisfaction:
        return satisfaction_derivation(inputs, output)
    return refutation_derivation(inputs, output)


def satisfaction_derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    from dqrat.translation.to_iqr.satisfaction import ReverseSimulation

    (replay,) = replay_proof(inputs, kernels_for(inputs), journaling=True)
    verdict = require_verified(verdict_of(inputs, replay, replay.counts))
    construction = ReverseSimulation(replay.kernel, inputs.formula.prefix.copy(), output)
    construction.build(inputs.monitor)
    return verdict, construction.dag


def refutation_derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    core, lemmas, monitor = Buffer(), Buffer(), inputs.monitor
    listeners = inputs.listeners._replace(core=Writer(core), lemmas=Writer(lemmas))
    verdict, checked = check_backward(inputs._replace(listeners=listeners))
    require_verified(verdict)
    simulation = Simulation(*Loaded(core, monitor).take("pure"), checked.prefix, output)
    monitor.begin("translating", len(lemmas), " steps")
    if not simulation.run(lemmas, monitor):
        raise Error("the trimmed proof is no refutation; please report this proof")
    return verdict, simulation.dag


def derivation_of_steps(
    inputs: Inputs, steps: Buffer, is_true: bool, output: IqrWriter | None
) -> Dag:
    """The derivation for DQRAT steps that another translation has made for the same formula."""
    try:
        return derivation(inputs.of_steps(steps, RuleSet(satisfaction=is_true)), output)[1]
    except RejectedError as rejection:
        why = rejection.verdict.render().message
        raise Error(f"the translation does not hold; please report it: {why}") from None
