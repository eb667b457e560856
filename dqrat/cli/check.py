"""Check a DQRAT, QRAT, DRAT or IndExtQURes proof, or a trace of DepQBF or Qute.
Exit: 0 verified, 1 invalid or incomplete, 2 error, 3 out of time or memory."""

from __future__ import annotations

import os
import sys
from argparse import SUPPRESS

from dqrat.api import check_files
from dqrat.checking.options import ANSWERS, Options
from dqrat.cli.common import Call, Parser, UsageError, add_scheme
from dqrat.errors import Error
from dqrat.result import Result

USAGE = "FORMULA [PROOF] [options]    (no PROOF: standard input)"
EXAMPLE = "dqrat-check formula.dqdimacs proof.dqrat"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help=SUPPRESS)
    add("proof", nargs="?", help=SUPPRESS)
    add_scheme(parser, "rrs or pure; for traces also trv or std")
    add("--expect", choices=ANSWERS, metavar="A", help="false or true: reject the other answer")
    add("--keep-units", action="store_true", help="ignore deletions that lose a top-level literal")
    add("-f", action="store_true", dest="forward", help=SUPPRESS)
    add("-j", metavar="N", type=int, default=1, dest="jobs", help="share the steps among N cores")
    add(
        "--backward",
        action="store_true",
        help="check needed steps only; -f, the default, checks all",
    )
    add("-c", metavar="CORE", dest="core", help="write the needed clauses; implies --backward")
    add("-l", metavar="LEMMAS", dest="lemmas", help="write the trimmed proof; likewise")
    add("-C", action="store_true", dest="binary_lemmas", help="write the trimmed proof in binary")
    add("-p", action="store_true", dest="plain", help="ignore all deletions")
    add("-U", action="store_true", dest="ata_only", help="accept lemmas by ATA (RUP) only")
    add(
        "-I",
        action="store_const",
        const=False,
        dest="binary",
        help="read the proof as text; -i, as binary",
    )
    add("-i", action="store_const", const=True, dest="binary", help=SUPPRESS)
    add("-v", action="store_true", dest="verbose", help="print each step with its rule")
    add(
        "-w",
        action="store_true",
        dest="no_warnings",
        help="print no warnings; -W, stop at the first one",
    )
    add("-W", action="store_true", dest="strict", help=SUPPRESS)


def run(call: Call) -> Result:
    arguments = call.arguments
    if arguments.proof is None and os.isatty(0):
        raise UsageError("no proof: name a file, or pipe one in")
    for path in (arguments.core, arguments.lemmas):
        if path is not None:
            call.output(path)
    steps_out = sys.stderr if arguments.json or call.data_on_stdout else sys.stdout
    call.monitor.visible &= not arguments.verbose
    options = Options(
        scheme=arguments.scheme,
        expect=arguments.expect,
        keep_units=arguments.keep_units,
        ignore_deletions=arguments.plain,
        ata_only=arguments.ata_only,
        stop_at_warning=arguments.strict,
        binary=arguments.binary,
        last_task=True,
        jobs=arguments.jobs,
        backward=arguments.backward,
        core=arguments.core,
        lemmas=arguments.lemmas,
        binary_lemmas=arguments.binary_lemmas,
        on_step=(lambda step: print("c", step, file=steps_out)) if arguments.verbose else None,
    )
    if arguments.forward and options.unwinds:
        raise Error("-f does not go with --backward, -c or -l")
    proof = "-" if arguments.proof is None else arguments.proof
    return check_files(arguments.formula, proof, options, call.monitor)


def status_line(result: Result) -> str:
    return "s VERIFIED" if result.status == "verified" else "s NOT VERIFIED"
