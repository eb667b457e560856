"""Run kernels on threads of their own.

The calling thread only reads and waits, so it sees Ctrl-C and the time limit at once, however long
a step takes.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from typing import TYPE_CHECKING

from dqrat.errors import InputError
from dqrat.runtime.monitor import POLL_INTERVAL, THREAD_STACK, Monitor

if TYPE_CHECKING:
    from dqrat.checking.replay import Replay
    from dqrat.io.records.batch import Batch

READ_AHEAD = 8  # batches, at first
MOST_READ_AHEAD = 64  # batches for each job
STARTING = threading.Lock()  # the size of new threads' stacks is a setting of the whole process
os.register_at_fork(
    before=STARTING.acquire, after_in_parent=STARTING.release, after_in_child=STARTING.release
)


class KernelThread(threading.Thread):
    """A thread that runs `work` on a replay's kernel, and keeps any exception for `finish`."""

    def __init__(self, replay: Replay, work: Callable[[], None]) -> None:
        super().__init__(daemon=True)
        self.replay, self.work = replay, work
        self.failure: BaseException | None = None
        self.done = threading.Event()
        with STARTING:
            usual = threading.stack_size(THREAD_STACK)
            try:
                self.start()
            except RuntimeError:  # no room for its stack
                raise MemoryError from None
            finally:
                threading.stack_size(usual)

    def run(self) -> None:
        try:
            self.replay.prepare_thread()
            self.work()
        except BaseException as error:
            self.failure = error
        finally:
            self.done.set()

    def finish(self, pulse: Callable[[], None]) -> None:
        while not self.done.wait(POLL_INTERVAL):
            pulse()
        if self.failure is not None:
            raise self.failure

    def cancel(self) -> None:
        self.replay.stop_after(0)
        self.join()


def supervise(work: Callable[[], None], replay: Replay, pulse: Callable[[], None]) -> None:
    job = KernelThread(replay, work)
    try:
        job.finish(pulse)
    finally:
        job.cancel()


class ReplayThread(KernelThread):
    """A thread that feeds batches to one replay. When it stops, all stop at the same step."""

    def __init__(
        self, replay: Replay, replays: list[Replay], report: Callable[[Replay, Batch], None]
    ) -> None:
        self.replays, self.report = replays, report
        self.batches: SimpleQueue[Batch | None] = SimpleQueue()
        self.waiting: deque[Batch | None] = deque()  # those that `upcoming` took from the queue
        self.room, self.read_ahead = threading.Semaphore(READ_AHEAD), READ_AHEAD
        super().__init__(replay, self.follow)

    def follow(self) -> None:
        self.replay.begin()
        while not self.replay.stopped:
            batch = self.waiting.popleft() if self.waiting else self.batches.get()
            if batch is None:
                break
            self.replay.run(batch, self.upcoming)
            self.report(self.replay, batch)
            self.make_room(len(batch))
        for other in self.replays if self.replay.stopped else ():
            other.stop_after(self.replay.position)

    def upcoming(self) -> list[Batch]:
        """The batches that have been read, without a wait for more."""
        while not self.batches.empty():
            self.waiting.append(self.batches.get())
        return [batch for batch in self.waiting if batch is not None]

    def make_room(self, batch_size: int) -> None:
        """Let the reader go on, far enough ahead to fill a window.

        Several jobs work on different blocks at once, so it must then be a block ahead for each.
        """
        jobs = len(self.replays)
        if jobs > 1:
            steps = (jobs + 1) * self.replay.block_size
        else:
            steps = self.replay.chooser.steps_wanted() if self.replay.chooser else 0
        more = max(0, min(steps // batch_size + 2, jobs * MOST_READ_AHEAD) - self.read_ahead)
        self.read_ahead += more
        self.room.release(1 + more)

    def run(self) -> None:
        super().run()
        self.room.release()

    def cancel(self) -> None:
        self.batches.put(None)
        super().cancel()


def replay_all(
    replays: list[Replay],
    batches: Iterator[Batch],
    monitor: Monitor,
    report: Callable[[Replay, Batch], None] = lambda *_: None,
) -> None:
    """Give every batch to every replay, until one stops and the others have caught up with it.

    `report` is called on a replay's thread, with each batch that the replay has taken.
    """
    jobs: list[ReplayThread] = []
    unreadable = None
    try:
        for replay in replays:
            jobs.append(ReplayThread(replay, replays, report))
        try:
            feed(jobs, batches, monitor)
        except InputError as error:
            unreadable = error
        for job in jobs:
            job.batches.put(None)
        for job in sorted(jobs, key=lambda job: job.failure is None):
            job.finish(monitor.pulse)
    except BaseException:
        for job in jobs:
            job.cancel()
        raise
    # Reading runs ahead, and what comes after the step that ends the check does not count.
    if unreadable is not None and not any(replay.stopped for replay in replays):
        raise unreadable


def feed(jobs: list[ReplayThread], batches: Iterator[Batch], monitor: Monitor) -> None:
    while not any(job.done.is_set() for job in jobs):
        batch = next(batches, None)
        if batch is None:
            return
        for job in jobs if len(batch) else ():
            while not (job.done.is_set() or job.room.acquire(timeout=POLL_INTERVAL)):
                monitor.pulse()
            job.batches.put(batch)
