"""Write the N-th formula of a crafted family, and a refutation of it.
Families: qparity, ts-lqparity, bridged-ts-lqparity, kbkf, equality, chsh."""

from __future__ import annotations

from argparse import SUPPRESS
from contextlib import ExitStack

from dqrat.cli.common import Call, Parser, UsageError, add_binary, add_output
from dqrat.errors import Error
from dqrat.result import Result

USAGE = "FAMILY N [options]"
EXAMPLE = "dqrat generate kbkf 10 -o kbkf.qdimacs --proof kbkf.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help=SUPPRESS)
    add("n", metavar="N", type=int, help=SUPPRESS)
    add_output(parser, "write the formula here, not to standard output", default="-")
    add(
        "--proof",
        metavar="OUT",
        dest="proof_out",
        help="write a refutation: IndExtQURes for .iqr, else DQRAT",
    )
    add_binary(parser)


def run(call: Call) -> Result:
    from dqrat.families import FAMILIES
    from dqrat.io.output import Output, format_suffix

    arguments = call.arguments
    if arguments.family not in FAMILIES:
        raise UsageError(f"unknown family {arguments.family!r}: choose from {', '.join(FAMILIES)}")
    family = FAMILIES[arguments.family]
    if not family.smallest <= arguments.n <= 10**7:
        raise UsageError(f"N must be from {family.smallest} to 10000000")
    format = "binary" if arguments.binary else "dqrat"
    if arguments.proof_out is not None and format_suffix(arguments.proof_out) == ".iqr":
        if arguments.binary:
            raise UsageError("-C is for DQRAT: IndExtQURes has no binary form")
        if not family.has_derivation:
            raise Error(f"the refutation of {arguments.family} is in DQRAT: use another suffix")
        format = "iqr"
    with ExitStack() as stack:
        formula = stack.enter_context(Output(call.output(arguments.output)))
        if arguments.proof_out is not None:
            proof = stack.enter_context(Output(call.output(arguments.proof_out), arguments.binary))
        member = family(arguments.n, call.monitor)
        if arguments.proof_out is not None:
            member.write_proof(proof, format)
        member.formula.write(formula)
    return Result(status="done", message=f"{arguments.family}({arguments.n}) is written")
