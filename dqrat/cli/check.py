"""Check DQRAT, QRAT, DRAT, IndExtQURes, FERAT, a trace, or a strategy in AIGER.
Exit: 0 verified, 1 invalid or incomplete, 2 error, 3 out of time or memory."""

from __future__ import annotations

import os
import sys
from argparse import SUPPRESS

from dqrat.cli.common import Call, Parser, add_satisfaction, add_scheme, add_via
from dqrat.errors import Error, UsageError
from dqrat.operations import ANSWERS
from dqrat.operations.check import check
from dqrat.operations.files import require_distinct
from dqrat.result import Result

USAGE = "FORMULA [PROOF] [options]    (no PROOF: standard input)"
EXAMPLE = "dqrat-check formula.dqdimacs proof.dqrat"
# These flags are passed to `check` unchanged, as keywords of the same name.
PASSED_ON = (
    *("scheme", "expect", "keep_units", "jobs", "backward", "core", "lemmas", "binary"),
    *("ignore_deletions", "ata_only", "read_as", "strict", "lrat", "audit", "satisfaction"),
    "via",
)


def configure(parser: Parser) -> None:
    add, switch = parser.add_argument, parser.add_switch
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", nargs="?", help=SUPPRESS)
    add("--expect", choices=ANSWERS, metavar="A", help="accept only this answer: false or true")
    add_satisfaction(parser)
    add_via(parser)
    switch("--audit", help="have the short auditor confirm the verdict")
    add_scheme(parser, "rrs or pure; traces also trv or std")
    switch("--keep-units", help="ignore deletions that unassign a top-level literal")
    switch("-f", "--forward", help="check every step, as a stream (the default)")
    add("-j", "--jobs", metavar="N", type=int, default=1, help="share the steps among N cores")
    switch("--backward", help="check only the steps that the refutation needs")
    add("-c", "--core", metavar="OUT", help="check backward, and write the needed clauses")
    add("-l", "--lemmas", metavar="OUT", help="check backward, and write the trimmed proof")
    add("-L", "--lrat", metavar="OUT", help="check backward, and write LRAT; for SAT only")
    switch("-C", "--binary", help="write the trimmed proof and LRAT in binary")
    switch("-p", "--ignore-deletions", help="keep the clauses that the proof deletes")
    switch("-U", "--ata-only", help="accept lemmas by ATA (RUP) only")
    for flag, form in (("-I", "text"), ("-i", "binary")):
        about = f"read the proof as {form}, whatever it looks like"
        add(flag, f"--read-as-{form}", action="store_const", const=form, dest="read_as", help=about)
    switch("-v", "--verbose", help="print each step with its rule")
    switch("-w", "--no-warnings", help="print no warnings")
    switch("-W", "--strict", help="stop with an error at the first warning")


def run(call: Call) -> Result:
    arguments = call.arguments
    if arguments.proof is None and os.isatty(0):
        raise UsageError("no proof: name a file, or pipe one in")
    paths = (arguments.core, arguments.lemmas, arguments.lrat)
    outputs = [call.output(path) for path in paths if path is not None]
    require_distinct([arguments.formula, arguments.proof], outputs)
    if arguments.forward and (arguments.backward or outputs):
        raise Error("-f does not go with --backward, -c, -l or -L")
    steps_out = sys.stderr if arguments.json or call.data_on_stdout else sys.stdout
    return check(
        arguments.formula,
        "-" if arguments.proof is None else arguments.proof,
        verbose=arguments.verbose and (lambda step: print("c", step, file=steps_out)),
        **{name: getattr(arguments, name) for name in PASSED_ON},
        **call.limits(),
    )


def status_line(result: Result) -> str:
    return "s VERIFIED" if result.status == "verified" else "s NOT VERIFIED"
