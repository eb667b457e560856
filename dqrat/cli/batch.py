"""Check many certificates, each in a process of its own. JOBS is a CSV or TSV file
with the columns formula and proof, and optionally expect and flags; or a folder
whose files pair by name. After an interruption, the same command resumes.
Exit: 0 all verified, 1 not all, 2 error."""

from argparse import SUPPRESS

from dqrat.cli.check import status_line
from dqrat.cli.common import Call, Parser, add_output, add_scheduler
from dqrat.operations.batch import batch
from dqrat.result import Result

__all__ = ["configure", "run", "status_line"]

USAGE = "JOBS -o RESULTS [options]"
EXAMPLE = "dqrat batch jobs.csv -o results.csv -j 8 -t 3600 --memory 16G"
LIMIT_IS_PER_JOB = True


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("source", metavar="JOBS", help=SUPPRESS)
    add_output(parser, "the results, *.jsonl or *.csv", required=True)
    add("-j", "--jobs", metavar="N", type=int, help="run N at once (default: one on each core)")
    add("--memory", metavar="SIZE", help="limit the memory of each job, as in 4G")
    add_scheduler(parser, "run the jobs on this Dask cluster")


def run(call: Call) -> Result:
    return batch(**call.keywords())
