"""Run kernels on threads of their own.

The calling thread only reads and waits, so it sees Ctrl-C and the time limit at once, however long
a step takes.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from typing import TYPE_CHECKING

from dqrat.errors import InputError

if TYPE_CHECKING:
    from dqrat.checking.replay import Replay
    from dqrat.io.batch import Batch
    from dqrat.monitor import Monitor

READ_AHEAD = 4  # batches
NAP = 0.05  # seconds


class Job(threading.Thread):
    def __init__(self, replay: Replay, crew: list[Replay], run: Callable[[Batch], None]) -> None:
        super().__init__(daemon=True)
        self.replay, self.crew, self.take = replay, crew, run
        self.batches: SimpleQueue[Batch | None] = SimpleQueue()
        self.room = threading.Semaphore(READ_AHEAD)
        self.failure: BaseException | None = None
        self.done = threading.Event()

    def run(self) -> None:
        try:
            self.replay.prepare_thread()
            while not self.replay.stopped and (batch := self.batches.get()) is not None:
                self.take(batch)
                self.room.release()
        except BaseException as error:
            self.failure = error
        finally:
            if self.failure is not None or self.replay.stopped:
                for other in self.crew:
                    other.stop_after(0 if self.failure else self.replay.position)
            self.done.set()
            self.room.release()


def replay_all(
    replays: list[Replay],
    batches: Iterator[Batch],
    monitor: Monitor,
    run: Callable[[Replay, Batch], None],
) -> None:
    """Give every batch to every replay, until one stops and the others have caught up with it."""
    jobs: list[Job] = []
    unreadable = None
    try:
        for replay in replays:
            job = Job(replay, replays, lambda batch, replay=replay: run(replay, batch))  # type: ignore[misc]
            try:
                job.start()
            except RuntimeError:  # no room for its stack
                raise MemoryError from None
            jobs.append(job)
        try:
            feed(jobs, batches, monitor)
        except InputError as error:
            unreadable = error
        for job in jobs:
            job.batches.put(None)
        for job in jobs:
            while not job.done.wait(NAP):
                monitor.pulse()
    except BaseException:
        for job in jobs:
            job.replay.stop_after(0)
            job.batches.put(None)
        raise
    finally:
        for job in jobs:
            job.join()
    for job in jobs:
        if job.failure is not None:
            raise job.failure
    # Reading runs ahead, and what comes after the step that ends the check does not count.
    if unreadable is not None and not any(replay.stopped for replay in replays):
        raise unreadable


def feed(jobs: list[Job], batches: Iterator[Batch], monitor: Monitor) -> None:
    while not any(job.done.is_set() for job in jobs):
        batch = next(batches, None)
        if batch is None:
            return
        for job in jobs if len(batch) else ():
            while not (job.done.is_set() or job.room.acquire(timeout=NAP)):
                monitor.pulse()
            job.batches.put(batch)
