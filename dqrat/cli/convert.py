"""Translate a certificate to DQRAT or to IndExtQURes. From DQRAT to DQRAT, the
steps are only copied; any other translation also checks them. Without PROOF,
write the formula as DQDIMACS: for a circuit, that is its encoding. OUT is
compressed if its name ends in .gz, .bz2, .xz or .zst."""

from argparse import SUPPRESS

from dqrat.checking.flags import add_reading_flags
from dqrat.cli.common import Call, Parser, add_binary, add_output
from dqrat.operations.convert import TARGETS, convert
from dqrat.result import Result

USAGE = "FORMULA [PROOF] -o OUT [options]"
EXAMPLE = "dqrat convert formula.dqdimacs proof.iqr -o proof.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", nargs="?", metavar="PROOF", help=SUPPRESS)
    add_output(parser, "the translation; - is standard output", required=True)
    about = "dqrat, iqr or plain-iqr (default: by the suffix)"
    add("--to", choices=TARGETS, metavar="FORMAT", help=about)
    add_binary(parser)
    add_reading_flags(parser)
    parser.add_switch("--no-deletions", help="do not delete clauses after their last use")
    add("-p", dest="no_deletions", action="store_true", help=SUPPRESS)  # kept for older scripts
    parser.add_switch(
        "--backward", help="always trim DQRAT first: slower, but the output is shorter"
    )
    parser.add_switch("--keep-units", help="ignore deletions that lose a top-level literal")
    parser.add_switch("--ignore-deletions", help="keep the clauses that a DQRAT proof deletes")


def run(call: Call) -> Result:
    return convert(**call.keywords())
