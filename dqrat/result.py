"""What a check finds."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a check. `--json` prints the same fields."""

    status: str
    """`verified`, `invalid`, `incomplete`, `timeout` or `memory`."""
    message: str
    """What happened, in words. For an invalid step, the evidence follows on further lines."""
    line: int | None = None
    """The line on which the invalid step starts; in a binary proof, the step's number."""
    warnings: tuple[str, ...] = ()
    steps: dict[str, int] = field(default_factory=dict)
    """How many steps each rule justified."""
    answer: str | None = None
    """What a verified proof shows the formula to be: `false` or `true`."""
    calculus: str | None = None
    """The proof system in which the proof was verified."""


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def spell(numbers: list[int] | tuple[int, ...], most: int = 40) -> str:
    """Numbers for a message, cut short if there are many."""
    words = " ".join(map(str, numbers[:most]))
    return words if len(numbers) <= most else f"{words} ... {len(numbers) - most} more"
