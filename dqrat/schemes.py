"""What a dependency scheme leaves of a prefix: all of it at once, or pair by pair on demand."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address
from cython.cimports.dqrat.io.writer import Writer
from cython.cimports.dqrat.kernel.paths import Paths
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.types import EXISTENTIAL, TRV, Var

from dqrat.checking.options import SCHEMES

if TYPE_CHECKING:
    from collections.abc import Iterator

    from cython.cimports.dqrat.kernel.dependencies import Runs
    from cython.cimports.libcpp.vector import vector

    from dqrat.kernel.steps import Kernel
    from dqrat.monitor import Monitor


def write_removal(proof: Writer, prefix: Prefix, x: Var, u: Var) -> int:
    proof.begin(EXISTENTIAL)
    proof.number(prefix.name(2 * x))
    proof.number(prefix.name(2 * u + 1))
    return proof.end()


class Relation:
    """It walks for a universal only when a pair with it is first asked about."""

    if TYPE_CHECKING:
        rows: vector[vector[int]]  # by rank and variable

    def __init__(self, kernel: Kernel, scheme: str) -> None:
        self.prefix = kernel.prefix
        self.paths = Paths(kernel.prefix, kernel.store, SCHEMES.index(scheme))
        self.rows.resize(self.prefix.universals.size())

    def depends(self, x: Var, u: Var) -> int:
        if not self.prefix.is_inner(x, u):
            return False
        if self.paths.scheme == TRV:
            return True
        row = address(self.rows[self.prefix.variables[u].rank])
        if row.empty():
            self.paths.survey(u)
            for v in range(self.prefix.variables.size()):
                row.push_back(self.paths.surveyed_depends(v))
        return row[0][x]

    def write_removals(self, proof: Writer) -> None:
        """The removals for the universals that were asked about."""
        for rank in range(self.rows.size()):
            u = self.prefix.universals[rank]
            for x in range(self.rows[rank].size()):
                if self.prefix.is_inner(x, u) and not self.depends(x, u):
                    write_removal(proof, self.prefix, x, u)


class ReducedPrefix:
    """It takes linear time for each universal. With `proof`, the removals are written as DQRAT."""

    if TYPE_CHECKING:
        kept: vector[Runs]
        pairs: int

    def __init__(
        self, kernel: Kernel, scheme: str, monitor: Monitor, proof: Writer | None = None
    ) -> None:
        self.prefix = kernel.prefix
        self.paths = Paths(kernel.prefix, kernel.store, SCHEMES.index(scheme))
        self.kept.resize(self.prefix.variables.size())
        monitor.stage(scheme, self.prefix.universals.size(), " universals")
        for rank in range(self.prefix.universals.size()):
            monitor.pulse(rank)
            self.reduce(self.prefix.universals[rank], proof)

    def reduce(self, u: Var, proof: Writer | None) -> int:
        rank = self.prefix.variables[u].rank
        if self.paths.scheme != TRV:
            self.paths.survey(u)
        for x in range(1, self.prefix.variables.size()):
            if not self.prefix.is_inner(x, u):
                continue
            if self.paths.scheme == TRV or self.paths.surveyed_depends(x):
                self.pairs += 1
                runs = address(self.kept[x])
                if not runs.empty() and runs.back() == rank:
                    runs.pop_back()
                else:
                    runs.push_back(rank)
                runs.push_back(rank + 1)
            elif proof is not None:
                write_removal(proof, self.prefix, x, u)
        return 0

    def universals(self) -> list[int]:
        return [self.prefix.name(2 * u) for u in self.prefix.universals]

    def existentials(self) -> Iterator[tuple[int, list[int]]]:
        """Each existential with the universals on which it still depends."""
        universals = self.universals()
        for x in range(1, self.prefix.variables.size()):
            if not self.prefix.is_universal(x):
                names: list[int] = []
                for i in range(0, self.kept[x].size(), 2):
                    names += universals[self.kept[x][i] : self.kept[x][i + 1]]
                yield self.prefix.name(2 * x), names
