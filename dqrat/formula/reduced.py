"""Write a formula's reduced prefix: with its clauses as DQDIMACS, or as a Graphviz graph."""

from functools import cache

from dqrat.formula.levels import Levels
from dqrat.formula.loading import Loaded
from dqrat.formula.symbols import Symbols
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import CLAUSE, DEPENDENCIES, UNIVERSALS
from dqrat.kernel.prefix import Prefix


def write_formula(formula: Loaded, prefix: Prefix, writer: Writer) -> None:
    formula.write_header(writer, formula.clauses)
    if (levels := Levels(prefix)).is_qbf:
        levels.write(writer)
    else:
        writer.write(UNIVERSALS, prefix.universal_names())
        for x in prefix.existentials():
            writer.write(DEPENDENCIES, [x, *prefix.dependency_names(x)])
    writer.copy(formula.records, CLAUSE)


def write_dot(prefix: Prefix, symbols: Symbols, writer: Writer) -> None:
    @cache
    def node(v: int) -> int | str:
        symbol = symbols.of(v)
        if isinstance(symbol, int):
            return symbol
        return '"' + symbol.replace("\\", "\\\\").replace('"', '\\"') + '"'

    writer.line("digraph dependencies {")
    for u in prefix.universal_names():
        writer.line(f"  {node(u)} [shape=box];")
    for x in prefix.existentials():
        edges = (f"  {node(u)} -> {node(x)};" for u in prefix.dependency_names(x))
        writer.line("\n".join([f"  {node(x)};", *edges]))
    writer.line("}")
