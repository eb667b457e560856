"""SAT solving that can be stopped, with proofs that the kernel can use.

PySAT's CaDiCaL cannot be interrupted, so solving runs in child processes that the caller kills.
"""

from __future__ import annotations

import io
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from dqrat.errors import Error
from dqrat.io.formula import Formula
from dqrat.io.kinds import DELETE, LEMMA
from dqrat.monitor import Monitor

T = TypeVar("T")
Clauses = list[list[int]]
Steps = list[tuple[int, list[int]]]
Report = Callable[[int], None]


def new_solver(clauses: Iterable[list[int]] = (), **options: Any) -> Any:
    from pysat.solvers import Solver

    solver = Solver(name="cadical195", **options)
    for clause in clauses:
        solver.add_clause(clause)
    return solver


def race(workers: list[Callable[[Report], T | None]], monitor: Monitor) -> T | None:
    """Run each worker in a process, and return the first result that is not None.

    A worker may call its argument with a count, which the progress bar shows.
    """
    context = multiprocessing.get_context("fork")
    children: dict[Any, Any] = {}  # processes by their pipes
    failure: BaseException | None = None
    try:
        for worker in workers:
            ours, theirs = context.Pipe(duplex=False)
            children[ours] = context.Process(target=serve, args=(worker, theirs), daemon=True)
            children[ours].start()
            theirs.close()
        waiting = dict.fromkeys(children, 0)
        while waiting:
            monitor.pulse(sum(waiting.values()))
            ready: list[Any] = wait(list(waiting), 0.05)
            for pipe in ready:
                try:
                    kind, value = pipe.recv()
                except EOFError:  # the solver aborts, or is killed, when memory runs out
                    kind, value = "failure", MemoryError()
                if kind == "progress":
                    waiting[pipe] = value
                    continue
                del waiting[pipe]
                if kind == "failure":
                    failure = value
                elif value is not None:
                    return value  # type: ignore[no-any-return]
    finally:
        for pipe, child in children.items():
            if child.pid is not None:
                child.kill()
                child.join()
            pipe.close()
    if failure is not None:
        raise failure
    return None


def serve(worker: Callable[[Report], object], pipe: Connection) -> None:
    os.setpgid(0, 0)  # Ctrl-C is for the parent alone
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG: do not outlive it
    try:
        pipe.send(("result", worker(lambda count: pipe.send(("progress", count)))))
    except Exception as error:
        pipe.send(("failure", error))


def renumbered(clauses: Clauses) -> tuple[Clauses, dict[int, int]]:
    """The clauses over the variables from 1, since a solver's memory follows the largest number.

    Returns them with the old literal of each new one.
    """
    names = dict(enumerate(sorted({abs(k) for clause in clauses for k in clause}), 1))
    names |= {-new: -old for new, old in names.items()}
    numbers = {old: new for new, old in names.items()}
    return [[numbers[k] for k in clause] for clause in clauses], names


def refutation(clauses: Clauses) -> tuple[Clauses, Steps] | None:
    """A core, and ATA steps that refute it with deletions of lemmas only; or None for a model."""
    import ctypes

    from dqrat.checking.backward import check_backward
    from dqrat.checking.options import Options
    from dqrat.checking.problem import Problem

    if [] in clauses:
        return [[]], [(LEMMA, [])]
    clauses, names = renumbered(clauses)
    core, lemmas = io.BytesIO(), io.BytesIO()
    options = Options(keep_units=True, ata_only=True, core=core, lemmas=lemmas)
    # PySAT never flushes its C stream, which would later spill into whatever file took its place.
    flush = ctypes.CDLL(None).fflush
    try:
        with new_solver(clauses, with_proof=True) as solver:
            if solver.solve():
                return None
            flush(None)
            solver.solver.prfile.seek(0)
            with Problem(Formula(clauses), solver.solver.prfile, options, Monitor()) as problem:
                result = check_backward(problem)
    finally:
        flush(None)
    if result.status != "verified":
        raise Error(f"the SAT solver's proof does not hold: {result.message}")
    core.seek(0)
    lemmas.seek(0)
    core.readline()
    needed = [clause for _, clause in parse(core, names)]
    given = set(map(frozenset, needed))
    steps = parse(lemmas, names)
    return needed, [(kind, c) for kind, c in steps if kind == LEMMA or frozenset(c) not in given]


def parse(lines: Iterable[bytes], names: dict[int, int]) -> Iterator[tuple[int, list[int]]]:
    for line in lines:
        clause = [names[int(word)] for word in line.lstrip(b"d").split()[:-1]]
        yield DELETE if line[0] == DELETE else LEMMA, clause
