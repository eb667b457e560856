"""Shrink a formula on which a solver or a preprocessor fails."""

from __future__ import annotations

import contextlib
import io
import os
from functools import partial
from typing import TYPE_CHECKING

from dqrat.checking.inputs import RuleSet
from dqrat.errors import Error, TimeLimitError, printable
from dqrat.formula.loading import SUFFIXES, Loaded, monitored
from dqrat.fuzzing.cases import KINDS, Case, ClauseCase
from dqrat.fuzzing.circuits import CircuitCase
from dqrat.fuzzing.testing import Failure, Tester
from dqrat.fuzzing.tool import Command, Words
from dqrat.io.streams.output import Output, Writable, format_suffix
from dqrat.io.streams.source import Source, is_readable
from dqrat.operations import files
from dqrat.operations.solve import SolveOptions, decide
from dqrat.result import Result, Verdict, counted, replace
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin


def shrink(
    formula: FormulaOrigin,
    command: Words,
    output: Writable,
    *,
    tool_timeout: float = 60,
    scheme: str = "pure",
    satisfaction: bool = False,
    keep_units: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Make a formula smaller while a tool fails on it in the same way, as `dqrat shrink` does.

    The status is `done`, and the result's `finding` names the kind of failure. It is an error if
    the tool does not fail on the formula.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        command: the tool's words, in which {formula}, {proof}, {reduced} and {log} stand for files.
        output: a path or a file object for the smallest formula.
        tool_timeout: a run that takes more seconds than this is a hang.
        scheme, keep_units: check the tool's proofs as `check` does with these.
        satisfaction: the tool must prove each answer "true" by a satisfaction proof.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Verdict:
        files.require_distinct([formula], [output])
        with Output(output) as file:
            case, text, suffix = read_case(formula, monitor)
            rules = RuleSet(scheme, keep_units, satisfaction=satisfaction)
            tester = Tester(Command(command, suffix), rules, tool_timeout, monitor)
            words = tester.command.words
            files.require_distinct(
                [files.file_of(words[0]), *filter(os.path.isfile, words)], [output]
            )
            monitor.begin("shrinking", None, "")
            with tester.until_time_is_up():
                tester.monitor.begin("the first run", None, "")
                tester.try_file(case, text)
                assert tester.failure is not None
                if file.temporary is not None:  # a pipe can be written only once
                    tester.on_progress = partial(write_checkpoint, output)
                tester.shrink(usual=tester.failure.run.seconds)
            if tester.failure is None:
                raise TimeLimitError("the time limit was reached before there was a finding")
            smallest, _, finding = tester.failure
            if finding.answers and not tester.is_cut_short:
                certify(tester.failure)
            file.write(smallest.text)
        runs = counted(tester.shrinking_runs, "run")
        reason = f"{finding.kind}, shrunk from {case.describe()} to {smallest.describe()} in {runs}"
        verdict = Verdict("done", reason, finding.lines)
        return verdict.with_notes(*tester.notes(), finding=finding.kind)

    result = perform(work, timeout, progress, formula)
    return replace(result, finding=getattr(result, "finding", None))


def read_case(formula: FormulaOrigin, monitor: Monitor) -> tuple[Case, bytes, str]:
    """The formula as a case, the bytes of its file, and the suffix that the tool is to see."""
    source, text, suffix = files.formula_source(formula), None, ""
    if is_readable(source):
        with contextlib.closing(Source(source)) as file:
            source = io.BytesIO(text := b"".join(monitored(file, monitor)))
            source.name, suffix = file.name, format_suffix(file.name)
    loaded = Loaded(source, monitor, keep=True)
    case = ClauseCase.read(loaded) if loaded.circuit is None else CircuitCase.read(loaded.circuit)
    known = SUFFIXES["DQDIMACS" if loaded.circuit is None else "QCIR"]
    return case, text or case.text, suffix if suffix in known else KINDS[case.kind]


def write_checkpoint(path: Writable, case: Case) -> None:
    """Shrinking can take long, so the file always has the best result, also after Ctrl-C."""
    with Output(path) as file:
        file.write(case.text)


def certify(failure: Failure) -> tuple[str, bytes]:
    """The formula's answer and its certificate. The finding's other answers are certified too."""
    texts = {"formula": failure.case.text}
    if "reduced" in failure.finding.answers:
        texts = {"reduced": failure.run.files["reduced"]} | texts
    for name, text in texts.items():
        certificate = io.BytesIO()
        verdict = decide(io.BytesIO(text), certificate, SolveOptions(False), {}, Monitor())
        if verdict.answer != failure.finding.answers.get(name, verdict.answer):
            raise Error(
                f"dqrat has two answers for this formula; please report it: {printable(text)}"
            )
    assert verdict.answer is not None
    return verdict.answer, certificate.getvalue()
