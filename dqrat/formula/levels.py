"""The quantifier levels of a QBF: a prefix whose dependency sets form a chain."""

import cython
from cython import declare
from cython.cimports.dqrat.io.formats.dqdimacs import FormulaLoader, copy_formula
from cython.cimports.dqrat.io.records.buffer import Buffer
from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.dependencies import Set
from cython.cimports.dqrat.kernel.kinds import EXISTENTIAL, UNIVERSALS
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.libcpp.vector import vector


class Levels:
    """Each variable's level: even for an existential, odd for a universal.

    The order of the levels has a meaning only if `is_qbf`.
    """

    is_qbf: bool

    def __init__(self, prefix: Prefix) -> None:
        self.prefix, self.is_qbf = prefix, True
        sets = self.prefix.sets
        distinct = {variable.dependencies for variable in self.prefix.variables}
        by_size = sorted([(sets.size(each), each) for each in distinct])
        chain = declare(vector[Set], [each for _, each in by_size])  # the first is the empty set
        place = declare(vector[cython.int])  # by set
        place.resize(sets.nodes.size())
        for i in range(1, chain.size()):
            place[chain[i]] = i
            self.is_qbf &= sets.subset(chain[i - 1], chain[i])
        for variable in self.prefix.variables:
            if variable.rank < 0:
                self.levels.push_back(2 * place[variable.dependencies])
                continue
            low, high = 1, chain.size()  # the first set that has the universal
            while low < high:
                middle = (low + high) // 2
                if sets.contains(chain[middle], variable.rank):
                    high = middle
                else:
                    low = middle + 1
            self.levels.push_back(2 * low - 1)

    def by_name(self) -> dict[int, int]:
        return {self.prefix.name(2 * v): self.levels[v] for v in range(1, self.levels.size())}

    def write(self, writer: Writer) -> None:
        """Write a QBF's prefix as QDIMACS has it: one line for each block."""
        blocks: dict[int, list[int]] = {}
        for name, level in self.by_name().items():
            blocks.setdefault(level, []).append(name)
        for level in sorted(blocks):
            writer.write(UNIVERSALS if level % 2 else EXISTENTIAL, blocks[level])


def write_prefix(lines: Buffer, writer: Writer) -> None:
    """Write a formula's prefix lines. QBF tools refuse `d` lines, so a QBF's file gets none."""
    if writer.buffer is None:  # records that stay in memory reach no other tool
        loader = declare(FormulaLoader, FormulaLoader("", Prefix(), Store()))
        for record in lines.records:
            loader.load_prefix_line(record, lines.numbers.data() + record.start)
        levels = Levels(loader.prefix)
        if loader.has_dependency_lines and levels.is_qbf:
            levels.write(writer)
            return
    copy_formula(lines, writer)
