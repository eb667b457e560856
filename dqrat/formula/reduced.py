"""Write a formula's reduced prefix: with its clauses as DQDIMACS, or as a Graphviz graph."""

from __future__ import annotations

from dqrat.formula.levels import Levels
from dqrat.formula.loading import Loaded
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import CLAUSE, DEPENDENCIES, EXISTENTIAL, UNIVERSALS
from dqrat.kernel.prefix import Prefix


def write_formula(formula: Loaded, prefix: Prefix, writer: Writer) -> None:
    writer.line(f"p cnf {formula.largest} {formula.clauses}")
    if (levels := Levels(prefix)).is_qbf:
        blocks: dict[int, list[int]] = {}
        for name, level in levels.by_name().items():
            blocks.setdefault(level, []).append(name)
        for level in sorted(blocks):
            writer.write(UNIVERSALS if level % 2 else EXISTENTIAL, blocks[level])
    else:
        writer.write(UNIVERSALS, prefix.universal_names())
        for x in prefix.existentials():
            writer.write(DEPENDENCIES, [x, *prefix.dependency_names(x)])
    writer.copy(formula.records, CLAUSE)


def write_dot(prefix: Prefix, writer: Writer) -> None:
    writer.line("digraph dependencies {")
    for u in prefix.universal_names():
        writer.line(f"  {u} [shape=box];")
    for x in prefix.existentials():
        edges = (f"  {u} -> {x};" for u in prefix.dependency_names(x))
        writer.line("\n".join([f"  {x};", *edges]))
    writer.line("}")
