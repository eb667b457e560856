"""Write a formula's reduced prefix: with its clauses as DQDIMACS, or as a Graphviz graph."""

from __future__ import annotations

from dqrat.formula.levels import Levels
from dqrat.formula.loading import Loaded
from dqrat.formula.schemes import ReducedPrefix
from dqrat.io.writer import Writer
from dqrat.kernel.kinds import CLAUSE, DEPENDENCIES, EXISTENTIAL, UNIVERSALS


def write_formula(formula: Loaded, reduced: ReducedPrefix, writer: Writer) -> None:
    writer.line(f"p cnf {formula.largest} {formula.clauses}")
    if (levels := Levels(reduced.reduced)).is_qbf:
        blocks: dict[int, list[int]] = {}
        for name, level in levels.by_name().items():
            blocks.setdefault(level, []).append(name)
        for level in sorted(blocks):
            writer.write(UNIVERSALS if level % 2 else EXISTENTIAL, blocks[level])
    else:
        writer.write(UNIVERSALS, reduced.universals())
        for x, dependencies in reduced.existentials():
            writer.write(DEPENDENCIES, [x, *dependencies])
    for batch in formula.batches:
        writer.copy(batch, CLAUSE)


def write_dot(reduced: ReducedPrefix, writer: Writer) -> None:
    writer.line("digraph dependencies {")
    for u in reduced.universals():
        writer.line(f"  {u} [shape=box];")
    for x, dependencies in reduced.existentials():
        writer.line("\n".join([f"  {x};", *(f"  {u} -> {x};" for u in dependencies)]))
    writer.line("}")
