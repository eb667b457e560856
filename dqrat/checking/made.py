"""Steps that Python code makes or passes on, for a kernel or for another proof."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from itertools import islice

from dqrat.checking.backward import check_backward
from dqrat.checking.forward import check_forward
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.errors import RejectedError
from dqrat.formula.formula import Formula
from dqrat.io.batch import Batch
from dqrat.io.binary import BinaryScanner
from dqrat.io.records import batches
from dqrat.io.writer import Writer
from dqrat.monitor import Monitor
from dqrat.result import Result

Step = tuple[int, list[int]]  # its kind and its numbers
BATCH = 1024  # steps


def batched(steps: Iterable[Step], monitor: Monitor) -> Iterator[Batch]:
    steps = iter(steps)
    while True:
        batch = Batch()
        for kind, names in islice(steps, BATCH):
            batch.append(kind, names)
        if len(batch) == 0:
            return
        monitor.pulse()
        yield batch


def steps_in(records: Iterable[Batch], monitor: Monitor) -> Iterator[Step]:
    for batch in records:
        monitor.pulse()
        yield from (batch.record(i)[:2] for i in range(len(batch)))


def read_back(file: io.BytesIO) -> list[Batch]:
    """The records of binary DQRAT that was written to memory."""
    file.seek(0)
    chunks = Monitor().each(iter(lambda: file.read(1 << 16), b""))
    return list(batches(BinaryScanner("<steps>"), chunks))


def check_and_keep(problem: Problem, formula: Formula) -> tuple[Result, list[Batch]]:
    """Check the problem's DQRAT steps. A wrong proof raises `RejectedError`.

    The steps that are returned prove the same for `formula`, the problem's, without any option.
    """
    options, kept = problem.options, list[Batch]()
    problem.proof.kept = kept
    result = check_backward(problem) if options.backward else check_forward(problem)
    if not result:
        raise RejectedError(problem.conclude(result))
    if not (options.backward or options.keep_units or options.ignore_deletions):
        return result, kept
    # The trimmed proof has neither the deletions that were ignored nor the steps left unjudged.
    whole, trimmed = io.BytesIO(), io.BytesIO()
    with Writer(whole, binary=True) as writer:
        for batch in kept:
            writer.copy(batch)
    whole.seek(0)
    trimming = Options(options.scheme, options.keep_units, options.ignore_deletions)._replace(
        binary=True, lemmas=trimmed, binary_lemmas=True
    )
    with Problem(formula, whole, trimming, problem.monitor) as again:
        again.read_dqrat()
        check_backward(again)
    return result, read_back(trimmed)
