"""Decide a formula: race the methods that suit it, and have the winner write its certificate."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import IO, NamedTuple

from dqrat.errors import Error
from dqrat.formula.formula import Formula, formula_of
from dqrat.formula.loading import Loaded
from dqrat.io.records.writer import Writer
from dqrat.io.streams.scratch import ScratchOutput
from dqrat.result import counted
from dqrat.runtime.children import Report, race
from dqrat.runtime.monitor import Monitor
from dqrat.sat.solver import Model
from dqrat.solving.bounded import bounded_search
from dqrat.solving.gates import Circuit
from dqrat.solving.instances import all_instances, expansion_size, instances_under, normalized
from dqrat.solving.learning.functions import Functions
from dqrat.solving.learning.refinement import refine
from dqrat.solving.models import functions_of, local_search
from dqrat.strategy.aiger.writing import write_aiger
from dqrat.translation.to_dqrat.expansion import (
    Assignment,
    Dependencies,
    Expansion,
    pure_dependencies,
    write_refutation,
)

SMALL_EXPANSION = 20_000  # clauses: up to so many, only the full expansion is tried
LARGE_EXPANSION = 1_000_000  # beyond so many, it is not tried


class Wanted(NamedTuple):
    """The form of each certificate. If `binary_strategy` is None, no strategy is written."""

    binary_proof: bool
    binary_strategy: bool | None


class Found(NamedTuple):
    answer: str
    file: int  # the scratch file that has the certificate
    size: int  # in steps or gates
    how: str


def search(loaded: Loaded, scratch: list[IO[bytes]], wanted: Wanted, monitor: Monitor) -> Found:
    """Race two methods, chosen by the size of the full expansion. Each has a scratch file."""

    def prepare(_: Report) -> tuple[Formula, Dependencies, int]:
        formula = normalized(formula_of(loaded))
        dependencies = pure_dependencies(formula)
        enough = max(SMALL_EXPANSION, LARGE_EXPANSION, 2 * len(formula))
        return formula, dependencies, expansion_size(formula, dependencies, enough)

    monitor.stage("searching", None, " rounds")
    prepared = race([prepare], monitor)
    assert prepared is not None
    formula, dependencies, size = prepared
    methods = [Search.refine, Search.expand if size <= LARGE_EXPANSION else Search.bound]
    if is_small := size <= max(SMALL_EXPANSION, 2 * len(formula)):
        methods = [Search.expand, Search.search_locally]
    workers: list[Callable[[Report], Found | None]] = [
        partial(method, Search(loaded, formula, dependencies, wanted, scratch, file))
        for file, method in enumerate(methods)
    ]
    found = race(workers, monitor, endless=is_small)
    assert found is not None  # refinement and the full expansion always end with an answer
    return found


class Search:
    """One process's search. `formula` is normalized; `dependencies` are what D^∀pure leaves."""

    def __init__(
        self,
        loaded: Loaded,
        formula: Formula,
        dependencies: Dependencies,
        wanted: Wanted,
        scratch: list[IO[bytes]],
        file: int,
    ) -> None:
        self.formula, self.dependencies, self.fresh = formula, dependencies, loaded.fresh_names()
        self.wanted, self.scratch, self.file = wanted, scratch[file], file

    @cached_property
    def circuit(self) -> Circuit:
        return Circuit(self.formula)

    @cached_property
    def full_expansion(self) -> Expansion:
        instances = all_instances(self.formula, self.dependencies)
        return Expansion(self.formula, self.dependencies, instances, self.fresh)

    def expand(self, _: Report) -> Found:
        outcome = self.write_proof(self.full_expansion, "expanded in full")
        return outcome if isinstance(outcome, Found) else self.write_model(outcome)

    def search_locally(self, report: Report) -> Found | None:
        model = local_search(self.full_expansion, report)
        return None if model is None else self.write_model(model)

    def refine(self, report: Report) -> Found:
        outcome = refine(self.circuit, self.dependencies, report)
        if isinstance(outcome, Functions):
            return self.write_strategy(lambda: outcome, "learnt from counterexamples")
        return self.write_partial(outcome)

    def bound(self, report: Report) -> Found | None:
        assignments = bounded_search(self.circuit, self.dependencies, report)
        return None if assignments is None else self.write_partial(assignments)

    def write_partial(self, assignments: list[Assignment]) -> Found:
        instances = instances_under(self.formula, assignments)
        expansion = Expansion(self.formula, self.dependencies, instances, self.fresh)
        outcome = self.write_proof(
            expansion, f"expanded on {counted(len(assignments), 'assignment')}"
        )
        if not isinstance(outcome, Found):
            raise Error("the assignments found do not refute the formula; please report it")
        return outcome

    def write_proof(self, expansion: Expansion, how: str) -> Found | Model:
        with (
            ScratchOutput(self.scratch) as output,
            Writer(output, self.wanted.binary_proof) as writer,
        ):
            model = write_refutation(self.formula, expansion, writer)
        return Found("false", self.file, writer.records, how) if model is None else model

    def write_model(self, model: Model) -> Found:
        return self.write_strategy(
            lambda: functions_of(self.circuit, self.full_expansion, model), "expanded in full"
        )

    def write_strategy(self, functions: Callable[[], Functions], how: str) -> Found:
        if self.wanted.binary_strategy is None:
            return Found("true", self.file, 0, how)
        strategy = self.circuit.strategy(functions().instantiate)
        with ScratchOutput(self.scratch) as output:
            write_aiger(strategy, output, ascii=not self.wanted.binary_strategy)
        return Found("true", self.file, len(strategy.aig), how)
