"""Check an IndExtQURes proof or a solver's trace, and translate it to DQRAT.
A DQRAT proof is rewritten without a check. OUT is compressed if its name ends
in .gz, .bz2, .xz or .zst."""

from __future__ import annotations

from argparse import SUPPRESS

from dqrat.cli.common import Call, Parser, add_binary, add_output, add_scheme
from dqrat.operations.convert import convert
from dqrat.result import Result

USAGE = "FORMULA PROOF -o OUT [options]"
EXAMPLE = "dqrat convert formula.dqdimacs proof.iqr -o proof.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", metavar="PROOF", help=SUPPRESS)
    add_output(parser, "the DQRAT proof; - is standard output", required=True)
    add_binary(parser)
    add_scheme(parser, "for a trace: trv, std, rrs or pure")
    parser.add_switch("-p", "--no-deletions", help="do not delete clauses after their last use")


def run(call: Call) -> Result:
    arguments = call.arguments
    return convert(
        arguments.formula,
        arguments.proof,
        call.output(arguments.output),
        scheme=arguments.scheme,
        binary=arguments.binary,
        no_deletions=arguments.no_deletions,
        **call.limits(),
    )
