"""Check a DQRAT proof, and translate it to IndExtQURes."""

from dqrat.checking.backward.driver import check_backward
from dqrat.checking.forward import kernels_for, replay_proof
from dqrat.checking.inputs import Effort, Inputs, RuleSet
from dqrat.checking.replay import Replay
from dqrat.checking.report.verdict import verdict_of
from dqrat.checking.threads import supervise
from dqrat.errors import Error, RejectedError, require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.resolution.dag import Dag
from dqrat.result import Verdict
from dqrat.translation.to_iqr.refutation import Simulation
from dqrat.translation.to_iqr.writing import IqrWriter

LEAST_ALLOWANCE = 1 << 18  # words: with fewer in its witnesses, a translation never starts again


def derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    """Translate a DQRAT proof. A wrong one raises `RejectedError`."""
    if inputs.rules.satisfaction:
        return satisfaction_derivation(inputs, output)
    if inputs.effort.untrimmed:
        return untrimmed_derivation(inputs, output)
    return trimmed_derivation(inputs, output)


def satisfaction_derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    from dqrat.translation.to_iqr.satisfaction import ReverseSimulation

    (replay,) = replay_proof(inputs, kernels_for(inputs), journaling=True)
    verdict = require_verified(verdict_of(inputs, replay, replay.counts))
    construction = ReverseSimulation(replay.kernel, inputs.formula.prefix.copy(), output)
    construction.build(inputs.monitor)
    return verdict, construction.dag


def untrimmed_derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    """Translate each step as it is checked. If trimming pays, it raises `TrimmingNeededError`.

    A trimming pass costs about as much as writing the chains. It may leave most witnesses out, so
    it pays once these have cost more than the chains.
    """
    inputs = inputs._replace(effort=inputs.effort._replace(shares=1))
    (kernel,) = kernels_for(inputs)
    simulation = Simulation(kernel, kernel.prefix, output)
    simulation.start_untrimmed(LEAST_ALLOWANCE + kernel.live_words())
    try:
        (replay,) = replay_proof(inputs, [kernel])
        if replay.is_refuted():
            simulation.conclude()
    finally:
        simulation.detach()
    return require_verified(verdict_of(inputs, replay, replay.counts)), simulation.dag


def trimmed_derivation(inputs: Inputs, output: IqrWriter | None) -> tuple[Verdict, Dag]:
    core, lemmas, monitor = Buffer(), Buffer(), inputs.monitor
    listeners = inputs.listeners._replace(core=Writer(core), lemmas=Writer(lemmas))
    verdict, checked = check_backward(inputs._replace(listeners=listeners))
    require_verified(verdict)
    (kernel,) = Loaded(core, monitor).take("pure")
    simulation = Simulation(kernel, checked.prefix, output)
    replay = Replay(kernel, RuleSet(), Effort())
    replay.trusts_e_steps = True  # they are checked already, and their translation needs no chain

    def translate() -> None:
        replay.begin()
        replay.run(lemmas)

    monitor.begin("translating", len(lemmas), " steps")
    try:
        supervise(translate, replay, lambda: monitor.pulse(replay.position))
        if not replay.is_refuted():
            raise Error("the trimmed proof does not hold; please report this proof")
        simulation.conclude()
    finally:
        simulation.detach()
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
