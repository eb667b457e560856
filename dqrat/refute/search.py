"""Find a refutation: choose the assignments to expand, write the proof, and have it checked."""

from __future__ import annotations

import io
import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from typing import IO, Any, NamedTuple

from dqrat.api import check_files
from dqrat.checking.options import Options
from dqrat.checking.problem import LoadedFormula
from dqrat.errors import Error
from dqrat.io.output import Output
from dqrat.io.scratch import ScratchOutput, scratch_file
from dqrat.io.source import Readable, Source
from dqrat.io.writer import Writer
from dqrat.monitor import Monitor
from dqrat.refute.bounded import bounded_search
from dqrat.refute.dqbf import Assignment, Dependencies, Dqbf
from dqrat.refute.gates import Circuit
from dqrat.refute.proof import write_refutation
from dqrat.refute.refinement import refine
from dqrat.result import Result, counted, replace
from dqrat.sat import Report, race

SMALL_EXPANSION = 20_000  # clauses: up to so many, the full expansion is all that is tried
LARGE_EXPANSION = 1_000_000  # beyond so many, it is not tried

Method = Callable[[Circuit, Dependencies, Report], list[Assignment] | None]


class Found(NamedTuple):
    """A proof in one of the scratch files, or, without steps, the answer that there is none."""

    file: int = 0
    steps: int | None = None
    how: str = ""


def refute(
    origin: Readable, output: Output, binary: bool, monitor: Monitor, details: dict[str, Any]
) -> Result:
    """Write a verified proof to `output`, or return the status `uncertified` for a true formula."""
    text = read_whole(origin, monitor)
    formula = LoadedFormula(text, Options(), monitor, keep=True)
    with ExitStack() as stack:
        scratch: list[IO[bytes]] = [stack.enter_context(scratch_file()) for _ in range(2)]
        found = search(formula, scratch, binary, monitor)
        if found.steps is None:
            message = "the formula is true, but this answer is not certified; no proof is written"
            warnings = tuple(formula.warnings)
            return Result(status="uncertified", answer="true", message=message, warnings=warnings)
        proof, searched = scratch[found.file], monitor.elapsed()
        details |= {"output_steps": found.steps, "output_bytes": proof.seek(0, os.SEEK_END)}
        text.seek(0)
        proof.seek(0)
        result = check_files(text, proof, Options(binary=binary), monitor)
        if result.status != "verified":
            raise Error(f"the proof found does not hold; please report it: {result.message}")
        details["search_seconds"] = round(searched, 3)
        details["check_seconds"] = round(monitor.elapsed() - searched, 3)
        proof.seek(0)
        shutil.copyfileobj(proof, output)
    size = counted(found.steps, "step")
    message = f"the formula is false: expanded {found.how}, it has a checked proof of {size}"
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


def search(
    formula: LoadedFormula, scratch: list[IO[bytes]], binary: bool, monitor: Monitor
) -> Found:
    """Race two methods that suit the size of the full expansion."""

    def prepare(_: Report) -> tuple[Dqbf, Dependencies, int]:
        dqbf = Dqbf.load(formula, Monitor())
        dependencies = dqbf.pure(dqbf.clauses)
        return dqbf, dependencies, dqbf.expansion_size(dependencies)

    def attempt(file: int, method: Method | None, report: Report) -> Found | None:
        if method is None:
            instances, how = dqbf.all_instances(dependencies), "in full"
        elif assignments := method(Circuit(dqbf), dependencies, report):
            instances, how = (
                dqbf.instances(assignments),
                f"on {counted(len(assignments), 'assignment')}",
            )
        else:
            return None if assignments is None else Found()
        with ScratchOutput(scratch[file]) as output, Writer(output, binary) as writer:
            done = write_refutation(dqbf, dependencies, instances, formula.fresh_names(), writer)
        if not done and method is not None:
            raise Error("the assignments found do not refute the formula; please report it")
        return Found(file, writer.records if done else None, how)

    monitor.stage("searching", None, " rounds")
    prepared = race([prepare], monitor)
    assert prepared is not None
    dqbf, dependencies, size = prepared
    methods: list[Method | None] = [refine, None if size <= LARGE_EXPANSION else bounded_search]
    if size <= max(SMALL_EXPANSION, 2 * len(dqbf.clauses)):
        methods = [None]
    found = race([partial(attempt, file, method) for file, method in enumerate(methods)], monitor)
    assert found is not None  # refinement and the full expansion always end with an answer
    return found
