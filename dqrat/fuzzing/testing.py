"""The loops that run the tool: over random cases until it fails, and over ever smaller cases."""

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain, islice
from typing import NamedTuple

from dqrat.checking.inputs import RuleSet
from dqrat.errors import Error, TimeLimitError
from dqrat.fuzzing.cases import Case
from dqrat.fuzzing.findings import Finding, Judge
from dqrat.fuzzing.generation import Known, random_cases, trivial_cases
from dqrat.fuzzing.shrinking import Shrinker
from dqrat.fuzzing.tool import Command, Run, Tool, started_tool
from dqrat.result import counted
from dqrat.runtime.monitor import Monitor

PROBES = 20  # random cases: if the tool fails on all of them too, its command is wrong
PATIENCE = 200  # runs, in which the tool must give an answer or write a file
SLOWDOWN = 10  # while a case shrinks, a run may take this many times as long as usual
SHORTEST_LIMIT = 0.1  # seconds that such a run always gets
SHORTEST_HANG = 0.5  # the same, while a hang is shrunk
SMALL = 10  # clauses or gates: if shrinking leaves more, it restarts from another case
RESTARTS = 4  # the most restarts
RESERVE = 2  # seconds of the time limit, but at most a quarter, are kept for writing the result


class Failure(NamedTuple):
    case: Case
    run: Run
    finding: Finding


class Tester:
    """`limit` is the seconds for one run. `failure` is the smallest so far, also after a limit."""

    def __init__(self, command: Command, rules: RuleSet, limit: float, outer: Monitor) -> None:
        if not (isinstance(limit, int | float) and limit > 0):
            raise Error("the tool's time limit must be a positive number of seconds")
        if rules.scheme not in ("pure", "rrs"):
            raise Error(f"the scheme is pure or rrs, not {rules.scheme!r}")
        self.command, self.limit, self.judge = command, limit, Judge(command, rules, limit)
        left = outer.remaining()
        self.monitor = Monitor(left - min(RESERVE, left / 4), outer.visible)
        self.is_cut_short = False
        self.on_progress: Callable[[Case], None] = lambda _: None  # gets each smaller failure
        self.failure: Failure | None = None
        self.passed = self.shrinking_runs = 0
        self.slowest_pass = 0.0  # in seconds
        self.last_pass = time.monotonic()

    @contextmanager
    def until_time_is_up(self) -> Iterator[None]:
        with self.monitor.in_force(), closing(self.monitor):
            try:
                yield
            except TimeLimitError:
                self.is_cut_short = True

    def fuzz(self, cases: Iterator[Known], jobs: int) -> None:
        """Stop at the first failure. The runs are judged in order, so `jobs` does not change it."""
        with closing(self.runs(cases, jobs)) as runs:
            for (case, answer), run in runs:
                if finding := self.judge.finding(case, run, answer):
                    if not self.passed:
                        self.require_a_pass(case.kind, finding)
                    self.failure = Failure(case, run, finding)
                    return
                self.passed, self.last_pass = self.passed + 1, time.monotonic()
                self.slowest_pass = max(self.slowest_pass, run.seconds)
                self.monitor.pulse(self.passed)
                if self.passed == PATIENCE:
                    self.require_output()

    def runs(self, cases: Iterator[Known], jobs: int) -> Generator[tuple[Known, Run], None, None]:
        """The tool is kept busy while the next case is made, and while the caller judges."""
        with ExitStack() as stack:
            running = deque[tuple[Tool, Known]]()
            for known in islice(cases, jobs):
                running.append((stack.enter_context(started_tool(self.command, self.limit)), known))
                running[-1][0].start(known[0].text)
            while running:
                (tool, known), upcoming = running.popleft(), next(cases, None)
                run = tool.finish(self.monitor)
                if run.code is None:  # a busy machine can stall any run once
                    run = tool.run(known[0].text, self.monitor)
                if upcoming is not None:
                    tool.start(upcoming[0].text)
                    running.append((tool, upcoming))
                yield known, run

    def notes(self) -> list[str]:
        return [
            "the time limit ended the shrinking, so a smaller formula may do"
        ] * self.is_cut_short

    def is_stalled(self) -> bool:
        """Whether the time is up during what may well be a hang."""
        waited = time.monotonic() - self.last_pass
        return not self.passed or waited > min(self.limit, self.monitor.elapsed() / 2)

    def require_output(self) -> None:
        """Raise if the tool has given nothing to judge, since it would then pass any test."""
        tally, runs = self.judge.tally, counted(self.passed, "run")
        if "proof" in self.command.outputs and not tally["proof"] and self.passed >= PROBES:
            raise Error(f"in {runs}, {{proof}} never had a complete proof; a log goes to {{log}}")
        if not self.command.outputs and not tally["true"] + tally["false"]:
            raise Error(
                f"in {runs}, the tool gave no answer: it must exit with 10 or 20, or print a line "
                "such as 's SATISFIABLE'; a preprocessor must write to {reduced} or {log}"
            )

    def require_a_pass(self, kind: str, finding: Finding) -> None:
        probes = chain(trivial_cases(kind), islice(random_cases(kind, 0, plain=True), PROBES))
        hangs = 0
        with started_tool(self.command, self.limit) as tool:
            for case, answer in probes:
                run = tool.run(case.text, self.monitor)
                if self.judge.finding(case, run, answer) is None:
                    self.slowest_pass = run.seconds
                    return
                if (hangs := hangs + (run.code is None)) == 2:  # more would take too long
                    break
        reason = f"the tool fails on every formula of the kind {kind}, so check the command"
        raise Error("\n  ".join([reason, *finding.lines]))

    def try_file(self, case: Case, text: bytes) -> None:
        """Run the tool on the user's own bytes, from which `case` was read. It must fail there."""
        with started_tool(self.command, self.limit) as tool:
            run = tool.run(text, self.monitor)
            finding = self.judge.finding(case, run)
            if finding is None and self.judge.tally["undecided"]:
                raise Error(
                    f"no finding, but dqrat cannot decide this formula within {self.limit:g} s; "
                    "--tool-timeout gives it longer"
                )
            if finding is None:
                raise Error("no finding: the tool does not fail on this formula")
            self.require_a_pass(case.kind, finding)
            self.failure = Failure(case, run, finding)
            if text != case.text and not self.fails_again(tool, case):
                raise Error(
                    f"{finding.lines[0]}; but not once the formula is written anew, so the cause "
                    "is in its comments, its header or its layout, or the tool is not deterministic"
                )

    def fails_again(self, tool: Tool, case: Case) -> bool:
        """Whether the tool fails on this case in the same way. A smaller one becomes `failure`."""
        assert self.failure is not None
        run, wanted = tool.run(case.text, self.monitor), self.failure.finding
        finding = self.judge.finding(case, run, kind=wanted.kind)
        if finding is None or (finding.kind, finding.variant) != (wanted.kind, wanted.variant):
            return False
        if case.size() <= self.failure.case.size():
            self.failure = Failure(case, run, finding)
            self.on_progress(case)
        return True

    def shrink(self, usual: float, others: Iterable[Case] = ()) -> None:
        """`usual` is the seconds that the tool needs for a formula of this size.

        Shrinking can get stuck far from the smallest formula. It then starts again from those of
        the `others` on which the tool fails in the same way.
        """
        first = self.failure
        assert first is not None
        is_hang = first.run.code is None
        limit = min(self.limit, max(SHORTEST_HANG if is_hang else SHORTEST_LIMIT, SLOWDOWN * usual))
        self.monitor.begin("shrinking", None, " runs")

        def fails(case: Case) -> bool:
            self.shrinking_runs += 1
            self.monitor.pulse(self.shrinking_runs)
            return self.fails_again(tool, case)

        def smallest() -> Case:
            return (self.failure or first).case

        is_confirmed = not is_hang or limit == self.limit  # or the tool may just be slow
        try:
            with started_tool(self.command, limit) as tool:
                Shrinker(first.case, fails).run()
                most_runs = RESTARTS * (self.passed + self.shrinking_runs)
                starts = filter(fails, islice(others, most_runs))
                for _ in range(0 if is_hang else RESTARTS):  # each hang takes long
                    if len(smallest()) <= SMALL or (start := next(starts, None)) is None:
                        break
                    Shrinker(start, fails).run()
            if not is_confirmed:
                with started_tool(self.command, self.limit) as tool:
                    is_confirmed = fails(smallest())
        finally:
            if not is_confirmed:
                self.failure = first
