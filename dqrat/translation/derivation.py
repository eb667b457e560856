"""Make an IndExtQURes proof in Python, one checked step at a time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from dqrat.errors import Error, InvalidStepError
from dqrat.formula.formula import records_of
from dqrat.formula.loading import Loaded
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.numbers import LARGEST, as_literals, spread
from dqrat.io.records.writer import Writer
from dqrat.io.streams.output import Writable, format_suffix
from dqrat.io.streams.source import is_readable
from dqrat.kernel.kinds import EXISTENTIAL, EXTENSION_LINE, LEMMA, UNIVERSALS
from dqrat.resolution.iqr.lines import IqrLines
from dqrat.resolution.iqr.rules import IndExtChecker
from dqrat.runtime.monitor import Monitor
from dqrat.translation.to_dqrat.resolution import Translator

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin


class Derivation:
    """An IndExtQURes derivation from `formula`: a path, a file object, a `Formula` or clauses.

    A rule returns its clause's id. A wrong step raises `InvalidStepError`, and changes nothing.

    >>> from dqrat import Formula
    >>> proof = Derivation(Formula([[1, 2], [-1, -2]]).exists(2).forall(1))
    >>> unit = proof.reduce(proof.axiom([1, 2]))
    >>> proof.clause(proof.resolve(unit, proof.axiom([-1, -2])))
    [-1]
    """

    def __init__(self, formula: FormulaOrigin) -> None:
        loaded = Loaded(formula if is_readable(formula) else records_of(formula), Monitor())
        self._prefix, self._largest = loaded.prefix, loaded.largest
        self._checker = IndExtChecker(self._prefix, loaded.store, recording=True)
        self._reader = IqrLines("<derivation>", self._checker)
        self._lines = Buffer()
        self._last = 0

    @property
    def refuted(self) -> bool:
        """Whether the empty clause has been derived."""
        return bool(self._checker.complete)

    def clause(self, step: int) -> list[int]:
        """The literals of the clause with the id `step`."""
        if not isinstance(step, int) or abs(step) > LARGEST:
            raise Error(f"expected a clause's id, not {step!r:.60}")
        return list(self._checker.literals_of(step))

    def axiom(self, clause: Iterable[int]) -> int:
        """Ax: take `clause`, a list of ints, from the formula."""
        return self._infer(as_literals(clause), [])

    def resolve(self, first: int, second: int) -> int:
        """Res: resolve the clauses with ids `first` and `second`. Just one variable may clash."""
        one, other = self.clause(first), self.clause(second)
        others = set(other)
        pivot = next((literal for literal in one if -literal in others), 0)
        resolvent = [k for k in one if k != pivot] + [k for k in other if k != -pivot]
        return self._infer(list(dict.fromkeys(resolvent)), [first, second])

    def reduce(self, premise: int, literals: Iterable[int] | None = None) -> int:
        """Red: remove universal `literals` from the clause with the id `premise`.

        By default, it removes all that can be removed.
        """
        clause = self.clause(premise)
        removed = set(self._reducible(clause) if literals is None else as_literals(literals))
        if missing := removed.difference(clause):
            raise InvalidStepError(f"Red: {min(missing)} is not in the premise")
        return self._infer([literal for literal in clause if literal not in removed], [premise])

    def extend(
        self, a: int, b: int, condition: Iterable[int] = (), *, variable: int | None = None
    ) -> tuple[int, int, int, int]:
        """IndExt: where the universal literals of `condition` hold, a new n is NAND(`a`, `b`).

        `a` and `b` are literals. `variable` is n's number; by default the largest so far plus 1.
        Returns n, and the ids of (n, a), (n, b) and (-n, -a, -b), each with the condition negated.
        """
        if variable is None and self._largest == LARGEST:
            raise Error("the largest variable is in use: choose a new one with `variable`")
        n, first = self._largest + 1 if variable is None else variable, self._last + 1
        self._take(EXTENSION_LINE, as_literals([first, n, a, b, *as_literals(condition)]))
        self._largest, self._last = max(self._largest, n), first + 2
        return n, first, first + 1, first + 2

    def forall(self, *variables: int | Iterable[int]) -> None:
        """Prefix weakening: declare `variables`, each a number or a list, as new universals."""
        universals = as_literals(spread(variables))
        self._take(UNIVERSALS, universals)
        self._largest = max(self._largest, *universals, 0)

    def exists(self, variable: int, depends_on: Iterable[int] = ()) -> None:
        """Prefix weakening: a new existential `variable`, with the universals `depends_on`."""
        self._take(EXISTENTIAL, as_literals([variable, *as_literals(depends_on)]))
        self._largest = max(self._largest, variable)

    def write(self, target: Writable, format: str | None = None) -> None:
        """Write the proof to `target`, a path or a file object.

        `format` is `iqr`, `dqrat` or `binary`; by default `iqr` for `*.iqr`, else `dqrat`.
        """
        if format is None:
            format = "iqr" if format_suffix(target) == ".iqr" else "dqrat"
        if format not in ("iqr", "dqrat", "binary"):
            raise Error(f"unknown format {format!r}: choose from iqr, dqrat, binary")
        with Writer(target, format == "binary") as writer:
            if format == "iqr":
                writer.line("p iqr")
                writer.copy(self._lines)
            else:
                Translator(self._checker.dag, writer, True).advance(Monitor())

    def _reducible(self, clause: list[int]) -> list[int]:
        present, blocked = set(clause), set()
        for literal in clause:
            blocked.update(self._prefix.dependency_names(abs(literal)))
        return [
            k
            for k in clause
            if self._prefix.quantifier(abs(k)) == "a"
            and abs(k) not in blocked
            and -k not in present
        ]

    def _infer(self, clause: list[int], premises: list[int]) -> int:
        self._take(LEMMA, [self._last + 1, *clause], premises)
        self._last += 1
        return self._last

    def _take(self, kind: int, numbers: list[int], premises: list[int] | None = None) -> None:
        line = Buffer()
        line.append(kind, numbers)
        if premises is not None:
            line.append(LEMMA, premises)
        self._reader.run(line)
        self._lines.append(kind, numbers if premises is None else [*numbers, 0, *premises])
