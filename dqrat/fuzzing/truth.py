"""The answers of test cases. They are not certified here: only that of a finding is, at the end."""

import contextlib
import signal
from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from dqrat.errors import TimeLimitError
from dqrat.formula.formula import Formula, formula_of
from dqrat.formula.loading import Loaded
from dqrat.io.streams.scratch import scratch_file
from dqrat.runtime.monitor import Monitor
from dqrat.sat.solver import new_solver
from dqrat.solving.instances import all_instances, expansion_size, normalized
from dqrat.solving.search import SMALL_EXPANSION, Scratch, Wanted, search
from dqrat.translation.to_dqrat.expansion import Dependencies, Expansion

MOST_CONFLICTS = 10_000  # in this process, where the SAT solver cannot be stopped


class Expander:
    """The full expansion of a small formula, to which clauses are added, in a SAT solver.

    The existentials are numbered without large gaps, and no clause is a tautology.
    """

    def __init__(self, dependencies: Dependencies, solver: Any) -> None:
        fresh = count(max(dependencies, default=0) + 1)
        self.expansion, self.solver = Expansion(Formula(), dependencies, [], fresh), solver

    def add(self, clauses: Iterable[Iterable[int]]) -> None:
        formula, expansion = Formula(clauses), self.expansion
        expansion.take(formula, all_instances(formula, expansion.dependencies))
        for instance in expansion.clauses:
            self.solver.add_clause(instance)
        expansion.clauses.clear()

    def answer(self) -> str | None:
        """None if the formula is too hard."""
        self.solver.conf_budget(MOST_CONFLICTS)
        return {True: "true", False: "false", None: None}[self.solver.solve_limited()]


@contextlib.contextmanager
def expander(dependencies: Dependencies) -> Iterator[Expander]:
    """Ctrl-C waits meanwhile, since PySAT would turn it into an error of its own."""
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        with new_solver() as solver:
            yield Expander(dependencies, solver)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def answer_of(loaded: Loaded, seconds: float) -> str | None:
    """The answer of a formula that was loaded with `keep`, or None if it takes over `seconds`."""
    formula = normalized(formula_of(loaded))
    dependencies = dict(formula.dependencies)
    size = expansion_size(formula, dependencies, SMALL_EXPANSION)
    if max(size, loaded.largest) <= SMALL_EXPANSION:
        with expander(dependencies) as small:
            small.add(formula)
            if answer := small.answer():
                return answer
    with contextlib.ExitStack() as stack, contextlib.suppress(TimeLimitError):
        scratch = [Scratch(*(stack.enter_context(scratch_file()) for _ in "ab")) for _ in "ab"]
        stack.enter_context((monitor := Monitor(seconds)).in_force())
        return search(loaded, scratch, Wanted(True, None, []), monitor).answer
    Monitor().check()  # the limit that was reached may be the command's
    return None
