"""Where tasks run: on this machine, or on a Dask cluster. Neither opens a port."""

import contextlib
import logging
import os
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from dqrat.batches.runner import Task, run_task, transient_error
from dqrat.errors import Error, printable
from dqrat.runtime.monitor import POLL_INTERVAL, Monitor

T = TypeVar("T")
CLUSTER_WINDOW = 4096  # tasks that the scheduler knows of at a time
CONNECT_TIMEOUT = 10  # seconds, to reach a scheduler
SAME_VERSIONS = "the scheduler and the workers need the same versions of dqrat and Dask as here"


class Pool:
    """`submit` returns a future. At most `window` tasks are submitted and not yet done."""

    def __init__(
        self, submit: Callable[[Task], Any], window: int, check: Callable[[], None]
    ) -> None:
        self.submit, self.window, self.check = submit, window, check

    def run(
        self, tasks: Iterable[tuple[T, Task]], monitor: Monitor
    ) -> Generator[tuple[T, Any], None, None]:
        """Each task's label with its outcome, in the order in which they end."""
        waiting, running, done = iter(tasks), dict[Any, T](), SimpleQueue[Any]()
        try:
            while True:
                for label, task in islice(waiting, self.window - len(running)):
                    monitor.check()
                    running[future := self.submit(task)] = label
                    future.add_done_callback(done.put)
                if not running:
                    return
                monitor.pulse()
                try:
                    future = done.get(timeout=POLL_INTERVAL)
                except Empty:
                    self.check()
                    continue
                outcome = self.outcome_of(future)
                yield running.pop(future), outcome
        finally:
            for future in running:
                future.cancel()

    def outcome_of(self, future: Any) -> Any:
        try:
            return future.result()
        except Error:
            raise
        except (Exception, CancelledError) as error:
            self.check()
            if type(error).__name__ == "KilledWorker":
                return transient_error("every worker that took this job has died")
            cause = f"{type(error).__name__}: {printable(str(error).partition('. ')[0])}"
            raise Error(f"the cluster did not run a task: {cause}; {SAME_VERSIONS}") from None


@contextlib.contextmanager
def open_pool(scheduler: Any, tasks_at_once: int | None) -> Iterator[Pool]:
    """`scheduler` is None for this machine, or else an address or a Dask client."""
    if scheduler is not None:
        with connected(scheduler) as client:
            yield cluster_pool(client, tasks_at_once or CLUSTER_WINDOW)
        return
    count, over = tasks_at_once or available_cores(), threading.Event()
    with ThreadPoolExecutor(count) as threads:
        try:
            yield Pool(
                lambda task: threads.submit(run_task, task, over.is_set), count, lambda: None
            )
        finally:
            over.set()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def connected(scheduler: Any) -> Iterator[Any]:
    """A Dask client for the scheduler. If the caller passed a client, it is left open."""
    if hasattr(scheduler, "submit"):
        yield scheduler
        return
    if not (isinstance(scheduler, str) and scheduler.strip()):  # or Dask would start a cluster
        raise Error("the scheduler is an address such as tcp://HOST:8786, or a Dask client")
    client = connect(scheduler)
    try:
        yield client
    finally:
        with contextlib.suppress(OSError, CancelledError):
            client.close(timeout=1)


def connect(address: str) -> Any:
    """A new client. It connects on a thread, since Dask hangs if the server is no scheduler."""
    try:
        from distributed import Client
    except ImportError:
        cure = 'install dqrat with its extra, as ".[cluster]"'
        raise Error(f"a scheduler needs Dask: {cure}") from None
    monitor, outcomes = Monitor(), SimpleQueue[Any]()
    if monitor.outer is not None and monitor.outer.ends_process:
        logging.disable()  # Dask logs a traceback for each failure that a command reports itself

    def attempt() -> None:
        # Dask's own destructor would wait 20 s for a client that has failed to connect.
        kind = type("Client", (Client,), {"__del__": lambda _: None})
        try:
            outcomes.put(kind(address, timeout=CONNECT_TIMEOUT, set_as_default=False))
        except Exception as error:
            outcomes.put(error)

    threading.Thread(target=attempt, daemon=True).start()
    outcome: Any = TimeoutError("what listens there does not answer as a scheduler does")
    while monitor.elapsed() < CONNECT_TIMEOUT + 2 and outcomes.empty():
        monitor.check()
        time.sleep(POLL_INTERVAL / 10)
    outcome = outcome if outcomes.empty() else outcomes.get()
    if not isinstance(outcome, Exception):
        return outcome
    advice = "" if isinstance(outcome, OSError) else f"; {SAME_VERSIONS}"
    cause = printable(str(outcome))
    raise Error(f"cannot reach the scheduler {printable(address)}: {cause}{advice}")


def cluster_pool(client: Any, window: int) -> Pool:
    def check() -> None:
        if client.status != "running":
            raise Error("the connection to the scheduler is lost")

    def submit(task: Task) -> Any:
        check()
        # Dask would look for futures inside a tuple, so the task is wrapped.
        return client.submit(OnWorker(task), key=f"dqrat-{os.urandom(16).hex()}")

    return Pool(submit, window, check)


class OnWorker:
    def __init__(self, task: Task) -> None:
        self.task = task

    def __call__(self) -> Any:
        from distributed import get_worker

        worker = get_worker()
        key = worker.get_current_task()

        def is_cancelled() -> bool:
            """Dask does not stop a task that has begun. It only notes that nobody wants it."""
            return getattr(worker.state.tasks.get(key), "state", None) == "cancelled"

        return run_task(self.task, is_cancelled)
