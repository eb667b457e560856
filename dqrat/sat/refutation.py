"""The SAT solver's refutation of some clauses, checked and trimmed by the kernel."""

from __future__ import annotations

import contextlib
import ctypes
import io
import os
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, TYPE_CHECKING, Any

from dqrat.checking.backward.driver import check_backward
from dqrat.checking.forward import check_forward
from dqrat.checking.options import Options
from dqrat.checking.problem import Problem
from dqrat.errors import Error, InputError
from dqrat.formula.formula import records_of
from dqrat.io.records.batch import Batch
from dqrat.io.records.scanning import steps_in
from dqrat.io.records.writer import Writer
from dqrat.io.streams.scratch import require_room, scratch_error
from dqrat.kernel.kinds import LEMMA
from dqrat.runtime.monitor import Monitor
from dqrat.sat.solver import Clauses, Model, new_solver, renumbered

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaSource
    from dqrat.result import Result

Steps = list[tuple[int, list[int]]]  # each step's kind and clause


def refutation(clauses: Clauses) -> tuple[Clauses, Steps] | Model:
    """An unsatisfiable core and ATA steps that refute it, deleting only lemmas; or a model."""
    if [] in clauses:
        return [[]], [(LEMMA, [])]
    clauses, names = renumbered(clauses)
    core, lemmas = Batch(), Batch()
    with proving_solver(clauses) as solver:
        if solver.solve():
            return Model(names[k] for k in solver.get_model())
        options = Options(keep_units=True, ata_only=True, core=core, lemmas=lemmas)
        confirm(records_of(clauses), proof_of(solver), options)
    needed = [[names[k] for k in clause] for kind, clause in steps_in(core) if kind == LEMMA]
    given = set(map(frozenset, needed))
    steps = ((kind, [names[k] for k in clause]) for kind, clause in steps_in(lemmas))
    return needed, [(kind, c) for kind, c in steps if kind == LEMMA or frozenset(c) not in given]


@contextlib.contextmanager
def proving_solver(clauses: Clauses) -> Iterator[Any]:
    """A solver that writes its proof to a temporary file."""
    try:
        with new_solver(clauses, with_proof=True) as solver:
            yield solver
    except OSError as error:  # PySAT could not make the file
        raise scratch_error(error) from None
    finally:
        flush_streams()


def flush_streams() -> None:
    """Flush the C library's streams, since PySAT never flushes the one for its proof.

    Data left in that buffer would later go to whichever file reuses the descriptor.
    """
    c_library().fflush(None)


@cache
def c_library() -> ctypes.CDLL:
    return ctypes.CDLL(None)


def proof_of(solver: Any) -> IO[bytes]:
    flush_streams()
    proof: IO[bytes] = solver.solver.prfile
    proof.seek(0)
    return proof


class ProofLog:
    """Adds lemmas of our own to a solver's binary proof, after those that it has written."""

    def __init__(self, solver: Any) -> None:
        self.descriptor, self.buffer = solver.solver.prfile.fileno(), io.BytesIO()
        self.writer = Writer(self.buffer, binary=True)

    def add(self, lemmas: Iterable[list[int]]) -> None:
        for lemma in lemmas:
            self.writer.write(LEMMA, lemma)
        self.writer.flush()
        flush_streams()
        data = self.buffer.getvalue()
        self.buffer.seek(0)
        self.buffer.truncate()
        while data:
            data = data[os.write(self.descriptor, data) :]


def confirm(formula: FormulaSource, proof: IO[bytes], options: Options) -> Result:
    """Have the kernel check the solver's proof, and raise an error if it does not hold.

    Going forward is faster, so it goes backward only to trim.
    """
    try:
        with Problem(formula, proof, options, Monitor()) as problem:
            problem.read_dqrat()
            result = check_backward(problem) if options.unwinds else check_forward(problem)
        fault = None if result else result.message
    except InputError as error:
        fault = error.cause
    if fault is not None:
        require_room(proof)  # a full disk may be the cause: the solver ignores failed writes
        raise Error(f"the SAT solver's proof does not hold: {fault}")
    return result
