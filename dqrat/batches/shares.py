"""One proof on a cluster: each task reads all of it, and judges its share of the steps."""

import math
import os
from collections import Counter
from contextlib import closing
from typing import Any, NamedTuple

from dqrat.batches.pool import open_pool
from dqrat.batches.runner import Task
from dqrat.certificates.certificate import Certificate
from dqrat.certificates.checking import Request, with_certificate
from dqrat.certificates.dqrat import Dqrat
from dqrat.checking.forward import kernels_for, replay_proof
from dqrat.checking.report.verdict import verdict_of
from dqrat.errors import Error, InputError, TimeLimitError, printable
from dqrat.io.streams.source import Hashed
from dqrat.result import VERSION, Result, Verdict, replace
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

SECTION = 4096  # the fewest steps that a task judges in a row; each section starts with cold caches


class Share(NamedTuple):
    """One task's outcome, with the version of dqrat and the files that produced it."""

    number: int
    of: int
    version: str
    digests: list[str]  # of the formula and the proof, as the task read them
    position: float  # the steps that it took before it stopped
    outcome: Verdict | Error


def check_share(
    request: Request, names: list[str], timeout: float | None, memory: int | None
) -> Share | Result:
    """Check one share. Returns a `Result` if a limit was reached. `names` are for messages."""
    number = request.effort.share
    assert number is not None
    files = [Hashed(str(path), name) for path, name in zip(request[:2], names, strict=True)]
    position = math.inf  # a read error counts only if no share stops before it

    def judge(certificate: Certificate) -> Verdict:
        nonlocal position
        if not isinstance(certificate, Dqrat):
            cause = "only DQRAT, QRAT and DRAT can be shared: check this without --scheduler"
            raise InputError(names[1], None, cause)
        (replay,) = replay_proof(certificate.inputs, kernels_for(certificate.inputs))
        position = replay.position
        return verdict_of(certificate.inputs, replay, replay.counts)

    def work(monitor: Monitor) -> Result:
        outcome: Verdict | Error
        try:
            outcome = with_certificate(
                request._replace(formula=files[0], proof=files[1]), monitor, judge, keep=False
            )
        except TimeLimitError:
            raise
        except Error as error:
            outcome = error
        return Result(found=([file.digest() for file in files], position, outcome))

    result = perform(work, timeout, False, memory=memory)
    return result if result.status else Share(number, request.effort.shares, VERSION, *result.found)


def check_shared(
    request: Request, scheduler: Any, memory: int | None, monitor: Monitor
) -> Verdict | Result:
    rules, effort, count = request.rules, request.effort, request.effort.shares
    if effort.backward or rules.satisfaction or request.via or request.listeners.on_step:
        raise Error(
            "--scheduler checks a refutation forward: no --backward, -c, -l, -L, -S, --via or -v"
        )
    names = [os.fsdecode(f) if isinstance(f, str | os.PathLike) else "-" for f in request[:2]]
    if any(name == "-" or (os.path.exists(name) and not os.path.isfile(name)) for name in names):
        raise Error("the workers read both files, so these must be regular files with a path")
    paths = [os.path.realpath(name) for name in names]
    monitor.begin("hashing", None, "")
    digests = [Hashed(*file).digest() for file in zip(paths, names, strict=True)]

    def task(number: int) -> tuple[int, Task]:
        limit = None if monitor.remaining() == math.inf else max(monitor.remaining(), 0.01)
        own = effort._replace(share=number, section=SECTION, ends_process=True)
        part = request._replace(formula=paths[0], proof=paths[1], effort=own)
        arguments = {"request": part, "names": names, "timeout": limit, "memory": memory}
        return number, Task(check_share, arguments, limit)

    shares: list[Share] = []
    with open_pool(scheduler, count) as pool:
        monitor.begin("shares", count, " shares")
        with closing(pool.run(map(task, range(count)), monitor)) as outcomes:
            for number, share in outcomes:
                if isinstance(share, Result):
                    message = f"share {number + 1} of {count}: {share.message}"
                    if share.status not in ("timeout", "memory"):
                        raise Error(message)
                    return replace(share, message=message)
                shares.append(share)
                monitor.pulse(len(shares))
    return joined(shares, count, digests, names)


def joined(shares: list[Share], count: int, digests: list[str], names: list[str]) -> Verdict:
    """The verdict that a single share would give. The share that stopped first decides."""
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
    return first._replace(steps=steps)


def precedence(outcome: Verdict | Error) -> int:
    return 1 if isinstance(outcome, Error) else 0 if outcome.status == "invalid" else 2
