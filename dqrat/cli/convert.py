"""Check an IndExtQURes proof or a solver's trace, and translate it to DQRAT.
A DQRAT proof is only rewritten. A suffix .gz, .bz2, .xz or .zst packs OUT."""

from __future__ import annotations

from argparse import SUPPRESS

from dqrat.checking.options import Options
from dqrat.cli.common import Call, Parser, add_binary, add_output, add_scheme
from dqrat.errors import RejectedError
from dqrat.result import Result, replace

USAGE = "FORMULA PROOF -o OUT [options]"
EXAMPLE = "dqrat convert formula.dqdimacs proof.iqr -o proof.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", metavar="PROOF", help=SUPPRESS)
    add_output(parser, "the DQRAT proof; - is standard output", required=True)
    add_binary(parser)
    add_scheme(parser, "for a trace: trv, std, rrs or pure")
    add("-p", action="store_true", dest="plain", help="do not delete clauses after their last use")


def run(call: Call) -> Result:
    from dqrat.checking.problem import Problem
    from dqrat.io.writer import Writer
    from dqrat.resolution.iqr import check_iqr
    from dqrat.strategy.conversion import convert_trace

    arguments = call.arguments
    options = Options(scheme=arguments.scheme, ignore_deletions=arguments.plain)
    with (
        Problem(arguments.formula, arguments.proof, options, call.monitor, keep=True) as problem,
        Writer(call.dqrat_output(arguments.output), arguments.binary) as writer,
    ):
        if problem.proof.format == "dqrat":
            for batch in problem.proof.batches():
                writer.copy(batch)
            result = Result(status="done", message="the steps are copied, not checked")
        elif problem.proof.format == "iqr":
            result = check_iqr(problem, writer)
        else:
            result = convert_trace(problem, writer)
        if result.status == "invalid":
            raise RejectedError(problem.conclude(result))
        if result.status == "incomplete":
            problem.warn(["the input is no refutation, so the output is none either"])
    message = f"{result.message}\n{call.wrote(writer, arguments.output)}"
    return replace(problem.conclude(result), status="done", message=message)
