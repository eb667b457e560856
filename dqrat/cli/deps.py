"""Write a formula with its prefix reduced by a dependency scheme, and count the
pairs (universal, existential) that each scheme leaves."""

from argparse import SUPPRESS, Namespace
from typing import Any

from dqrat.checking.flags import add_scheme
from dqrat.cli.common import Call, Parser, add_output
from dqrat.errors import UsageError
from dqrat.operations.deps import deps
from dqrat.result import Result

USAGE = "FORMULA [options]"
EXAMPLE = "dqrat deps formula.qdimacs --scheme rrs -o reduced.dqdimacs"
NOTE = """If --proof or --dot has no OUT, its output replaces the formula's. Put FORMULA
before these two flags, or it is taken for their OUT."""


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add_scheme(parser, "trv, std, rrs or pure (default)")
    add_output(parser, "write the formula here, not to standard output")
    instead: dict[str, Any] = {"nargs": "?", "const": "", "metavar": "OUT"}
    add("--proof", dest="removals", help="write the removals as DQRAT steps", **instead)
    add("--dot", help="write the dependencies as a Graphviz graph", **instead)
    add("--explain", nargs=2, metavar=("U", "X"), help="show whether X depends on U, and why")
    parser.epilog = f"{NOTE}\n\n{parser.epilog}"


def run(call: Call) -> Result:
    targets = {kind: call.output(path) for kind, path in destinations(call.arguments).items()}
    keywords: dict[str, Any] = {**call.keywords("output", "removals", "dot"), **targets}
    return deps(**keywords)


def destinations(arguments: Namespace) -> dict[str, str]:
    extras = {"proof": arguments.removals, "dot": arguments.dot}
    if arguments.removals == arguments.dot == "":
        raise UsageError("--proof and --dot together need a file for one of them")
    targets = {kind: path for kind, path in extras.items() if path}
    main = next((kind for kind, path in extras.items() if path == ""), "output")
    if arguments.output is not None:
        targets[main] = arguments.output
    elif main != "output" or not (targets or arguments.explain or arguments.json):
        targets[main] = "-"
    return targets
