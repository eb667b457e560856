"""Write the N-th formula of a crafted family, and a refutation of it.
Families: qparity, ts-lqparity, bridged-ts-lqparity, kbkf, equality, chsh."""

from argparse import SUPPRESS

from dqrat.cli.common import Call, Parser, add_binary, add_output
from dqrat.operations.generate import generate
from dqrat.result import Result

USAGE = "FAMILY N [options]"
EXAMPLE = "dqrat generate kbkf 10 -o kbkf.qdimacs --proof kbkf.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help=SUPPRESS)
    add("n", metavar="N", type=int, help=SUPPRESS)
    add_output(parser, "write the formula here, not to standard output", default="-")
    add("--proof", metavar="OUT", help="write a refutation in DQRAT (*.iqr: IndExtQURes)")
    add_binary(parser)


def run(call: Call) -> Result:
    keywords = call.keywords()
    if keywords["proof"] is not None:
        call.output(keywords["proof"])
    return generate(**keywords)
