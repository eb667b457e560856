"""Find a refutation: choose the assignments to expand, and write the proof."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import IO, NamedTuple

from dqrat.errors import Error
from dqrat.formula.formula import Formula, formula_of
from dqrat.formula.loading import Loaded
from dqrat.io.scratch import ScratchOutput
from dqrat.io.writer import Writer
from dqrat.monitor import Monitor
from dqrat.result import counted
from dqrat.sat.processes import Report, race
from dqrat.solving.bounded import bounded_search
from dqrat.solving.gates import Circuit
from dqrat.solving.instances import all_instances, expansion_size, instances_under, normalized
from dqrat.solving.refinement import refine
from dqrat.translation.expansion import (
    Assignment,
    Dependencies,
    pure_dependencies,
    write_refutation,
)

SMALL_EXPANSION = 20_000  # clauses: up to so many, the full expansion is all that is tried
LARGE_EXPANSION = 1_000_000  # beyond so many, it is not tried

Method = Callable[[Circuit, Dependencies, Report], list[Assignment] | None]


class Found(NamedTuple):
    """A proof in one of the scratch files, or, without steps, the answer that there is none."""

    file: int = 0
    steps: int | None = None
    how: str = ""


def search(loaded: Loaded, scratch: list[IO[bytes]], binary: bool, monitor: Monitor) -> Found:
    """Race two methods that suit the size of the full expansion."""

    def prepare(_: Report) -> tuple[Formula, Dependencies, int]:
        formula = normalized(formula_of(loaded))
        dependencies = pure_dependencies(formula)
        return formula, dependencies, expansion_size(formula, dependencies)

    def attempt(file: int, method: Method | None, report: Report) -> Found | None:
        if method is None:
            instances, how = all_instances(formula, dependencies), "in full"
        elif assignments := method(Circuit(formula), dependencies, report):
            instances, how = (
                instances_under(formula, assignments),
                f"on {counted(len(assignments), 'assignment')}",
            )
        else:
            return None if assignments is None else Found()
        with ScratchOutput(scratch[file]) as output, Writer(output, binary) as writer:
            done = write_refutation(formula, dependencies, instances, loaded.fresh_names(), writer)
        if not done and method is not None:
            raise Error("the assignments found do not refute the formula; please report it")
        return Found(file, writer.records if done else None, how)

    monitor.stage("searching", None, " rounds")
    prepared = race([prepare], monitor)
    assert prepared is not None
    formula, dependencies, size = prepared
    methods: list[Method | None] = [refine, None if size <= LARGE_EXPANSION else bounded_search]
    if size <= max(SMALL_EXPANSION, 2 * len(formula)):
        methods = [None]
    found = race([partial(attempt, file, method) for file, method in enumerate(methods)], monitor)
    assert found is not None  # refinement and the full expansion always end with an answer
    return found
