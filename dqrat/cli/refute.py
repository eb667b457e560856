"""Search for a DQRAT refutation of a DQBF or QBF, check it, and write it.
Exit: 0 verified and written, 1 true (not certified), 2 error, 3 out of time."""

from argparse import SUPPRESS

from dqrat.cli.check import status_line
from dqrat.cli.common import Call, Parser, add_binary, add_output
from dqrat.operations.refute import refute
from dqrat.result import Result

__all__ = ["configure", "run", "status_line"]

USAGE = "FORMULA -o PROOF [options]"
EXAMPLE = "dqrat refute formula.dqdimacs -o proof.dqrat -t 60"


def configure(parser: Parser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help=SUPPRESS)
    add_output(parser, "the proof; - is standard output", required=True)
    add_binary(parser)


def run(call: Call) -> Result:
    return refute(**call.keywords())
