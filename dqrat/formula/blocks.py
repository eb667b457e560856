"""A reduced prefix as the blocks of a QBF, if it is linear."""

from __future__ import annotations

from cython import address, declare
from cython.cimports.dqrat.formula.schemes import ReducedPrefix
from cython.cimports.dqrat.kernel.prefix import Prefix

from dqrat.formula.levels import Levels
from dqrat.kernel.kinds import EXISTENTIAL, UNIVERSALS


def quantifier_blocks(reduced: ReducedPrefix) -> list[tuple[int, list[int]]] | None:
    """Each block's kind and variables, outermost first; or None if the sets form no chain.

    The sets stay runs of universals throughout, so no dependency is visited on its own.
    """
    prefix = declare(Prefix, Prefix())
    for v in range(1, reduced.prefix.variables.size()):
        prefix.declare(reduced.prefix.name(2 * v), reduced.prefix.is_universal(v))
        if not reduced.kept[v].empty():
            prefix.replace(v, address(reduced.kept[v]))
    levels = Levels(prefix)
    if not levels.is_qbf:
        return None
    blocks: dict[int, list[int]] = {}
    for name, level in levels.by_name().items():
        blocks.setdefault(level, []).append(name)
    return [(UNIVERSALS if level % 2 else EXISTENTIAL, blocks[level]) for level in sorted(blocks)]
