"""The one way from a formula's and a proof's files to a verdict."""

from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import NamedTuple

from dqrat.certificates.certificate import Certificate
from dqrat.certificates.formats import format_called, formats
from dqrat.checking.flags import require_jobs, require_scheme
from dqrat.checking.inputs import Effort, Inputs, Listeners, RuleSet
from dqrat.errors import Error, InputError, RejectedError, TrimmingNeededError
from dqrat.formula.loading import FormulaSource, Loaded
from dqrat.io.diagnosis import is_formula
from dqrat.io.head import Head
from dqrat.io.streams.source import Readable, Source
from dqrat.kernel.memory import return_large_allocations
from dqrat.result import Verdict
from dqrat.runtime.monitor import Monitor


class Request(NamedTuple):
    """The files of a check, and what is to be done with them."""

    formula: FormulaSource
    proof: Readable
    rules: RuleSet = RuleSet()
    effort: Effort = Effort()
    listeners: Listeners = Listeners()
    via: tuple[Readable, FormulaSource] | None = None  # a preprocessor's log, and its output
    format: str | None = None  # None to tell it from the content
    read_as: str | None = None  # "text" or "binary"

    @property
    def flags(self) -> list[str]:
        """The given flags that have an effect on some formats only."""
        rules, effort = self.rules, self.effort
        given = {"-S": rules.satisfaction, "--scheme": rules.scheme != "pure", "-U": rules.ata_only}
        given |= {"--keep-units": rules.keep_units, "-p": rules.ignore_deletions}
        given |= {"--backward": effort.backward, "-j": effort.shares > 1}
        given |= {"-I": self.read_as == "text", "-i": self.read_as == "binary"}
        return [flag for flag, is_given in given.items() if is_given]

    def for_log(self) -> "Request":
        """A preprocessor's log is checked forward with all its deletions: its end state counts."""
        assert self.via is not None
        scheme = "pure" if self.rules.scheme == "pure" else "rrs"
        rules = RuleSet(scheme, strict=self.rules.strict, is_log=True)
        show = self.listeners.on_step
        listeners = Listeners(show and (lambda step: show(f"log: {step}")))
        return Request(self.formula, self.via[0], rules, listeners=listeners)

    def validate(self) -> None:
        rules, shares = self.rules, self.effort.shares
        require_scheme(rules.scheme)
        if self.format is not None:
            format_called(self.format)
        if not (self.read_as is None or self.read_as in ("text", "binary")):
            raise Error(f"a proof is read as 'text' or 'binary', not {self.read_as!r}")
        if rules.expect is not None and rules.expect not in ("false", "true"):
            raise Error(f"the expected answer must be 'false' or 'true', not {rules.expect!r}")
        require_jobs(shares)
        if shares > 1 and self.listeners.on_step is not None:
            raise Error("several jobs do not go with -v")
        if rules.satisfaction and {"-j", "--backward", "--keep-units", "-p"} & {*self.flags}:
            raise Error("-S does not go with -j, --backward, -c, -l, -L, --keep-units or -p")
        if all(map(is_standard_input, self[:2])):
            raise Error("the formula and the proof cannot both come from standard input")
        require_one_pipe(*self[:2], *(self.via or ()))


def is_standard_input(file: object) -> bool:
    return isinstance(file, str) and file == "-"


def require_one_pipe(*files: object) -> None:
    if sum(map(is_standard_input, files)) > 1:
        raise Error("only one of the files can come from standard input")


def check_files(request: Request, monitor: Monitor) -> Verdict:
    return with_certificate(request, monitor, lambda certificate: certificate.check(), keep=False)


def check_log_files(request: Request, reduced: FormulaSource | None, monitor: Monitor) -> Verdict:
    """The request's proof is a preprocessor's log, and `reduced` its output."""
    from dqrat.checking.logs import check_log

    request = request._replace(rules=request.rules._replace(is_log=True))
    require_one_pipe(request.formula, request.proof, reduced)
    request.validate()
    load = None if reduced is None else partial(Loaded, reduced, monitor, keep=True)
    with ExitStack() as stack:
        inputs = open_certificate(request, monitor, stack, keep=False, readings=2).inputs
        verdict = check_log(inputs, load)
    return verdict._replace(warnings=(*inputs.formula.warnings, *verdict.warnings))


def with_certificate(
    request: Request, monitor: Monitor, work: Callable[[Certificate], Verdict], keep: bool = True
) -> Verdict:
    """Open the files, do the work, and add to its verdict what all formats have in common."""
    request.validate()
    if request.effort.ends_process:
        return_large_allocations()
    with ExitStack() as stack:
        if request.via is None:
            certificate = inner = open_certificate(request, monitor, stack, keep)
            warnings = inner.inputs.formula.warnings
        else:
            from dqrat.certificates.preprocessed import Preprocessed

            log = open_certificate(request.for_log(), monitor, stack, keep)
            inner = open_certificate(request._replace(formula=request.via[1]), monitor, stack, True)
            certificate = Preprocessed(log, inner)
            warnings = log.inputs.formula.warnings + inner.inputs.formula.warnings
        if request.listeners.trims and not certificate.can_be_trimmed:
            raise Error("only a DQRAT proof can be trimmed: translate this with `dqrat convert`")
        try:
            verdict = require_answer(request.rules.expect, work(certificate))
        except RejectedError as rejection:
            verdict = rejection.verdict
    if unheeded := [flag for flag in request.flags if flag not in certificate.flags]:
        verdict = verdict.with_notes(f"note: {', '.join(unheeded)} had no effect on {inner.title}")
    return verdict._replace(warnings=(*warnings, *verdict.warnings))


def try_untrimmed_first(
    reopened: Callable[[], Request], monitor: Monitor, work: Callable[[Certificate], Verdict]
) -> Verdict:
    """`with_certificate` for a translation to IndExtQURes, first tried without trimming.

    If that gives up, the work is done again on the `reopened` files. With -v it trims from the
    start, since a second start would show the steps twice.
    """
    request = reopened()
    if not (request.effort.backward or request.rules.satisfaction or request.listeners.on_step):
        with suppress(TrimmingNeededError):
            effort = request.effort._replace(untrimmed=True)
            return with_certificate(request._replace(effort=effort), monitor, work)
        request = reopened()
    return with_certificate(request, monitor, work)


def open_certificate(
    request: Request, monitor: Monitor, stack: ExitStack, keep: bool, readings: int = 1
) -> Certificate:
    """The formula is loaded once for each share, and each reading of a log."""
    source = stack.enter_context(closing(Source(request.proof)))
    try:
        formula = Loaded(request.formula, monitor, readings * len(request.effort.own_shares), keep)
    except InputError as error:
        if source.size and error.line is not None and is_formula(source.peek()):
            cause = f"{error.cause}; formula and proof seem swapped: the formula comes first"
            raise InputError(error.file, error.line, cause) from None
        raise
    request.rules.stop_if_strict(formula.warnings)
    format = None if request.format is None else format_called(request.format)
    is_forced = request.read_as is not None and (format is None or "-i" in format.flags)
    binary = request.read_as == "binary" if is_forced else None
    advice = [line for each in formats() for line in each.advice(formula)]
    head = Head(source, monitor, len(formula.prefix), binary, advice)
    format = format or next(each for each in formats() if each.recognises(head, formula))
    if request.rules.is_log and format.name != "dqrat":
        raise InputError(head.name, None, "a preprocessor's log must be QRAT or DQRAT")
    proof = stack.enter_context(closing(format.open(head, formula)))
    return format(Inputs(formula, proof, monitor, request.rules, request.effort, request.listeners))


def require_answer(expected: str | None, verdict: Verdict) -> Verdict:
    """Make a verdict `invalid` if it proves another answer than the expected one."""
    if not verdict or expected in (None, verdict.answer):
        return verdict
    reason = f"the formula was expected to be {expected}, but the proof shows the opposite"
    details, evidence = [line.strip() for line in verdict.lines()], {"shown": verdict.answer}
    rejection = Verdict("invalid", reason, details, steps=verdict.steps, evidence=evidence)
    return rejection.with_warnings(*verdict.warnings)
