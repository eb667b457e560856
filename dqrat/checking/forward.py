"""Forward checking: judge every step, in order, as it arrives."""

from dqrat.checking.inputs import Inputs
from dqrat.checking.replay import Replay, leak
from dqrat.checking.report.verdict import show_step, verdict_of
from dqrat.checking.threads import replay_all
from dqrat.errors import Error
from dqrat.io.records.buffer import Buffer
from dqrat.kernel.steps import Kernel
from dqrat.result import Verdict


def check_forward(inputs: Inputs) -> Verdict:
    replays = replay_proof(inputs, kernels_for(inputs))
    # The share that stopped first decides. At the same step, a share that found it invalid wins
    # over one that took it on trust and reached a refutation.
    first = min(replays, key=lambda replay: (replay.position, not replay.is_invalid()))
    counts = [sum(column) for column in zip(*(replay.counts for replay in replays), strict=True)]
    return verdict_of(inputs, first, counts)


def kernels_for(inputs: Inputs, readings: int = 1) -> list[Kernel]:
    if (scheme := inputs.rules.scheme) not in ("pure", "rrs"):
        raise Error(f"a DQRAT proof takes --scheme pure or rrs; {scheme} is for traces")
    return inputs.formula.take(scheme, readings * len(inputs.effort.own_shares))


def replay_proof(inputs: Inputs, kernels: list[Kernel], journaling: bool = False) -> list[Replay]:
    _, proof, monitor, rules, effort, listeners = inputs
    replays = [
        Replay(kernel, rules, effort._replace(share=share), journaling, bool(listeners.on_step))
        for share, kernel in zip(effort.own_shares, kernels, strict=True)
    ]

    def keep(buffer: Buffer) -> Buffer:
        if listeners.steps is not None:
            listeners.steps.extend(buffer)
        return buffer

    def show_steps(replay: Replay, buffer: Buffer) -> None:
        for i, outcome in enumerate(replay.take_outcomes()):
            show_step(inputs, replay, outcome, buffer.record(i))

    with monitor.tracking(lambda: min(replay.line for replay in replays)):
        replay_all(replays, map(keep, proof.buffers()), monitor, show_steps)
    replays[0].finish()
    if effort.ends_process and not effort.backward:
        leak(replays)
    return replays
