"""Forward checking: judge every step, in order, as it arrives."""

from __future__ import annotations

from typing import TYPE_CHECKING

from dqrat.checking.replay import Replay, leak
from dqrat.checking.report.verdict import show_step, verdict
from dqrat.checking.threads import replay_all
from dqrat.errors import Error

if TYPE_CHECKING:
    from dqrat.checking.problem import Problem
    from dqrat.io.records.batch import Batch
    from dqrat.result import Result


def check_forward(problem: Problem) -> Result:
    replays = replay_proof(problem)
    # The job that stopped first decides. At the same step, a job that found it invalid wins over
    # one that took it on trust and reached a refutation.
    first = min(replays, key=lambda replay: (replay.position, not replay.invalid()))
    counts = [sum(column) for column in zip(*(replay.counts for replay in replays), strict=True)]
    return verdict(problem, first, counts)


def replay_proof(problem: Problem, journaling: bool = False) -> list[Replay]:
    options = problem.options
    if options.scheme not in ("pure", "rrs"):
        raise Error(f"a DQRAT proof takes --scheme pure or rrs; {options.scheme} is for traces")
    kernels = zip(options.own_jobs, problem.formula.kernels, strict=False)
    replays = [Replay(kernel, options, job, journaling) for job, kernel in kernels]

    def show_steps(replay: Replay, batch: Batch) -> None:
        for i, outcome in enumerate(replay.take_outcomes()):
            show_step(problem, replay, outcome, batch.record(i))

    with problem.monitor.tracking(lambda: min(replay.line for replay in replays)):
        replay_all(replays, problem.proof.batches(), problem.monitor, show_steps)
    replays[0].finish()
    if options.last_task and not options.unwinds:
        leak(replays)
    return replays
