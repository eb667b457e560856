"""The quantifier levels of a QBF: a prefix whose dependency sets form a chain."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cython import address, declare
from cython.cimports.dqrat.kernel.dependencies import Runs, contains, subset
from cython.cimports.dqrat.kernel.prefix import Prefix

if TYPE_CHECKING:
    from cython.cimports.libcpp.vector import vector


class Levels:
    """Each variable's level: even for an existential, odd for a universal.

    The order of the levels has a meaning only if `is_qbf`.
    """

    if TYPE_CHECKING:
        is_qbf: bool
        levels: vector[int]  # by variable

    def __init__(self, prefix: Prefix) -> None:
        self.prefix, self.is_qbf = prefix, True
        sets = address(self.prefix.sets.sets)
        sizes = []
        for number in range(sets.size()):
            if number == 0 or sets[0][number].users > 0:
                borders = sets[0][number].runs
                sizes.append(
                    (
                        sum([borders[i + 1] - borders[i] for i in range(0, borders.size(), 2)]),
                        number,
                    )
                )
        chain = declare(Runs, [number for _, number in sorted(sizes)])
        place = declare(Runs)
        place.resize(sets.size())
        for i in range(1, chain.size()):
            place[chain[i]] = i
            self.is_qbf &= subset(
                address(sets[0][chain[i - 1]].runs), address(sets[0][chain[i]].runs)
            )
        for variable in self.prefix.variables:
            if variable.rank < 0:
                self.levels.push_back(2 * place[variable.dependencies])
                continue
            low, high = 1, chain.size()  # the first set that has the universal
            while low < high:
                middle = (low + high) // 2
                if contains(address(sets[0][chain[middle]].runs), variable.rank):
                    high = middle
                else:
                    low = middle + 1
            self.levels.push_back(2 * low - 1)

    def by_name(self) -> dict[int, int]:
        return {self.prefix.name(2 * v): self.levels[v] for v in range(1, self.levels.size())}
