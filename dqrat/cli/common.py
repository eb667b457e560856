"""What all commands share: common flags, the form of the output, and the exit codes."""

import argparse
import contextlib
import sys
from types import ModuleType
from typing import Any, NoReturn

from dqrat import __version__
from dqrat.checking.flags import seconds
from dqrat.errors import Error, TimeLimitError, UsageError, printable
from dqrat.operations.process import Process
from dqrat.result import Result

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


class Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=28, width=80)

    def _format_action_invocation(self, action: argparse.Action) -> str:
        """Show `-o, --output OUT`. Python before 3.13 would print OUT after both flags."""
        last = super()._format_action_invocation(action).rpartition(", ")[2]
        return ", ".join([*action.option_strings[:-1], last])


class Parser(argparse.ArgumentParser):
    def __init__(self, program: str, usage: str, description: str, example: str) -> None:
        super().__init__(
            prog=program,
            usage=f"%(prog)s {usage}",
            description=description,
            epilog=f"example: {example}",
            add_help=False,
            allow_abbrev=False,  # a flag added later could make a script's abbreviation ambiguous
            formatter_class=Formatter,
        )

        self.add_argument("-h", "--help", action="help", help=argparse.SUPPRESS)
        version = f"dqrat {__version__}"
        self.add_argument("--version", action="version", version=version, help="print the version")

    def add_switch(self, *flags: str, help: str) -> None:
        self.add_argument(*flags, action="store_true", help=help)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{printable(message)} (see {self.prog} --help)")


def add_output(parser: Parser, what: str, **options: Any) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help=what, **options)


def add_binary(parser: Parser) -> None:
    parser.add_switch("-C", "--binary", help="write DQRAT in binary")


def add_scheduler(parser: Parser, what: str) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help=what)


class Call:
    def __init__(self, arguments: argparse.Namespace, tool: list[str]) -> None:
        self.arguments, self.tool, self.process = arguments, tool, Process()
        self.data_on_stdout = False  # then the report goes to standard error

    def keywords(self, *omitted: str) -> dict[str, Any]:
        """The arguments as keywords for the command's function, less those that are `omitted`."""
        keywords = {n: a for n, a in vars(self.arguments).items() if n not in ("json", *omitted)}
        if keywords.get("output") is not None:
            self.output(keywords["output"])
        return keywords | {"progress": True}

    def output(self, path: str) -> str:
        """Note that a file is about to be written."""
        if path == "-" and self.arguments.json:
            raise UsageError("--json needs standard output: name a file to write to")
        if self.process.is_standard_output(path):
            if self.data_on_stdout:
                raise UsageError("only one file can go to standard output")
            self.data_on_stdout = True
        self.process.prepare_to_write(path)
        return path


def execute(command: ModuleType, program: str, argv: list[str]) -> int:
    parser = Parser(program, command.USAGE, command.__doc__ or "", command.EXAMPLE)
    command.configure(parser)
    add = parser.add_argument
    about = "limit the wall-clock time" + " of each job" * hasattr(command, "LIMIT_IS_PER_JOB")
    add("-t", "--timeout", metavar="SECONDS", type=seconds, help=about)
    add("--json", action="store_true", help="print the result as one JSON object")
    tool: list[str] = []
    if hasattr(command, "RUNS_A_TOOL") and "--" in argv:  # the words after it are not ours
        argv, tool = argv[: argv.index("--")], argv[argv.index("--") + 1 :]
    call = Call(argparse.Namespace(json="--json" in argv), tool)
    with call.process.running():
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
        if not hasattr(command, "LIMIT_IS_PER_JOB"):
            call.process.set_time_limit(call.arguments.timeout)
        result = command.run(call)
    except SystemExit:  # --help or --version
        print(end="", flush=True)
        raise
    except Error as error:
        complain(f"{parser.prog}: error: {error}")
        if isinstance(error, UsageError) and not call.arguments.json:
            return EXIT_CODES["error"]
        files = (getattr(call.arguments, name, None) for name in ("formula", "proof"))
        result = call.process.failure(error, *files)
    report(result, call, command)
    return int(
        command.exit_code(result) if hasattr(command, "exit_code") else EXIT_CODES[result.status]
    )


def complain(line: str) -> None:
    if sys.stderr is not None:  # given None, `print` would write to standard output
        print(line, file=sys.stderr, flush=True)


def report(result: Result, call: Call, command: ModuleType) -> None:
    status_line = getattr(command, "status_line", None)
    out = sys.stderr if call.data_on_stdout else sys.stdout
    if out is None:
        return
    warnings = () if getattr(call.arguments, "no_warnings", False) else result.warnings
    if call.arguments.json:
        import json

        print(json.dumps({**vars(result), "warnings": warnings}), file=out)
    else:
        lines = [f"warning: {warning}" for warning in warnings]
        if any(result.steps.values()):
            lines.append(
                "steps: " + ", ".join(f"{n} {rule}" for rule, n in result.steps.items() if n)
            )
        if result.status != "error":
            if status_line is not None or any(result.steps.values()):
                lines.append(
                    f"time: {result.seconds:.2f} s, memory: {result.peak_bytes / 2**20:.0f} MB"
                )
            lines += result.message.split("\n")
        out.writelines(f"c {line}\n" for line in lines)
        if status_line is not None:
            print(status_line(result), file=out)
        if hasattr(command, "closing_lines"):
            out.writelines(f"{line}\n" for line in command.closing_lines(result, call))
    out.flush()
