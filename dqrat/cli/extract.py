"""Check a trace of DepQBF or Qute, a satisfaction proof or a strategy, and write
the winner's functions as AIGER: Herbrand or Skolem functions."""

from __future__ import annotations

from argparse import SUPPRESS

from dqrat.cli.common import Call, Parser, add_output, add_scheme
from dqrat.operations.extract import LAYOUTS, extract
from dqrat.operations.flags import add_satisfaction, add_via
from dqrat.result import Result

USAGE = "FORMULA PROOF -o OUT [options]"
EXAMPLE = "dqrat extract formula.qdimacs trace.qrp -o strategy.aig --validate"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", metavar="PROOF", help=SUPPRESS)
    add_output(parser, "the circuit; text if OUT is *.aag or -, else binary", required=True)
    add_satisfaction(parser)
    add_via(parser)
    add_scheme(parser)
    add("--validate", action="store_true", help="check that it is legal and wins")
    add(
        "--layout",
        choices=LAYOUTS,
        default="plain",
        metavar="NAME",
        help="plain (default), or for the checker of caqe or qbfcert",
    )


def run(call: Call) -> Result:
    arguments = call.arguments
    return extract(
        arguments.formula,
        arguments.proof,
        call.output(arguments.output),
        scheme=arguments.scheme,
        satisfaction=arguments.satisfaction,
        via=arguments.via,
        validate=arguments.validate,
        layout=arguments.layout,
        **call.limits(),
    )
