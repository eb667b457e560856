"""Check a trace of DepQBF or Qute, and write the winning strategy as AIGER:
Herbrand functions for a false QBF, Skolem functions for a true one."""

from __future__ import annotations

from argparse import SUPPRESS

from dqrat.cli.common import Call, Parser, add_output, add_satisfaction, add_scheme
from dqrat.operations.extract import extract
from dqrat.result import Result

USAGE = "FORMULA TRACE -o OUT [options]"
EXAMPLE = "dqrat extract formula.qdimacs trace.qrp -o strategy.aig --validate"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", metavar="TRACE", help=SUPPRESS)
    add_output(parser, "the circuit; text if OUT is *.aag or -, else binary", required=True)
    add_satisfaction(parser)
    add_scheme(parser)
    add("--validate", action="store_true", help="confirm with a SAT solver that it wins")


def run(call: Call) -> Result:
    arguments = call.arguments
    return extract(
        arguments.formula,
        arguments.proof,
        call.output(arguments.output),
        scheme=arguments.scheme,
        satisfaction=arguments.satisfaction,
        validate=arguments.validate,
        **call.limits(),
    )
