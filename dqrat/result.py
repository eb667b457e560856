"""What a check finds: as a `Verdict` inside the package, and as a `Result` for the caller."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple, NoReturn

VERSION = "0.4.0"
FINDINGS = ("status", "message", "line", "warnings", "steps", "answer", "calculus")


class Result(SimpleNamespace):  # importing dataclasses would take a fifth of a small check's time
    """The outcome of a check. It is frozen, and `--json` prints the same fields."""

    status: str
    """`verified`, `done`, `invalid`, `incomplete`, `uncertified`, `timeout` or `memory`."""
    message: str
    """What happened, in words. For an invalid step, the evidence follows on further lines."""
    line: int | None
    """The line on which the invalid step starts; in a binary proof, the step's number."""
    warnings: tuple[str, ...]
    steps: dict[str, int]
    """How many steps each rule justified."""
    answer: str | None
    """What a verified proof shows the formula to be: `false` or `true`."""
    calculus: str | None
    """The proof system in which the proof was verified."""
    formula: str | None
    """The formula's file, as the call named it. What was made in Python has no name."""
    proof: str | None
    seconds: float
    """The wall-clock time of the call."""
    peak_bytes: int
    """The most memory that the process has held so far."""
    version: str
    evidence: dict[str, Any] | None
    """As data: why a step is invalid, or how far the work got before a limit."""

    def __init__(
        self,
        *,
        status: str = "",
        message: str = "",
        line: int | None = None,
        warnings: tuple[str, ...] = (),
        steps: dict[str, int] | None = None,
        answer: str | None = None,
        calculus: str | None = None,
        formula: str | None = None,
        proof: str | None = None,
        seconds: float = 0.0,
        peak_bytes: int = 0,
        version: str = VERSION,
        evidence: dict[str, Any] | None = None,
        **details: Any,  # fields that only one operation has, such as `gates`
    ) -> None:
        super().__init__(
            status=status,
            message=message,
            line=line,
            warnings=warnings,
            steps=steps or {},
            answer=answer,
            calculus=calculus,
            formula=formula,
            proof=proof,
            seconds=seconds,
            peak_bytes=peak_bytes,
            version=version,
            evidence=evidence,
            **details,
        )

    def __eq__(self, other: object) -> bool:
        """Compare the findings only, not the costs or the names of the files."""
        if not isinstance(other, Result):
            return NotImplemented
        return all(getattr(self, name) == getattr(other, name) for name in FINDINGS)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        """Whether the call succeeded, so that `assert check(...)` means what it says."""
        return self.status in ("verified", "done")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a result is frozen")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a result is frozen")


class Verdict(NamedTuple):
    """The parts of a `Result`. A caller may add to them or replace them until `render`."""

    status: str
    reason: str  # one line; if there is a proved answer, it follows "the formula is false: "
    details: Sequence[str] = ()  # the evidence in words
    advice: Sequence[str] = ()
    notes: Sequence[str] = ()
    subject: str = "the formula"  # what the answer is about
    answer: str | None = None
    calculus: str | None = None
    line: int | None = None
    steps: Mapping[str, int] = {}
    evidence: dict[str, Any] | None = None
    warnings: Sequence[str] = ()
    fields: Mapping[str, Any] = {}  # those of the result that only one operation has

    def __bool__(self) -> bool:
        return self.status in ("verified", "done")

    def with_notes(self, *notes: str, **fields: Any) -> "Verdict":
        return self._replace(notes=(*self.notes, *notes), fields={**self.fields, **fields})

    def with_warnings(self, *warnings: str) -> "Verdict":
        return self._replace(warnings=(*self.warnings, *warnings))

    def lines(self) -> list[str]:
        claim = f"{self.subject} is {self.answer}: " if self and self.answer else ""
        indented = [*self.details, *(f"hint: {advice}" for advice in self.advice)]
        return [claim + self.reason, *(f"  {line}" for line in indented), *self.notes]

    def render(self) -> Result:
        same = {name: getattr(self, name) for name in ("line", "answer", "calculus", "evidence")}
        text, steps, warnings = "\n".join(self.lines()), dict(self.steps), tuple(self.warnings)
        return Result(
            status=self.status, message=text, steps=steps, warnings=warnings, **same, **self.fields
        )


def replace(result: Result, **changes: Any) -> Result:
    return Result(**vars(result) | changes)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def spell(numbers: Sequence[int | str], most: int = 40) -> str:
    """Numbers or names for a message, cut short if there are many."""
    words = " ".join(map(str, numbers[:most]))
    return words if len(numbers) <= most else f"{words} ... {len(numbers) - most} more"
