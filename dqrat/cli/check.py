"""Check DQRAT, QRAT, DRAT, IndExtQURes, FERAT, a trace, a strategy or a model.
Exit: 0 verified, 1 invalid or incomplete, 2 error, 3 out of time or memory."""

import os
import sys
from argparse import SUPPRESS

from dqrat.checking.flags import add_checking_flags
from dqrat.cli.common import Call, Parser, add_scheduler
from dqrat.errors import Error, UsageError
from dqrat.operations.check import check
from dqrat.operations.files import require_distinct
from dqrat.result import Result

USAGE = "FORMULA [PROOF] [options]    (no PROOF: standard input)"
EXAMPLE = "dqrat-check formula.dqdimacs proof.dqrat"


def configure(parser: Parser) -> None:
    add, switch = parser.add_argument, parser.add_switch
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", nargs="?", help=SUPPRESS)
    add_checking_flags(parser)
    add_scheduler(parser, "let the N jobs be tasks on this Dask cluster")
    switch("-f", "--forward", help="check every step, as a stream (the default)")
    add("-c", "--core", metavar="OUT", help="check backward, and write the needed clauses")
    add("-l", "--lemmas", metavar="OUT", help="check backward, and write the trimmed proof")
    add("-L", "--lrat", metavar="OUT", help="check backward, and write LRAT; for SAT only")
    switch("-C", "--binary", help="write the trimmed proof and LRAT in binary")
    switch("-v", "--verbose", help="print each step with its rule")
    switch("-w", "--no-warnings", help="print no warnings")


def run(call: Call) -> Result:
    arguments = call.arguments
    if arguments.proof is None and os.isatty(0):
        raise UsageError("no proof: name a file, or pipe one in")
    paths = (arguments.core, arguments.lemmas, arguments.lrat)
    outputs = [call.output(path) for path in paths if path is not None]
    proof = "-" if arguments.proof is None else arguments.proof
    require_distinct([arguments.formula, proof], outputs)
    if arguments.forward and (arguments.backward or outputs):
        raise Error("-f does not go with --backward, -c, -l or -L")
    steps_out = sys.stderr if arguments.json or call.data_on_stdout else sys.stdout
    return check(
        proof=proof,
        verbose=arguments.verbose and (lambda step: print("c", step, file=steps_out)),
        **call.keywords("proof", "verbose", "forward", "no_warnings"),
    )


def status_line(result: Result) -> str:
    return "s VERIFIED" if result.status == "verified" else "s NOT VERIFIED"
