"""The SAT solver's refutation of some clauses, checked and trimmed by the kernel."""

import contextlib
import ctypes
import io
import os
from collections.abc import Iterable, Iterator
from functools import cache
from typing import IO, Any

from dqrat.checking.backward.driver import check_backward
from dqrat.checking.forward import check_forward
from dqrat.checking.inputs import Inputs, Listeners, RuleSet
from dqrat.errors import Error, InputError
from dqrat.formula.formula import records_of
from dqrat.formula.loading import Loaded
from dqrat.io.formats.dqrat import DqratProof
from dqrat.io.head import Head
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.scanning import steps_in
from dqrat.io.records.writer import Writer
from dqrat.io.streams.scratch import require_room, scratch_error
from dqrat.io.streams.source import Source
from dqrat.kernel.kinds import LEMMA
from dqrat.result import Verdict
from dqrat.runtime.monitor import Monitor
from dqrat.sat.solver import Clauses, Model, new_solver, renumbered

Steps = list[tuple[int, list[int]]]  # each step's kind and clause


def refutation(clauses: Clauses) -> tuple[Clauses, Steps] | Model:
    """An unsatisfiable core and ATA steps that refute it, deleting only lemmas; or a model."""
    if [] in clauses:
        return [[]], [(LEMMA, [])]
    clauses, names = renumbered(clauses)
    core, lemmas = Buffer(), Buffer()
    with proving_solver(clauses) as solver:
        if solver.solve():
            return Model(names[k] for k in solver.get_model())
        listeners = Listeners(core=Writer(core), lemmas=Writer(lemmas))
        confirm(records_of(clauses), proof_of(solver), listeners)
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
        self.descriptor, self.pending = solver.solver.prfile.fileno(), io.BytesIO()
        self.writer = Writer(self.pending, binary=True)

    def add(self, lemmas: Iterable[list[int]]) -> None:
        for lemma in lemmas:
            self.writer.write(LEMMA, lemma)
        self.writer.flush()
        flush_streams()
        data = self.pending.getvalue()
        self.pending.seek(0)
        self.pending.truncate()
        while data:
            data = data[os.write(self.descriptor, data) :]


def confirm(formula: Buffer, file: IO[bytes], listeners: Listeners) -> Verdict:
    """Have the kernel check the solver's proof, and raise an error if it does not hold.

    Going forward is faster, so it goes backward only to trim.
    """
    monitor, rules = Monitor(), RuleSet(keep_units=True, ata_only=True)
    try:
        with contextlib.closing(Source(file)) as source:
            loaded, proof = Loaded(formula, monitor), DqratProof(Head(source, monitor, 0, True, []))
            inputs = Inputs(loaded, proof, monitor, rules, listeners=listeners)
            with contextlib.closing(proof):
                verdict = check_backward(inputs)[0] if listeners.trims else check_forward(inputs)
        fault = None if verdict else verdict.render().message
    except InputError as error:
        fault = error.cause
    if fault is not None:
        require_room(file)  # a full disk may be the cause: the solver ignores failed writes
        raise Error(f"the SAT solver's proof does not hold: {fault}")
    return verdict
