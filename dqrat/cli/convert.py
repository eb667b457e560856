"""Check an IndExtQURes proof and translate it to DQRAT. A DQRAT proof is only
rewritten, as text or binary. A suffix .gz, .bz2, .xz or .zst compresses OUT."""

from __future__ import annotations

from argparse import SUPPRESS
from contextlib import ExitStack
from dataclasses import replace

from dqrat.checking.options import Options
from dqrat.cli.common import Call, Parser, add_binary, add_output
from dqrat.errors import RejectedError
from dqrat.result import Result

USAGE = "FORMULA PROOF -o OUT [options]"
EXAMPLE = "dqrat convert formula.dqdimacs proof.iqr -o proof.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", metavar="PROOF", help=SUPPRESS)
    add_output(parser, "the DQRAT proof; - is standard output", required=True)
    add_binary(parser)
    add("-p", action="store_true", dest="plain", help="do not delete clauses after their last use")


def run(call: Call) -> Result:
    from dqrat.checking.problem import Problem
    from dqrat.io.writer import Writer
    from dqrat.resolution.iqr import check_iqr

    arguments = call.arguments
    options = Options(ignore_deletions=arguments.plain)
    with ExitStack() as stack:
        problem = Problem(stack, arguments.formula, arguments.proof, options, call.monitor)
        writer = stack.enter_context(Writer(call.output(arguments.output), arguments.binary))
        if problem.proof.format == "dqrat":
            for batch in problem.proof.batches():
                writer.copy(batch)
            result = Result(status="done", message="the steps are copied, not checked")
        else:
            result = check_iqr(problem, writer)
        if result.status == "invalid":
            raise RejectedError(problem.conclude(result))
        if result.status == "incomplete":
            problem.warn(["the input is no refutation, so the output is none either"])
    message = f"{result.message}\n{call.wrote(writer, arguments.output)}"
    return replace(problem.conclude(result), status="done", message=message)
