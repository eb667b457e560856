"""Find a refutation: choose the assignments to expand, write the proof, and have it checked."""

from __future__ import annotations

import io
import os
import tempfile
from contextlib import closing
from dataclasses import replace
from typing import Any

from dqrat.api import check_files
from dqrat.checking.options import Options
from dqrat.checking.problem import LoadedFormula
from dqrat.errors import Error
from dqrat.io.output import Output
from dqrat.io.source import Readable, Source
from dqrat.io.writer import Writer
from dqrat.monitor import Monitor
from dqrat.refute.bounded import bounded_search
from dqrat.refute.dqbf import Assignment, Dependencies, Dqbf
from dqrat.refute.gates import Circuit
from dqrat.refute.proof import write_refutation
from dqrat.refute.refinement import refine
from dqrat.result import Result, counted
from dqrat.sat import Report, race

FULL_EXPANSION = 1_000_000  # clauses: up to so many, no search is made


def refute(
    origin: Readable, output: Output, binary: bool, monitor: Monitor, details: dict[str, Any]
) -> Result:
    """Write a verified proof to `output`, or return the status `uncertified` for a true formula."""
    text = read_whole(origin, monitor)
    formula = LoadedFormula(text, Options(), monitor, keep=True)

    def prepare(_: Report) -> tuple[Dqbf, Dependencies, int]:
        dqbf = Dqbf.load(formula, Monitor())
        dependencies = dqbf.pure(dqbf.clauses)
        return dqbf, dependencies, dqbf.expansion_size(dependencies)

    monitor.stage("searching", None, " rounds")
    dqbf, dependencies, size = race([prepare], monitor) or ()  # type: ignore[misc]
    assignments = None
    if size > max(FULL_EXPANSION, 2 * len(dqbf.clauses)):
        assignments = search(dqbf, dependencies, monitor)
    with tempfile.TemporaryFile() as proof:

        def prove(_: Report) -> int | None:
            instances = (
                dqbf.instances(assignments) if assignments else dqbf.all_instances(dependencies)
            )
            with Writer(proof, binary) as writer:
                done = write_refutation(
                    dqbf, dependencies, instances, formula.fresh_names(), writer
                )
            return writer.records if done else None

        monitor.stage("solving", None, "")
        steps = None if assignments == [] else race([prove], monitor)
        if steps is None and assignments:
            raise Error("the assignments found do not refute the formula; please report it")
        if steps is None:
            message = "the formula is true, but this answer is not certified; no proof is written"
            return Result(
                status="uncertified",
                answer="true",
                message=message,
                warnings=tuple(formula.warnings),
            )
        searched, size = monitor.elapsed(), proof.seek(0, os.SEEK_END)
        text.seek(0)
        proof.seek(0)
        result = check_files(text, proof, Options(binary=binary), monitor)
        if result.status != "verified":
            raise Error(f"the proof found does not hold; please report it: {result.message}")
        checked = monitor.elapsed() - searched
        proof.seek(0)
        while chunk := proof.read(1 << 20):
            output.write(chunk)
    details |= {
        "output_steps": steps,
        "output_bytes": size,
        "search_seconds": round(searched, 3),
        "check_seconds": round(checked, 3),
    }
    how = "in full" if assignments is None else f"on {counted(len(assignments), 'assignment')}"
    message = (
        f"the formula is false: expanded {how}, it has a checked proof of {counted(steps, 'step')}"
    )
    return replace(result, message=message)


def read_whole(origin: Readable, monitor: Monitor) -> io.BytesIO:
    """The proof is checked against the formula's own text, which a pipe gives only once."""
    text = io.BytesIO()
    with closing(Source(origin)) as source:
        for chunk in source.chunks():
            monitor.pulse()
            text.write(chunk)
    text.name = source.name
    text.seek(0)
    return text


def search(dqbf: Dqbf, dependencies: Dependencies, monitor: Monitor) -> list[Assignment] | None:
    """Race the two methods. No assignments means that the formula is true."""
    return race(
        [
            lambda report: bounded_search(Circuit(dqbf), dependencies, report),
            lambda report: refine(Circuit(dqbf), dependencies, report),
        ],
        monitor,
    )
