"""Check many certificates, each in a process of its own, into one table."""

from __future__ import annotations

import hashlib
import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from dqrat.errors import Error, InputError, printable
from dqrat.monitor import Monitor
from dqrat.operations.check import check
from dqrat.operations.files import require_distinct
from dqrat.operations.flags import size_in_bytes
from dqrat.operations.frame import perform, require_time_limit
from dqrat.operations.jobs import Job, read_jobs
from dqrat.operations.ledger import FIELDS, Ledger, Row
from dqrat.operations.pool import open_pool
from dqrat.operations.runner import Task
from dqrat.result import VERSION, Result, counted

LIMITS = ("timeout", "memory")  # each is a keyword, and the status of a job that reaches it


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
    """Check the jobs of a table or a folder. The options are the long flags of `dqrat batch`.

    `timeout` and `memory` are for each job. `scheduler` is an address or a Dask client. The status
    is `verified` only if every job's is. Jobs that `output` has already are not done again.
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
        with open_pool(scheduler, jobs) as pool, Ledger(os.fsdecode(output), run.columns) as ledger:
            warnings += run.resume(ledger)
            resumed = len(run.rows)
            monitor.stage("checking", len(table), " jobs")
            with closing(pool.run(run.tasks(ledger), monitor)) as outcomes:
                for (i, stamps), result in outcomes:
                    run.record(ledger, i, stamps, result)
            rows = [run.rows[i] for i in range(len(table))]
            ledger.replace(rows)
        return summary(table, rows, resumed, warnings)

    return perform(work, None, progress)


class Run:
    """The jobs by their places in the table, and the rows of those that are done."""

    def __init__(self, table: list[Job], limits: dict[str, Any], monitor: Monitor) -> None:
        self.monitor, self.rows = monitor, dict[int, Row]()
        self.table = [
            job._replace(
                arguments=job.arguments | {n: job.arguments[n] or limits[n] for n in LIMITS}
            )
            for job in table
        ]
        # A column of the table that has the name of a result's field gets another.
        self.names = {name: name for name in table[0].cells}
        for name in self.names:
            while (self.names[name] != name and self.names[name] in self.names) or self.names[
                name
            ] in FIELDS:
                self.names[name] = f"given_{self.names[name]}"
        self.columns = [*self.names.values(), *FIELDS]

    def key(self, i: int, stamps: list[Any], status: str, version: str = VERSION) -> str:
        """All that a row's result rests on. The limits count only for a job that reached one."""
        job = self.table[i]
        arguments = {n: a for n, a in job.arguments.items() if status in LIMITS or n not in LIMITS}
        facts = json.dumps([version, arguments, job.fault, stamps], sort_keys=True)
        return hashlib.sha256(facts.encode()).hexdigest()[:32]

    def resume(self, ledger: Ledger) -> list[str]:
        """Keep the earlier rows that still hold. Returns warnings."""
        earlier = defaultdict(list)
        for row in ledger.earlier:
            earlier[row["key"]].append(row)
        for i, job in enumerate(self.monitor.each(self.table if earlier else ())):
            stamps = stamps_of(job)
            for status in ("verified", "timeout"):
                if i not in self.rows and (rows := earlier.get(self.key(i, stamps, status))):
                    self.rows[i] = rows.pop() | self.cells(i)
        pairs = {(job.cells["formula"], job.cells["proof"]) for job in self.table}
        unused = (row for rows in earlier.values() for row in rows)
        gone = sum((row["formula"], row["proof"]) not in pairs for row in unused)
        if gone and gone == len(ledger.earlier):
            cause = "these are another batch's results: name another file, or remove this one"
            raise InputError(ledger.path, None, cause)
        ledger.replace(self.rows.values())
        dropped = (
            f"{printable(ledger.path)}: dropped {counted(gone, 'row')}, for jobs that are gone"
        )
        return [dropped] if gone else []

    def cells(self, i: int) -> Row:
        return {self.names[name]: cell for name, cell in self.table[i].cells.items()}

    def tasks(self, ledger: Ledger) -> Iterator[tuple[tuple[int, list[Any]], Task]]:
        """The stamps are taken before the check, so a change during it is seen the next time."""
        for i, job in enumerate(self.table):
            if i in self.rows:
                continue
            if job.fault is not None:
                self.record(ledger, i, stamps_of(job), Result(status="error", message=job.fault))
            else:
                yield (i, stamps_of(job)), Task(check, job.arguments, job.arguments["timeout"])

    def record(self, ledger: Ledger, i: int, stamps: list[Any], result: Result) -> None:
        # No later run asks for the key of a mishap, so it does that job again.
        version = "" if hasattr(result, "is_mishap") else result.version
        found = {
            "audited": False,
            "key": self.key(i, stamps, result.status, version),
            **vars(result),
        }
        self.rows[i] = self.cells(i) | {name: found[name] for name in FIELDS}
        ledger.add(self.rows[i])
        self.monitor.pulse(len(self.rows))


def stamps_of(job: Job) -> list[Any]:
    """What changes whenever a file does, even if its time of modification is set back."""
    stamps: list[Any] = []
    for path in job.files if job.fault is None else ():
        try:
            status = os.stat(path)
            stamps.append([status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns])
        except (OSError, ValueError):
            stamps.append(None)
    return stamps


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
    lines = [f"the first error: {failed['message'].splitlines()[0]}"] if failed else []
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
