"""What can go wrong, apart from a verdict."""

from dqrat.result import Verdict


class Error(Exception):
    """The base of all errors that dqrat raises."""


class InputError(Error):
    """A file cannot be read or parsed. `line` is None if the cause is not on one line.

    `found` is the word that was not expected, if there is one. It is empty for the file's end.
    """

    def __init__(self, file: str, line: int | None, cause: str, found: bytes | None = None) -> None:
        super().__init__(file, line, cause)
        self.file, self.line, self.cause, self.found = file, line, cause, found

    def __str__(self) -> str:
        place = printable(self.file) + ("" if self.line is None else f":{self.line}")
        return f"{place}: {self.cause}"


class UsageError(Error):
    """The arguments do not fit together. A command then prints no status line."""


class InvalidStepError(Error):
    """A step breaks its rule. The message names the side condition that fails."""


class TimeLimitError(Error):
    """The time limit was reached."""


class RejectedError(Exception):
    """Carries a negative verdict. Raising it makes the open outputs discard their files."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


class TrimmingNeededError(Exception):
    """A forward translation gives up: the proof must be read again, and be trimmed first."""


def require_verified(verdict: Verdict) -> Verdict:
    if not verdict:
        raise RejectedError(verdict)
    return verdict


def printable(text: str | bytes) -> str:
    """Text from outside, made safe for a terminal and unable to start a line of its own."""
    if isinstance(text, bytes):
        return "".join(chr(byte) if 32 <= byte < 127 else f"\\x{byte:02x}" for byte in text)
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def excerpt(line: bytes) -> str:
    """The start of a line for a message. Runs of blanks shrink, so that they hide no word."""
    words = b" ".join(filter(None, line.strip().replace(b"\t", b" ").split(b" ")))
    return printable(words[:60]) + ("..." if len(words) > 60 else "")
