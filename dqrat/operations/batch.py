"""Check many certificates, each in a process of its own, into one table."""

import hashlib
import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, suppress
from functools import cache
from typing import Any

from dqrat.batches.digests import Tools, check_job, confirmed_digest, current_digest, current_tools
from dqrat.batches.jobs import Job, read_jobs
from dqrat.batches.pool import open_pool
from dqrat.batches.results import FIELDS, ResultsFile, Row, pair_key
from dqrat.batches.runner import Task, transient_error
from dqrat.checking.flags import size_in_bytes
from dqrat.errors import Error, InputError, TimeLimitError, printable
from dqrat.operations.check import check
from dqrat.operations.files import require_distinct
from dqrat.result import VERSION, Result, counted
from dqrat.runtime.limits import perform, require_time_limit
from dqrat.runtime.monitor import Monitor

LIMITS = ("timeout", "memory")  # each is a keyword, and the status of a job that reaches it
Digests = list[str | None]  # of a job's files, as `current_digest` gives them


def batch(
    source: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    jobs: int | None = None,
    memory: int | str | None = None,
    scheduler: Any = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Check many certificates, as `dqrat batch` does. The status is `verified` if every job's is.

    Args:
        source: the path of a CSV or TSV table of jobs, or of a folder whose files pair by name.
        output: the path of the results, `*.jsonl` or `*.csv`. Jobs that it has are not redone.
        jobs: how many run at once; by default one for each core, or as many as a cluster takes.
        scheduler: a Dask address or client, to run the jobs on that cluster.
        timeout, memory: the limits for each job, in seconds, and in bytes or such as "4G".
        progress: show a progress bar on a terminal.
    """
    if not all(isinstance(path, str | os.PathLike) for path in (source, output)):
        raise Error("the jobs and the results of a batch are paths")
    if not (jobs is None or (isinstance(jobs, int) and jobs >= 1)):
        raise Error("the number of jobs at once must be at least 1")
    require_time_limit(timeout)
    limits = {
        "timeout": None if timeout is None else float(timeout),  # 2 and 2.0 must give one key
        "memory": None if memory is None else size_in_bytes(memory),
    }

    def work(monitor: Monitor) -> Result:
        require_distinct([source], [output])
        table, warnings = read_jobs(os.fsdecode(source))
        run = Run(table, limits, monitor)
        with (
            open_pool(scheduler, jobs) as pool,
            ResultsFile(os.fsdecode(output), run.columns) as results,
        ):
            warnings += run.resume(results)
            resumed = len(run.rows)
            monitor.begin("checking", len(table), " jobs")
            with closing(pool.run(run.tasks(results), monitor)) as outcomes:
                for i, result in outcomes:
                    run.record(results, i, *run.confirmed(i, result))
            rows = [run.rows[i] for i in range(len(table))]
            results.replace(rows)
        return summary(table, rows, resumed, warnings)

    return perform(work, None, progress)


class Run:
    """One run of a batch: its jobs, and the result rows of the finished ones, by job index."""

    def __init__(self, table: list[Job], limits: dict[str, Any], monitor: Monitor) -> None:
        self.monitor, self.rows = monitor, dict[int, Row]()
        self.table = [
            job._replace(
                arguments=job.arguments | {n: job.arguments[n] or limits[n] for n in LIMITS}
            )
            for job in table
        ]
        # Prefix `given_` to each column of the job table that is named like a result's field.
        self.names = {name: name for name in table[0].cells}
        for name in self.names:
            while (self.names[name] != name and self.names[name] in self.names) or self.names[
                name
            ] in FIELDS:
                self.names[name] = f"given_{self.names[name]}"
        self.columns = [*self.names.values(), *FIELDS]

    def key(
        self, i: int, digests: Digests, tools: Tools, status: str, version: str = VERSION
    ) -> str:
        """Hash all that job i's result depends on. The limits count only if the job reached one."""
        job = self.table[i]
        arguments = {n: a for n, a in job.arguments.items() if status in LIMITS or n not in LIMITS}
        facts = json.dumps([version, arguments, job.fault, digests, tools], sort_keys=True)
        return hashlib.sha256(facts.encode()).hexdigest()[:32]

    def hashing(self, i: int) -> AbstractContextManager[None]:
        """Hashing a job's files may take as long as the job itself may."""
        return Monitor(self.table[i].arguments["timeout"]).in_force()

    def resume(self, results: ResultsFile) -> list[str]:
        """Keep the earlier rows that still hold. Returns warnings."""
        earlier = defaultdict(list)
        for row in results.earlier:
            earlier[row["key"]].append(row)
        digest_of, tools_of = cache(current_digest), cache(current_tools)
        if earlier:
            self.monitor.begin("hashing", len(self.table), " jobs")
        for i, job in enumerate(self.table if earlier else ()):
            self.monitor.pulse(i)
            with suppress(TimeLimitError), self.hashing(i):  # the job is then done again
                digests = list(map(digest_of, job.files))
                tools = {} if job.fault else tools_of(job.arguments.get("auditor"))
                for status in ("verified", "timeout"):
                    rows = earlier.get(self.key(i, digests, tools, status))
                    if i not in self.rows and rows:
                        self.rows[i] = rows.pop() | self.cells(i) | {"digests": digests}
        pairs = {pair_key(job.cells) for job in self.table}
        gone = sum(pair_key(row) not in pairs for rows in earlier.values() for row in rows)
        if gone and gone == len(results.earlier):
            cause = "these are another batch's results: name another file, or remove this one"
            raise InputError(results.path, None, cause)
        results.replace(self.rows.values())
        dropped = (
            f"{printable(results.path)}: dropped {counted(gone, 'row')}, for jobs that are gone"
        )
        return [dropped] if gone else []

    def cells(self, i: int) -> Row:
        return {self.names[name]: cell for name, cell in self.table[i].cells.items()}

    def tasks(self, results: ResultsFile) -> Iterator[tuple[int, Task]]:
        for i, job in enumerate(self.table):
            if i in self.rows:
                continue
            if job.fault is not None:
                self.record(results, i, [], Result(status="error", message=job.fault))
            else:
                yield (
                    i,
                    Task(check_job, {"check": check, **job.arguments}, job.arguments["timeout"]),
                )

    def confirmed(self, i: int, result: Result) -> tuple[Digests | None, Result]:
        """A job's result with its digests, or an error if it is not for our files and version."""
        if result.version != VERSION:
            return None, transient_error(
                f"the job ran on dqrat {printable(result.version)}, not {VERSION}"
            )
        if not hasattr(result, "readings"):  # its process was killed
            return None, result
        try:
            with self.hashing(i):
                return list(map(confirmed_digest, self.table[i].files, result.readings)), result
        except TimeLimitError as error:
            return None, Result(status="timeout", message=f"{error} while the files were hashed")
        except Error as error:
            own = f"\nthe job said: {result.message}" * (result.status == "error")
            return None, transient_error(f"{error}{own}")

    def record(self, results: ResultsFile, i: int, digests: Digests | None, result: Result) -> None:
        # If the job must be done again, its key gets an empty version, which no later run matches.
        holds = digests is not None and "" not in digests and not getattr(result, "retry", False)
        tools = getattr(result, "tools", {})
        key = self.key(i, digests or [], tools, result.status, VERSION if holds else "")
        found = {"audited": False, **vars(result), "digests": digests, "key": key}
        self.rows[i] = self.cells(i) | {name: found[name] for name in FIELDS}
        results.add(self.rows[i])
        self.monitor.pulse(len(self.rows))


def disagreements(table: list[Job], rows: list[Row]) -> list[dict[str, Any]]:
    """The formulas that are both true and false, by the jobs' claims and certified answers."""
    found: dict[str, dict[str, Any]] = {}
    for job, row in zip(table, rows, strict=True):
        if not row["formula"] or "\0" in row["formula"]:
            continue
        blank = {"formula": row["formula"], "claimed": Counter(), "certified": Counter()}
        entry = found.setdefault(os.path.realpath(job.arguments["formula"]), blank)
        shown = row["answer"] or (row["evidence"] or {}).get("shown")
        entry["claimed"].update(filter(None, [job.arguments["expect"]]))
        entry["certified"].update(filter(None, [shown]))
    return [entry for entry in found.values() if len(entry["claimed"] + entry["certified"]) > 1]


def summary(table: list[Job], rows: list[Row], resumed: int, warnings: list[str]) -> Result:
    def spell(counts: Counter[str]) -> str:
        return ", ".join(f"{count} {name}" for name, count in counts.most_common()) or "none"

    counts, disputes = Counter(row["status"] for row in rows), disagreements(table, rows)
    failed = next((row for row in rows if row["status"] == "error"), None)
    lines = []
    if failed is not None:
        files = " and ".join(
            printable(failed[name]) for name in ("formula", "proof") if failed[name]
        )
        lines += [f"the first error: {failed['message'].splitlines()[0]}"]
        lines += [f"  in job {rows.index(failed) + 1}" + f", of {files}" * bool(files)]
    lines += [f"{counted(len(rows), 'job')}: {spell(counts)}"]
    lines += [f"{resumed} of them had been done before"] * bool(resumed)
    lines += [
        f"disagreement on {printable(entry['formula'])}: "
        f"claimed {spell(entry['claimed'])}; certified {spell(entry['certified'])}"
        for entry in disputes
    ]
    is_verified = counts["verified"] == len(rows)
    return Result(
        status="verified" if is_verified else "invalid" if counts["invalid"] else "incomplete",
        message="\n".join(lines),
        warnings=tuple(warnings),
        counts=dict(counts),
        disagreements=disputes,
        resumed=resumed,
    )
