"""Check that a preprocessor's log keeps the formula's answer, whichever that is.
REDUCED is the preprocessor's output, and must match the log, unless the log
is a complete proof.
Exit: 0 verified, 1 invalid, 2 error, 3 out of time or memory."""

from argparse import SUPPRESS

from dqrat.checking.flags import add_memory, add_scheme, add_strict
from dqrat.cli.check import status_line
from dqrat.cli.common import Call, Parser
from dqrat.operations.check_log import check_log
from dqrat.result import Result

__all__ = ["configure", "run", "status_line"]

USAGE = "FORMULA LOG [REDUCED] [options]"
EXAMPLE = "dqrat check-log formula.dqdimacs log.dqrat reduced.dqdimacs"


def configure(parser: Parser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help=SUPPRESS)
    parser.add_argument("proof", metavar="LOG", help=SUPPRESS)
    parser.add_argument("reduced", metavar="REDUCED", nargs="?", help=SUPPRESS)
    add_scheme(parser, "rrs or pure (default)")
    add_strict(parser)
    parser.add_switch("-w", "--no-warnings", help="print no warnings")
    add_memory(parser)


def run(call: Call) -> Result:
    return check_log(log=call.arguments.proof, **call.keywords("proof", "no_warnings"))
