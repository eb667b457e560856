"""What all commands share: common flags, the form of the output, and the exit codes."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any, NoReturn

from dqrat import __version__
from dqrat.api import within_limits
from dqrat.checking.options import SCHEMES
from dqrat.cli.process import Signals, limited_streams
from dqrat.errors import Error, RejectedError, TimeLimitError, printable
from dqrat.monitor import Monitor
from dqrat.result import Result, counted

if TYPE_CHECKING:
    from dqrat.io.writer import Writer

EXIT_CODES = {
    "verified": 0,
    "done": 0,
    "invalid": 1,
    "incomplete": 1,
    "uncertified": 1,
    "error": 2,
    "timeout": 3,
    "memory": 3,
}
INTERRUPTED = 130


class UsageError(Error):
    pass


class Parser(argparse.ArgumentParser):
    def __init__(self, program: str, usage: str, description: str, example: str) -> None:
        super().__init__(
            prog=program,
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=f"example: {example}",
            add_help=False,
            allow_abbrev=False,  # or a later flag could break a script
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, width=80),
        )

        self.add_argument("-h", "--help", action="help", help=argparse.SUPPRESS)
        version = f"dqrat {__version__}"
        self.add_argument("--version", action="version", version=version, help="print the version")

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{printable(message)} (see {self.prog} --help)")


def add_output(parser: Parser, what: str, **options: Any) -> None:
    parser.add_argument("-o", metavar="OUT", dest="output", help=what, **options)


def add_binary(parser: Parser) -> None:
    parser.add_argument("-C", "--binary", action="store_true", help="write DQRAT in binary")


def add_scheme(parser: Parser, choices: str = "trv, std, rrs or pure") -> None:
    about = f"{choices} (default: pure)"
    parser.add_argument("--scheme", choices=SCHEMES, default="pure", metavar="S", help=about)


def seconds(text: str) -> float:
    value = float(text)
    if not value > 0:
        raise ValueError
    return value


class Call:
    """One run of a command."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments, self.monitor = arguments, Monitor(show_progress=True)
        self.signals = Signals(self.monitor)
        self.details: dict[str, Any] = {}  # further fields for --json
        self.outputs: list[str] = []
        self.data_on_stdout = False  # then the report goes to standard error

    def output(self, path: str) -> str:
        """Note that a file is about to be written."""
        from dqrat.io.targets import is_standard_output, named_descriptor

        self.signals.protect_files()
        if path == "-" and self.arguments.json:
            raise UsageError("--json needs standard output: name a file to write to")
        if is_standard_output(path):
            if self.data_on_stdout:
                raise UsageError("only one file can go to standard output")
            self.data_on_stdout = True
        if path == "-":
            return path
        if (descriptor := named_descriptor(path)) is not None and not is_inherited(descriptor):
            raise Error(f"cannot write {printable(path)}: descriptor {descriptor} is not open")
        if os.path.isfile(path) or not os.path.exists(path):
            inputs = (getattr(self.arguments, name, None) for name in ("formula", "proof", "trace"))
            taken = [os.path.realpath(other) for other in (*inputs, *self.outputs) if other]
            if os.path.realpath(path) in taken:
                raise UsageError(f"{printable(path)} is named twice, and would be overwritten")
            self.outputs.append(path)
        return path

    def dqrat_output(self, path: str) -> str:
        from dqrat.io.output import format_suffix

        if format_suffix(path) == ".iqr":
            raise UsageError("the output is DQRAT, so the suffix .iqr would mislead")
        return self.output(path)

    def wrote(self, writer: Writer, path: str) -> str:
        self.details |= {"output_steps": writer.records, "output_bytes": writer.size}
        where = "standard output" if path == "-" else printable(path)
        return f"wrote {counted(writer.records, 'step')} to {where}"


def is_inherited(descriptor: int) -> bool:
    """Whether the caller opened it. Those of our own files are not inheritable."""
    try:
        return os.get_inheritable(descriptor)
    except OSError:
        return False


def execute(command: ModuleType, program: str, argv: list[str]) -> int:
    parser = Parser(program, command.USAGE, command.__doc__ or "", command.EXAMPLE)
    command.configure(parser)
    add = parser.add_argument
    add("-t", metavar="SECONDS", type=seconds, dest="timeout", help="time limit")
    add("--json", action="store_true", help="print the result as one JSON object")
    call = Call(argparse.Namespace(json="--json" in argv))
    with call.monitor.in_force(), call.signals, limited_streams():
        try:
            return run_and_report(command, parser, call, argv)
        except KeyboardInterrupt:
            complaint, code = "interrupted", INTERRUPTED
        except TimeLimitError as error:
            complaint, code = f"{error} while the output was blocked", EXIT_CODES["timeout"]
        except OSError as error:  # files raise our own errors, so this is about standard output
            complaint = f"error: cannot write the output: {error.strerror}"
            code = EXIT_CODES["error"]
        with contextlib.suppress(OSError, TimeLimitError, KeyboardInterrupt):
            complain(f"{program}: {complaint}")
        return code


def run_and_report(command: ModuleType, parser: Parser, call: Call, argv: list[str]) -> int:
    try:
        call.arguments = parser.parse_intermixed_args(argv)
        call.monitor.seconds = call.arguments.timeout
        with contextlib.closing(call.monitor):
            result = within_limits(lambda: command.run(call))
    except SystemExit:  # --help or --version
        print(end="", flush=True)
        raise
    except RejectedError as rejection:
        result = rejection.result
    except Error as error:
        complain(f"{parser.prog}: error: {error}")
        if isinstance(error, UsageError) and not call.arguments.json:
            return EXIT_CODES["error"]
        result = Result(status="error", message=str(error))
    report(result, call, getattr(command, "status_line", None))
    return EXIT_CODES[result.status]


def complain(line: str) -> None:
    if sys.stderr is not None:  # or `print` would fall back on standard output
        print(line, file=sys.stderr, flush=True)


def report(result: Result, call: Call, status_line: Any) -> None:
    out = sys.stderr if call.data_on_stdout else sys.stdout
    if out is None:
        return
    warnings = () if getattr(call.arguments, "no_warnings", False) else result.warnings
    if call.arguments.json:
        import json

        print(json.dumps({**vars(result), "warnings": warnings, **call.details}), file=out)
    else:
        lines = [f"warning: {warning}" for warning in warnings]
        if any(result.steps.values()):
            lines.append(
                "steps: " + ", ".join(f"{n} {rule}" for rule, n in result.steps.items() if n)
            )
        if result.status != "error":
            lines += result.message.split("\n")
        out.writelines(f"c {line}\n" for line in lines)
        if status_line is not None:
            print(status_line(result), file=out)
    out.flush()
