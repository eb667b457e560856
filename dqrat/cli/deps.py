"""Write a formula with its prefix reduced by a dependency scheme, and count the
pairs (universal, existential) that each scheme leaves."""

from __future__ import annotations

from argparse import SUPPRESS
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from dqrat.checking.options import SCHEMES, Options
from dqrat.cli.common import Call, Parser, UsageError, add_output, add_scheme
from dqrat.errors import Error, printable
from dqrat.io.kinds import CLAUSE, DEPENDENCIES, UNIVERSALS
from dqrat.result import Result

if TYPE_CHECKING:
    from dqrat.checking.problem import LoadedFormula
    from dqrat.io.writer import Writer
    from dqrat.schemes import ReducedPrefix

USAGE = "FORMULA [options]    (FORMULA comes before --proof and --dot)"
EXAMPLE = "dqrat deps formula.qdimacs --scheme rrs -o reduced.dqdimacs"
FORMULA_SUFFIXES = (".cnf", ".dimacs", ".qcnf", ".qdimacs", ".dqcnf", ".dqdimacs")


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add_scheme(parser)
    add_output(parser, "write the formula here, not to standard output")
    instead: dict[str, Any] = {"nargs": "?", "const": "", "metavar": "OUT"}
    add(
        "--proof",
        dest="proof_out",
        help="write the removals as DQRAT; with no OUT, instead",
        **instead,
    )
    add("--dot", help="draw the dependencies for Graphviz; likewise", **instead)
    add("--explain", nargs=2, type=int, metavar=("U", "X"), help="show why X depends on U, or not")


def run(call: Call) -> Result:
    from dqrat.checking.problem import LoadedFormula
    from dqrat.io.writer import Writer
    from dqrat.schemes import ReducedPrefix

    arguments, targets = call.arguments, destinations(call)
    formula = LoadedFormula(arguments.formula, Options(scheme=arguments.scheme), call.monitor, True)
    lines = explain(formula, arguments.scheme, *arguments.explain) if arguments.explain else []
    if targets or not arguments.explain:
        with ExitStack() as stack:
            out = {kind: stack.enter_context(Writer(path)) for kind, path in targets.items()}
            pairs = call.details["pairs"] = {}
            for scheme in SCHEMES:
                proof = out.get("proof") if scheme == arguments.scheme else None
                reduced = ReducedPrefix(formula.kernel, scheme, call.monitor, proof)
                pairs[scheme] = reduced.pairs
                if scheme == arguments.scheme and "formula" in out:
                    write_formula(formula, reduced, out["formula"])
                if scheme == arguments.scheme and "dot" in out:
                    write_dot(reduced, out["dot"])
        lines.append("dependency pairs: " + ", ".join(f"{s} {n}" for s, n in pairs.items()))
    warnings = (*formula.warnings, *misleading_names(targets))
    return Result(status="done", message="\n".join(lines), warnings=warnings)


def misleading_names(targets: dict[str, str]) -> list[str]:
    from dqrat.io.output import format_suffix

    return [
        f"{printable(targets[kind])} is named like a formula, but holds the {content}; "
        f"to get both, give --{kind} a file of its own, and -o the formula's"
        for kind, content in (("proof", "proof"), ("dot", "graph"))
        if kind in targets and format_suffix(targets[kind]) in FORMULA_SUFFIXES
    ]


def destinations(call: Call) -> dict[str, str]:
    arguments = call.arguments
    extras = {"proof": arguments.proof_out, "dot": arguments.dot}
    if arguments.proof_out == arguments.dot == "":
        raise UsageError("--proof and --dot together need a file for one of them")
    targets = {kind: path for kind, path in extras.items() if path}
    main = next((kind for kind, path in extras.items() if path == ""), "formula")
    if arguments.output is not None:
        targets[main] = arguments.output
    elif main != "formula" or not (targets or arguments.explain or arguments.json):
        targets[main] = "-"
    return {kind: call.output(path) for kind, path in targets.items()}


def write_formula(formula: LoadedFormula, reduced: ReducedPrefix, writer: Writer) -> None:
    from dqrat.resolution.blocks import quantifier_blocks

    writer.line(f"p cnf {formula.largest} {formula.clauses}")
    if (blocks := quantifier_blocks(reduced)) is not None:
        for kind, variables in blocks:
            writer.write(kind, variables)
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


def explain(formula: LoadedFormula, scheme: str, u: int, x: int) -> list[str]:
    from dqrat.checking.explain import Explainer

    prefix, explainer = formula.kernel.prefix, Explainer(formula.kernel)
    if prefix.quantifier(u) != "a":
        raise Error(f"--explain U X: {u} is no universal of the formula")
    if prefix.quantifier(x) != "e":
        raise Error(f"--explain U X: {x} is no existential of the formula")
    if u not in prefix.dependency_names(x):
        return [f"{x} does not depend on {u}, even in the prefix as given"]
    if scheme == "trv":
        return [f"{x} depends on {u} under trv: the prefix says so"]
    paths = explainer.connection(u, x) if scheme == "std" else explainer.dependency_paths(u, x)
    if paths:
        return [f"{x} depends on {u} under {scheme}", *paths]
    missing = "chain of clauses" if scheme == "std" else "pair of resolution paths"
    return [f"{x} does not depend on {u} under {scheme}: there is no {missing}"]
