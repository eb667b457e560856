"""Run a solver or a preprocessor on small random formulas, and shrink the first on
which it fails. In COMMAND, {formula}, {proof}, {reduced} and {log} stand for
files. Without {formula}, it gets the formula on standard input.
Exit: 0 no finding, 1 a finding, 2 error, 3 out of time."""

from dqrat.cli.common import Call, Parser, add_output
from dqrat.cli.shrink import RUNS_A_TOOL, add_tool_flags
from dqrat.operations.fuzz import fuzz
from dqrat.result import Result

__all__ = ["RUNS_A_TOOL", "configure", "run"]

USAGE = "-o FOLDER [options] -- COMMAND..."
EXAMPLE = "dqrat fuzz -o bug -t 60 -- ./solver {formula} --proof {proof}"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add_output(parser, "the folder for a finding", required=True)
    add("--kind", default="dqbf", help="the formulas: dqbf (default), qbf, cnf or qcir")
    parser.add_switch("--plain", help="leave out unusual input, such as tautologies")
    add("-n", "--count", metavar="N", type=int, help="try N formulas (default: 1000, or until -t)")
    add("--seed", metavar="N", type=int, help="repeat the run that had this seed")
    add("-j", "--jobs", metavar="N", type=int, default=1, help="run N copies of the tool at once")
    add_tool_flags(parser, 3)


def run(call: Call) -> Result:
    return fuzz(call.tool, **call.keywords())
