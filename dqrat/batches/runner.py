"""Run a task in a process of its own, so that a crash or a hang ends nothing else.

The caller may have threads, as a Dask worker does, and a forked copy of it cannot safely run a
check. Starting Python for each task would be slow. So each calling thread keeps a *runner*: a plain
Python process that has dqrat loaded, and forks once for each task.
"""

import contextlib
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from dqrat.certificates.formats import FORMATS
from dqrat.errors import Error, TimeLimitError
from dqrat.result import Result
from dqrat.runtime.children import race
from dqrat.runtime.monitor import POLL_INTERVAL, Monitor
from dqrat.runtime.programs import Program

GRACE = 2  # seconds beyond its own limit, after which a task is killed
# The runner imports these once, so that no task's process has to.
PRELOADED = ["operations.check", "batches.digests"]
PRELOADED += ["checking.backward.driver", *(f"certificates.{module}" for module, _ in FORMATS)]
OWN = threading.local()
REQUESTS, REPLIES = 3, 4  # the runner's descriptors for its two pipes


class Task(NamedTuple):
    """A function to call in a child process. The function must heed `timeout` itself."""

    function: Callable[..., Any]
    arguments: dict[str, Any]
    timeout: float | None


def transient_error(message: str) -> Result:
    """An error that is not the files' fault, so that the task is worth another try."""
    return Result(status="error", message=message, retry=True)


class Runner:
    def __init__(self) -> None:
        (their_input, requests), (replies, their_output) = os.pipe(), os.pipe()
        self.requests, self.replies = Connection(requests), Connection(replies)
        code = f"import sys; sys.path[:] = {[*map(str, sys.path)]!r}; "
        code += f"from {__name__} import serve; serve()"
        try:
            with open(os.devnull, "r+b") as null:
                streams = dict.fromkeys((0, 1, 2), null.fileno())
                # The runner gets its own session, so that Ctrl-C cannot spoil a result.
                self.process = Program(
                    "a process",
                    [sys.executable, "-c", code],
                    streams | {REQUESTS: their_input, REPLIES: their_output},
                    own_session=True,
                )
        finally:
            os.close(their_input)
            os.close(their_output)

    def __del__(self) -> None:
        self.requests.close()
        self.replies.close()
        if hasattr(self, "process"):
            self.process.close()


def run_task(task: Task, is_cancelled: Callable[[], bool]) -> Any:
    """What the task returns. If it does not return, a `Result` says why."""
    runner, OWN.runner = getattr(OWN, "runner", None), None
    if runner is None or runner.process.has_ended():
        runner = Runner()
    try:
        runner.requests.send(task)
        while not runner.replies.poll(POLL_INTERVAL):
            if is_cancelled():
                return transient_error("the job was cancelled")
        outcome = runner.replies.recv()
    except (EOFError, OSError):
        return transient_error("the process that ran the job was killed")
    OWN.runner = runner
    return outcome


class TaskMonitor(Monitor):
    """Stops a task at its time limit, or when the caller has gone and `requests` turns readable."""

    def __init__(self, task: Task, requests: Connection) -> None:
        super().__init__(task.timeout and task.timeout + GRACE)
        self.requests = requests

    def check(self) -> None:
        if self.requests.poll():
            raise EOFError
        super().check()


def serve() -> None:
    requests, replies = Connection(REQUESTS), Connection(REPLIES)
    for name in PRELOADED:
        import_module(f"dqrat.{name}")
    hashlib.sha256()  # the first digest of a process takes milliseconds to set up
    with contextlib.suppress(EOFError, BrokenPipeError):
        while True:
            task = requests.recv()
            replies.send(outcome_of(task, TaskMonitor(task, requests)))


def outcome_of(task: Task, monitor: TaskMonitor) -> Any:
    def work(_: object) -> Any:
        with Monitor(ends_process=True).in_force():
            try:
                return task.function(**task.arguments)
            except Error as error:
                return Result(status="error", message=str(error))

    try:
        return race([work], monitor, title="the job's process")
    except EOFError:
        raise
    except TimeLimitError:
        status, message = "timeout", f"the time limit of {task.timeout:g} s was reached"
    except MemoryError:
        status, message = "memory", "out of memory"
    except Error as error:
        return transient_error(str(error))
    except Exception as error:
        return transient_error(f"a fault in dqrat; please report it: {error!r}")
    return Result(status=status, message=message, seconds=round(monitor.elapsed(), 3))
