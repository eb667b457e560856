"""Run an operation under its time and memory limits, and fill in its result's common fields."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator

from dqrat.errors import Error, RejectedError, TimeLimitError
from dqrat.result import Result, Verdict, replace
from dqrat.runtime.monitor import Monitor
from dqrat.runtime.threads import THREAD_STACK


def perform(
    work: Callable[[Monitor], Result | Verdict],
    timeout: float | None,
    progress: bool,
    formula: object = None,
    proof: object = None,
    memory: int | None = None,
    threads: int = 1,
) -> Result:
    """Do the work under its limits. `formula` and `proof` only give the result its names."""
    require_time_limit(timeout)
    monitor = Monitor(timeout, progress)
    monitor.ends_process = monitor.outer is not None and monitor.outer.ends_process
    with monitor.in_force(), contextlib.closing(monitor), standard_descriptors_taken():
        result = within_limits(work, monitor, memory, threads)
    return with_costs(result, monitor, formula, proof)


@contextlib.contextmanager
def standard_descriptors_taken() -> Iterator[None]:
    """Fill each closed standard descriptor, or else the next file that is opened would get it.

    The stand-in is open in the wrong direction, so that it fails like a closed descriptor.
    """
    with contextlib.ExitStack() as stack:
        for descriptor, direction in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_RDONLY)):
            try:
                os.fstat(descriptor)
            except OSError:
                stack.callback(os.close, os.open(os.devnull, direction))
        yield


def require_time_limit(timeout: object) -> None:
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise Error("the time limit must be a positive number of seconds")


@contextlib.contextmanager
def memory_limit(size: int) -> Iterator[None]:
    """Limit the data of this process, and of each that it starts. A lower limit stays."""
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    lower = size if soft == resource.RLIM_INFINITY else min(size, soft)
    resource.setrlimit(resource.RLIMIT_DATA, (lower, hard))
    try:
        yield
    except ImportError as error:
        if "map" not in str(error):  # the loader's word for a module that did not fit
            raise
        raise MemoryError from None
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))


def with_costs(result: Result, monitor: Monitor, formula: object, proof: object) -> Result:
    result = replace(result, formula=name_of(formula), proof=name_of(proof))
    return replace(result, seconds=round(monitor.elapsed(), 3), peak_bytes=peak_bytes())


def within_limits(
    work: Callable[[Monitor], Result | Verdict], monitor: Monitor, memory: int | None, threads: int
) -> Result:
    """Turn a limit that the work reaches into a result, which says how far it got."""
    try:
        stacks = threads * THREAD_STACK  # they stay nearly unused, so they do not count
        with contextlib.nullcontext() if memory is None else memory_limit(memory + stacks):
            outcome = work(monitor)
        return outcome.render() if isinstance(outcome, Verdict) else outcome
    except RejectedError as rejection:
        return rejection.verdict.render()
    except TimeLimitError as error:
        status, message = "timeout", str(error)
    except MemoryError:
        status, message = "memory", "out of memory"
        if memory is not None:
            message += f": more than the limit of {memory >> 20} MB was asked for"
    except OverflowError:
        status = "memory"
        message = "too large: the limits are 2^29 variables and 2^31 words of live clauses"
    # The exception kept the work's memory alive. It is freed by now, so a result can be built.
    words, evidence = monitor.progress()
    return Result(status=status, message=message + words, evidence=evidence)


def name_of(file: object) -> str | None:
    """A path as it was given, or a file object's name. None for an object made in Python."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    return os.fsdecode(name) if isinstance(name, str | os.PathLike) else None


def peak_bytes() -> int:
    """The most memory that this process has held so far."""
    # Linux's `getrusage` also counts what the parent held when it started this process.
    with contextlib.suppress(OSError), open("/proc/self/status", "rb") as status:
        for line in status:
            if line.startswith(b"VmHWM:"):
                return 1024 * int(line.split()[1])
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
