"""Make a formula smaller, while a solver or a preprocessor fails on it in the same
way. In COMMAND, {formula}, {proof}, {reduced} and {log} stand for files.
Without {formula}, it gets the formula on standard input.
Exit: 0 written, 2 error or no failure, 3 out of time."""

from argparse import SUPPRESS

from dqrat.checking.flags import add_scheme, seconds
from dqrat.cli.common import Call, Parser, add_output
from dqrat.operations.shrink import shrink
from dqrat.result import Result

USAGE = "FORMULA -o OUT [options] -- COMMAND..."
EXAMPLE = "dqrat shrink large.dqdimacs -o small.dqdimacs -- ./solver {formula}"
RUNS_A_TOOL = True


def add_tool_flags(parser: Parser, limit: float) -> None:
    about = f"a longer run is a hang (default: {limit})"
    parser.add_argument(
        "--tool-timeout", metavar="SECONDS", type=seconds, default=limit, help=about
    )
    add_scheme(parser, "for its proofs and logs: rrs or pure (default)")
    parser.add_switch("-S", "--satisfaction", help="it must prove truth by satisfaction proofs")
    parser.add_switch("--keep-units", help="check its refutations with --keep-units")


def configure(parser: Parser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help=SUPPRESS)
    add_output(parser, "the smallest formula; - is standard output", required=True)
    add_tool_flags(parser, 60)


def run(call: Call) -> Result:
    return shrink(command=call.tool, **call.keywords())
