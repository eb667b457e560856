"""Check a trace of DepQBF or Qute, a satisfaction proof or a strategy, and write
the winner's functions as AIGER: Herbrand or Skolem functions."""

from argparse import SUPPRESS

from dqrat.checking.flags import add_reading_flags
from dqrat.cli.common import Call, Parser, add_output
from dqrat.operations.extract import LAYOUTS, extract
from dqrat.result import Result

USAGE = "FORMULA PROOF -o OUT [options]"
EXAMPLE = "dqrat extract formula.qdimacs trace.qrp -o strategy.aig --validate"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", metavar="PROOF", help=SUPPRESS)
    add_output(parser, "the circuit; text if OUT is *.aag or -, else binary", required=True)
    add_reading_flags(parser)
    add("--validate", action="store_true", help="check that it is legal and wins")
    about = "plain (default), or for the checker of caqe or qbfcert"
    add("--layout", choices=LAYOUTS, default="plain", metavar="NAME", help=about)


def run(call: Call) -> Result:
    return extract(**call.keywords())
