"""Judge one run of the tool. What is wrong with it is a *finding*."""

import io
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from dqrat.certificates.certificate import Certificate
from dqrat.certificates.checking import Request, check_log_files, with_certificate
from dqrat.checking.inputs import RuleSet
from dqrat.errors import InputError, printable
from dqrat.formula.loading import Loaded
from dqrat.fuzzing.cases import Case
from dqrat.fuzzing.tool import Command, Run
from dqrat.fuzzing.truth import answer_of
from dqrat.result import Verdict
from dqrat.runtime.children import signal_name
from dqrat.runtime.monitor import Monitor

ANSWER_CODES = {10: "true", 20: "false"}
ANSWER_LINE = re.compile(
    rb"\ns[ \t]+(?:(?P<true>SAT|SATISFIABLE|TRUE|cnf[ \t]+1)"
    rb"|(?P<false>UNSAT|UNSATISFIABLE|FALSE|cnf[ \t]+0))(?!\S)"
)
# A solver writes these as it goes. So on a true formula it leaves the start of a refutation.
STREAMED_FORMATS = ("dqrat", "lrat", "iqr")


class Finding(NamedTuple):
    """While a case shrinks, `kind` and `variant` must stay the same."""

    kind: str
    variant: object
    lines: list[str]
    answers: Mapping[str, str] = {}  # of "formula" and "reduced", if the finding rests on them
    check: Sequence[str] = ()  # the arguments with which `dqrat` shows it; files are placeholders


@dataclass
class Trial:
    case: Case
    run: Run
    answer: Callable[[], str | None]  # the case's; None if it is too hard to decide
    claims: list[str]  # the answers that the tool gives
    names: dict[str, str]  # of the files
    is_reduced_proved: bool = False  # the log has shown that the reduced formula keeps the answer

    def file(self, placeholder: str) -> io.BytesIO:
        """The formula or one of the tool's files, under the name that messages are to show."""
        file = io.BytesIO(
            self.case.text if placeholder == "formula" else self.run.files[placeholder]
        )
        file.name = self.names[placeholder]
        return file

    def has_reduced(self) -> bool:
        """A tool that gives an answer may leave the file out, or empty."""
        return "reduced" in self.run.files and bool(self.run.files["reduced"] or not self.claims)


def claims_of(run: Run) -> list[str]:
    printed = {str(line.lastgroup) for line in ANSWER_LINE.finditer(b"\n" + run.stdout)}
    return sorted(printed | {answer for code, answer in ANSWER_CODES.items() if code == run.code})


class Judge:
    """`seconds` limits the search for one answer. `tally` counts the answers and files."""

    def __init__(self, command: Command, rules: RuleSet, seconds: float) -> None:
        self.command, self.rules, self.seconds = command, rules, seconds
        self.tally = Counter[str]()
        self.tests: dict[str, Callable[[Trial], Finding | None]] = {
            "wrong answer": self.wrong_answer,
            "rejected log": self.rejected_log,
            "wrong reduced formula": self.wrong_reduced,
            "rejected proof": self.rejected_proof,
        }

    def finding(
        self, case: Case, run: Run, answer: str | None = None, kind: str | None = None
    ) -> Finding | None:
        """The first finding, of any kind or of the given one. `answer` is the case's, if known."""
        if run.code not in (0, *ANSWER_CODES):
            return crash_or_hang(run)
        decided = cache(lambda: answer or self.decide(io.BytesIO(case.text)))
        trial = Trial(case, run, decided, claims_of(run), self.command.names)
        self.tally.update([*(run.files.keys() - {"proof"}), *trial.claims])
        tests = (test for name, test in self.tests.items() if kind in (None, name))
        return next(filter(None, (test(trial) for test in tests)), None)

    def decide(self, file: io.BytesIO) -> str | None:
        answer = answer_of(Loaded(file, Monitor(), keep=True), self.seconds)
        self.tally["undecided"] += answer is None
        return answer

    def wrong_answer(self, trial: Trial) -> Finding | None:
        for claim in trial.claims:
            if (answer := trial.answer()) not in (None, claim):
                line = f"the tool says {claim}, but the formula is {answer}"
                return Finding("wrong answer", claim, [line], {"formula": str(answer)})
        return None

    def wrong_reduced(self, trial: Trial) -> Finding | None:
        found = partial(Finding, "wrong reduced formula")
        if not trial.has_reduced():
            if "reduced" not in self.command.outputs or trial.claims:
                return None
            return found("missing", ["the tool gives no answer, and writes no reduced formula"])
        try:
            reduced = None if trial.is_reduced_proved else self.decide(trial.file("reduced"))
        except InputError as error:
            return found("unreadable", [str(error)])
        if reduced is None or (answer := trial.answer()) in (None, reduced):
            return None
        line = f"the formula is {answer}, but the reduced formula is {reduced}"
        answers = {"formula": str(answer), "reduced": reduced}
        return found(reduced, [line], answers, ["solve", "reduced"])

    def rejected_log(self, trial: Trial) -> Finding | None:
        if "log" not in self.command.outputs:
            return None
        if "log" not in trial.run.files:
            return Finding("rejected log", "missing", ["the tool writes no log"])
        request = Request(trial.file("formula"), trial.file("log"), RuleSet(self.rules.scheme))
        reduced = trial.file("reduced") if trial.has_reduced() else None
        words = ["check-log", "formula", "log", *["reduced"] * bool(reduced), *flags(request.rules)]

        def check(monitor: Monitor) -> Verdict:
            verdict = check_log_files(request, reduced, monitor)
            trial.is_reduced_proved = bool(verdict) and verdict.answer is None
            return verdict

        return rejection("rejected log", check, words)

    def rejected_proof(self, trial: Trial) -> Finding | None:
        """A tool may certify only one of the answers, so a missing proof is no finding."""
        if "proof" not in self.command.outputs:
            return None
        claims, formats = trial.claims, []

        def work(certificate: Certificate) -> Verdict:
            formats.append(certificate.name)
            return certificate.check()

        def judged(rules: RuleSet) -> Finding | None:
            if "proof" not in trial.run.files:
                return Finding("rejected proof", "missing", ["the tool writes no proof"])
            request = Request(trial.file("formula"), trial.file("proof"), rules)
            check = partial(with_certificate, request, work=work, keep=False)
            finding = rejection(
                "rejected proof", check, ["check", "formula", "proof", *flags(rules)]
            )
            self.tally["proof"] += finding is None and bool(trial.run.files["proof"])
            return finding

        of_truth = RuleSet(self.rules.scheme, satisfaction=True)
        if claims == ["true"] and self.rules.satisfaction:
            return judged(of_truth)
        finding = judged(self.rules._replace(satisfaction=False))
        if finding is None or (
            claims != ["false"] and formats == ["dqrat"] and not judged(of_truth)
        ):
            return None
        is_unfinished = finding.variant == "incomplete" and (
            not claims or (claims == ["true"] and formats[0] in STREAMED_FORMATS)
        )
        if is_unfinished or not trial.run.files.get("proof"):
            self.tally.update(f"{claim} without proof" for claim in claims)
            return None
        return finding


def flags(rules: RuleSet) -> list[str]:
    scheme = ["--scheme", rules.scheme] * (rules.scheme != "pure")
    return scheme + ["-S"] * rules.satisfaction + ["--keep-units"] * rules.keep_units


def rejection(kind: str, check: Callable[[Monitor], Verdict], words: list[str]) -> Finding | None:
    try:
        verdict = check(Monitor())
    except InputError as error:
        return Finding(kind, "unreadable", [str(error)], check=words)
    if verdict:
        return None
    variant: object = verdict.status
    if verdict.evidence is not None:
        variant = verdict.evidence.get("step", {}).get("kind"), verdict.evidence.get("reading")
    return Finding(kind, variant, verdict.lines(), check=words)


def crash_or_hang(run: Run) -> Finding:
    last = (run.stderr.strip() or run.stdout.strip()).splitlines()[-3:]
    words = [f"  {printable(line[:200])}" for line in last]
    if run.code is None:
        return Finding("hang", None, [f"the tool still runs after {run.seconds:g} s"])
    how = f"ends with exit code {run.code}" if run.code > 0 else f"dies of {signal_name(-run.code)}"
    return Finding("crash", run.code, [f"the tool {how}" + ", and prints:" * bool(words), *words])
