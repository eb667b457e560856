"""One proof on a cluster: each task reads all of it, and judges its share of the steps."""

from __future__ import annotations

import math
import os
from collections import Counter
from contextlib import closing
from typing import Any, NamedTuple

from dqrat.batches.pool import open_pool
from dqrat.batches.runner import Task
from dqrat.certificates.checking import identify
from dqrat.certificates.dqrat import Dqrat
from dqrat.checking.forward import replay_proof
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.checking.report.verdict import verdict
from dqrat.errors import Error, InputError, TimeLimitError, printable
from dqrat.io.streams.source import Hashed
from dqrat.result import VERSION, Result, replace
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

BLOCK = (
    4096  # steps that a task judges in a row, at least; each block must find its hot clauses anew
)


class Share(NamedTuple):
    """One task's outcome, with the version of dqrat and the files that produced it."""

    number: int
    of: int
    version: str
    digests: list[str]  # of the formula and the proof, as the task read them
    position: float  # the steps that it took before it stopped
    outcome: Result | Error


def check_share(
    paths: list[str], names: list[str], options: Options, timeout: float | None, memory: int | None
) -> Share | Result:
    """Check one share. Returns a `Result` if a limit was reached. `names` are for messages."""
    assert options.share is not None
    formula, proof = files = [Hashed(*file) for file in zip(paths, names, strict=True)]

    def work(monitor: Monitor) -> Result:
        position = math.inf  # a read error counts only if no share stops before it
        outcome: Result | Error
        try:
            with Problem(formula, proof, options, monitor) as problem:
                if not isinstance(identify(problem), Dqrat):
                    cause = (
                        "only DQRAT, QRAT and DRAT can be shared: check this without --scheduler"
                    )
                    raise InputError(proof.name, None, cause)
                (replay,) = replay_proof(problem)
                position = replay.position
                outcome = problem.conclude(verdict(problem, replay, replay.counts))
        except TimeLimitError:
            raise
        except Error as error:
            outcome = error
        return Result(found=([file.digest() for file in files], position, outcome))

    result = perform(work, timeout, False, memory=memory)
    return result if result.status else Share(options.share, options.jobs, VERSION, *result.found)


def check_shared(
    files: list[Any], options: Options, scheduler: Any, memory: int | None, monitor: Monitor
) -> Result:
    if options.unwinds or options.satisfaction or options.via or options.on_step:
        raise Error(
            "--scheduler checks a refutation forward: no --backward, -c, -l, -L, -S, --via or -v"
        )
    names = [os.fsdecode(file) if isinstance(file, str | os.PathLike) else "-" for file in files]
    if any(name == "-" or (os.path.exists(name) and not os.path.isfile(name)) for name in names):
        raise Error("the workers read both files, so these must be regular files with a path")
    paths = [os.path.realpath(name) for name in names]
    monitor.stage("hashing", None, "")
    digests = [Hashed(*file).digest() for file in zip(paths, names, strict=True)]

    def task(number: int) -> tuple[int, Task]:
        limit = None if monitor.remaining() == math.inf else max(monitor.remaining(), 0.01)
        arguments = {"paths": paths, "names": names, "timeout": limit, "memory": memory}
        own = options._replace(share=number, block=BLOCK, last_task=True)
        return number, Task(check_share, arguments | {"options": own}, limit)

    shares: list[Share] = []
    with open_pool(scheduler, options.jobs) as pool:
        monitor.stage("shares", options.jobs, " shares")
        with closing(pool.run(map(task, range(options.jobs)), monitor)) as outcomes:
            for number, share in outcomes:
                if isinstance(share, Result):
                    message = f"share {number + 1} of {options.jobs}: {share.message}"
                    if share.status not in ("timeout", "memory"):
                        raise Error(message)
                    return replace(share, message=message)
                shares.append(share)
                monitor.pulse(len(shares))
    return joined(shares, options.jobs, digests, names)


def joined(shares: list[Share], count: int, digests: list[str], names: list[str]) -> Result:
    """The result that a single job would give. The share that stopped first decides."""
    if sorted((share.number, share.of) for share in shares) != [(i, count) for i in range(count)]:
        raise Error("not every share has come back")
    for share in shares:
        title = f"share {share.number + 1} of {count}"
        if share.version != VERSION:
            raise Error(f"{title} was checked by dqrat {printable(share.version)}, not {VERSION}")
        for name, ours, theirs in zip(names, digests, share.digests, strict=True):
            if ours != theirs:
                raise Error(f"{title} has read other bytes than {printable(name)} has here")
    # At the same step, a share that found it invalid wins over one that took the step on trust.
    first = min(shares, key=lambda share: (share.position, precedence(share.outcome))).outcome
    if isinstance(first, Error):
        raise first
    steps = Counter[str]()
    for share in shares:
        if isinstance(share.outcome, Error) and first:
            raise share.outcome
        if first and not share.outcome:
            raise Error("the shares disagree on where the proof ends; please report it")
        steps.update({} if isinstance(share.outcome, Error) else share.outcome.steps)
    return replace(first, steps=dict(steps))


def precedence(outcome: Result | Error) -> int:
    return 1 if isinstance(outcome, Error) else 0 if outcome.status == "invalid" else 2
