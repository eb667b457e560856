"""DQRAT proofs that are made in Python."""

from collections.abc import Iterable
from typing import Self

from dqrat.errors import Error
from dqrat.io.records.numbers import as_literals, as_variables, flattened
from dqrat.io.records.writer import Writer
from dqrat.io.streams.output import Writable
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS


class ProofWriter:
    """Write DQRAT steps, unchecked, to `target`: a path or a file object. Text unless `binary`.

    >>> import sys
    >>> with ProofWriter(sys.stdout) as proof:
    ...     proof.remove(2, [1])
    ...     proof.reduce(1, [2, 1])
    e 2 -1 0
    u 1 2 0

    The file appears at `close()`, or when the `with` block ends without an exception.
    """

    def __init__(self, target: Writable, *, binary: bool = False) -> None:
        self._writer: Writer | None = Writer(target, binary)

    def add(self, clause: Iterable[int]) -> None:
        """Add `clause` as a lemma, by ATA or by DQRAT∃ on its first literal."""
        self._write(LEMMA, as_literals(clause))

    def delete(self, clause: Iterable[int]) -> None:
        """Delete one copy of `clause`."""
        self._write(DELETE, as_literals(clause))

    def reduce(self, literal: int, clause: Iterable[int]) -> None:
        """Reduce the universal `literal` from `clause`, which may include it or omit it."""
        rest = [other for other in as_literals(clause) if other != literal]
        self._write(REDUCE, as_literals([literal, *rest]))

    def forall(self, *variables: int | Iterable[int]) -> None:
        """Declare `variables`, each a number or a list, as new universals."""
        self._write(UNIVERSALS, flattened(variables))

    def exists(self, variable: int, depends_on: Iterable[int] = ()) -> None:
        """Declare the existential `variable` if it is new, and make it depend on `depends_on`.

        An existential in `depends_on` stands for all of its own dependencies.
        """
        self._write(EXISTENTIAL, as_variables([variable, *as_variables(depends_on)]))

    def remove(self, variable: int, universals: Iterable[int]) -> None:
        """Remove `universals` from the dependency set of the existential `variable`."""
        x, *removed = as_variables([variable, *as_variables(universals)])
        self._write(EXISTENTIAL, [x, *(-u for u in removed)])

    def close(self) -> None:
        """Finish the file, and make it appear."""
        self.__exit__(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        writer, self._writer = self._writer, None
        if writer is not None:
            writer.__exit__(failure)

    def _write(self, kind: int, names: list[int]) -> None:
        if self._writer is None:
            raise Error("the proof is closed")
        self._writer.write(kind, names)
