"""Test a solver or a preprocessor on random formulas."""

import contextlib
import os
import secrets
import shlex
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from dqrat.checking.flags import require_jobs
from dqrat.checking.inputs import RuleSet
from dqrat.errors import Error, printable
from dqrat.fuzzing.cases import KINDS
from dqrat.fuzzing.generation import random_cases
from dqrat.fuzzing.testing import Tester
from dqrat.fuzzing.tool import Command, Words
from dqrat.io.streams.output import Output
from dqrat.operations.shrink import certify
from dqrat.result import VERSION, Result, Verdict, counted, replace
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

DEFAULT_COUNT = 1000
CERTIFICATES = {"true": "certificate.aag", "false": "certificate.dqrat"}
NOTE, NOTE_START = "note.txt", "dqrat fuzz"


def fuzz(
    command: Words,
    output: str | os.PathLike[str],
    *,
    kind: str = "dqbf",
    count: int | None = None,
    seed: int | None = None,
    jobs: int = 1,
    plain: bool = False,
    tool_timeout: float = 3,
    scheme: str = "pure",
    satisfaction: bool = False,
    keep_units: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Run a tool on small random formulas until it fails, as `dqrat fuzz` does.

    The status is `done` if there is no finding. It is `invalid` if there is one: the result's
    `finding` names its kind, and the folder has the shrunk formula and a note for a bug report.

    Args:
        command: the tool's words, in which {formula}, {proof}, {reduced} and {log} stand for files.
        output: the folder for a finding.
        kind: "dqbf", "qbf", "cnf" or "qcir".
        count: how many formulas; by default 1,000, or with `timeout` as many as that allows.
        seed: the same seed gives the same formulas; by default it is random.
        jobs: how many copies of the tool run at once.
        plain: leave out unusual but legal input, such as tautologies and empty blocks.
        tool_timeout: a run that takes more seconds than this is a hang.
        scheme, keep_units: check the tool's proofs as `check` does with these.
        satisfaction: the tool must prove each answer "true" by a satisfaction proof.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise Error(f"the kind of formula is one of {', '.join(KINDS)}, not {kind!r}")
    if not (count is None or (isinstance(count, int) and 0 < count < 2**63)):
        raise Error("the number of formulas must be a positive integer")
    require_jobs(jobs)
    if not (seed is None or isinstance(seed, int)):
        raise Error(f"the seed is an integer, not {seed!r}")
    call = Command(command, KINDS[kind])
    total = DEFAULT_COUNT if count is None and timeout is None else count
    start = secrets.randbelow(10**9) if seed is None else seed
    fields: dict[str, object] = {"formulas": 0, "seed": start, "finding": None}

    def work(monitor: Monitor) -> Verdict:
        rules = RuleSet(scheme, keep_units, satisfaction=satisfaction)
        tester = Tester(call, rules, tool_timeout, monitor)
        with prepared_folder(output, call) as folder:
            with tester.until_time_is_up():
                tester.monitor.begin(f"seed {start}", total, " formulas")
                tester.fuzz(islice(random_cases(kind, start, plain), total), jobs)
                if tester.failure is not None:
                    later = random_cases(kind, start, plain, skipped=tester.passed + 1)
                    tester.shrink(tester.slowest_pass, (case for case, _ in later))
            fields["formulas"] = tester.passed + (tester.failure is not None)
            if tester.failure is None:
                return no_finding(tester, start, folder)
            fields["finding"] = tester.failure.finding.kind
            origin = f"formula {tester.passed + 1} of seed {start}"
            monitor.begin(f"certifying the finding on {origin}", None, "")
            return write_finding(tester, origin, folder)

    return replace(perform(work, timeout, progress), **fields)


def no_finding(tester: Tester, seed: int, folder: Path) -> Verdict:
    tally = tester.judge.tally
    if tester.is_cut_short and tester.is_stalled():
        formula = f"formula {tester.passed + 1} of seed {seed}"
        return Verdict("timeout", f"the time limit was reached while the tool ran on {formula}")
    tester.require_output()
    tally["answer"] = tally["true"] + tally["false"]
    nouns = {"answer": "answer", "proof": "proof", "reduced": "reduced formula", "log": "log"}
    judged = ", ".join(counted(tally[key], noun) for key, noun in nouns.items() if tally[key])
    warnings = [
        f"{unproved} of {tally[claim]} answers '{claim}' came without a complete proof"
        for claim in ("false", "true")
        if (unproved := tally[f"{claim} without proof"])
    ]
    if not tester.command.outputs and (silent := tester.passed - tally["answer"]) > 0:
        warnings.append(f"the tool gave no answer on {counted(silent, 'formula')}")
    if undecided := tally["undecided"]:
        warnings.append(f"{counted(undecided, 'reduced formula')} could not be decided in time")
    notes = [f"judged: {judged}"] * bool(judged)
    if is_our_note(folder / NOTE):
        notes.append(f"{printable(str(folder))} still has an earlier finding")
    reason = f"no finding in {counted(tester.passed, 'formula')} of seed {seed}"
    return Verdict("done", reason, notes=notes, warnings=warnings)


def is_our_note(path: Path) -> bool:
    with contextlib.suppress(OSError):
        return path.is_file() and path.read_bytes().startswith(NOTE_START.encode())
    return False


@contextlib.contextmanager
def prepared_folder(output: object, command: Command) -> Iterator[Path]:
    """Make sure at the start that a finding can be written. A new folder goes if it stays empty."""
    if not isinstance(output, str | os.PathLike) or os.fsdecode(output) in ("", "-"):
        raise Error(f"the output is a folder's path, not {output!r}")
    folder = Path(os.fsdecode(output))
    try:
        made = [path for path in (folder, *folder.parents) if not path.exists()]
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise Error(f"cannot make the folder {printable(str(folder))}: {cause}") from None
    try:
        for name in () if is_our_note(folder / NOTE) else file_names(command):
            if (folder / name).exists():
                raise Error(f"a finding would replace {printable(str(folder / name))}")
        Output(folder / NOTE).discard()
        yield folder
    finally:
        with contextlib.suppress(OSError):
            for path in made:
                path.rmdir()


def file_names(command: Command) -> list[str]:
    return [NOTE, *command.names.values(), *CERTIFICATES.values()]


def write_finding(tester: Tester, origin: str, folder: Path) -> Verdict:
    assert tester.failure is not None
    (case, run, finding), names = tester.failure, tester.command.names
    answer, certificate = certify(tester.failure)
    contents = {names["formula"]: case.text, CERTIFICATES[answer]: certificate}
    contents |= {names[placeholder]: content for placeholder, content in run.files.items()}
    reason = f"{finding.kind}, on {origin}, shrunk to {case.describe()}"
    contents[NOTE] = os.fsencode(note(tester, reason, answer, folder))
    with contextlib.ExitStack() as stack:  # no file appears unless all are written
        for name, content in contents.items():
            stack.enter_context(Output(folder / name)).write(content)
    for name in set(file_names(tester.command)) - contents.keys():
        with contextlib.suppress(OSError):  # an earlier finding may have left it
            (folder / name).unlink()
    notes = [*tester.notes(), f"{printable(str(folder / NOTE))} says how to reproduce it"]
    return Verdict("invalid", reason, finding.lines, notes=notes, answer=answer)


def note(tester: Tester, reason: str, answer: str, folder: Path) -> str:
    """Its commands run in the folder from which `fuzz` was called, as the tool's own call does."""
    assert tester.failure is not None
    command, finding = tester.command, tester.failure.finding
    paths = {placeholder: str(folder / name) for placeholder, name in command.names.items()}
    redirection = f" < {shlex.quote(paths['formula'])}" if command.reads_input else ""
    calls = [shlex.join(command.with_paths(paths)) + redirection]
    if finding.check:
        calls.append(shlex.join(["dqrat", *(paths.get(word, word) for word in finding.check)]))
    confirmation = ["dqrat", "check", paths["formula"], str(folder / CERTIFICATES[answer])]
    paragraphs = {
        f"{NOTE_START} {VERSION}: {reason}": finding.lines,
        "To reproduce it:": calls,
        f"The formula is {answer}. To confirm that:": [shlex.join(confirmation)],
    }
    return "\n".join(
        f"{title}\n\n" + "".join(f"    {line}\n" for line in lines)
        for title, lines in paragraphs.items()
    )
