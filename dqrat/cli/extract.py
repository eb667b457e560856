"""Check a trace of DepQBF or Qute, and write the winning strategy as AIGER:
Herbrand functions for a false QBF, Skolem functions for a true one."""

from __future__ import annotations

from argparse import SUPPRESS

from dqrat.checking.options import Options
from dqrat.cli.common import Call, Parser, add_output, add_scheme
from dqrat.errors import InputError, RejectedError
from dqrat.result import Result, counted, replace

USAGE = "FORMULA TRACE -o OUT [options]"
EXAMPLE = "dqrat extract formula.qdimacs trace.qrp -o strategy.aig --validate"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("trace", metavar="TRACE", help=SUPPRESS)
    add_output(parser, "the circuit: as text for .aag or -, else binary", required=True)
    add_scheme(parser)
    add("--validate", action="store_true", help="confirm with a SAT solver that it wins")


def run(call: Call) -> Result:
    from dqrat.checking.problem import Problem
    from dqrat.io.output import Output, format_suffix
    from dqrat.resolution.traces import check_trace
    from dqrat.strategy.strategy import Strategy
    from dqrat.strategy.validation import validate

    arguments, options = call.arguments, Options(scheme=call.arguments.scheme)
    ascii = arguments.output == "-" or format_suffix(arguments.output) == ".aag"
    with (
        Problem(arguments.formula, arguments.trace, options, call.monitor, keep=True) as problem,
        Output(call.output(arguments.output), binary=not ascii) as output,
    ):
        if problem.proof.format not in ("qrp", "qute"):
            raise InputError(problem.proof.name, None, "this is no trace of DepQBF or Qute")
        attempt = check_trace(problem)
        result = problem.conclude(attempt.result)
        if result.status != "verified":
            raise RejectedError(result)
        strategy = Strategy(attempt, call.monitor)
        validating = arguments.validate or not strategy.is_proven
        if validating and (why := validate(strategy, problem.formula, call.monitor)):
            message = f"the trace is right, but the extracted strategy is not: {why}"
            raise RejectedError(replace(result, status="invalid", message=message))
        strategy.write_aiger(output, ascii)
    call.details |= {"gates": len(strategy.aig), "validated": validating}
    functions = counted(
        len(strategy.outputs), ("Skolem" if strategy.skolem else "Herbrand") + " function"
    )
    lines = [result.message, f"wrote {functions} with {counted(len(strategy.aig), 'gate')}"]
    lines += ["the strategy is validated"] * validating
    return replace(result, status="done", message="\n".join(lines))
