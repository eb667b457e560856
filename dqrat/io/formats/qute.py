"""Qute's trace of a circuit, which has names where its other traces have numbers."""

from collections.abc import Iterable, Iterator

from dqrat.errors import InputError, excerpt
from dqrat.io.diagnosis import FOR_THE_ENCODING
from dqrat.io.records.buffer import Buffer
from dqrat.kernel.kinds import LEMMA


def is_named_trace(lines: Iterator[bytes]) -> bool:
    """Look for a name in the prefix, or for the first step. DQRAT can start with `a` or `e` too."""
    for words in map(bytes.split, lines):
        if len(words) > 4 and words[-2:] == [b"0", b"0"] and b" 1 0 " in b" ".join([b"", *words]):
            return True
        if words[0] not in (b"a", b"e") or len(words) == 1:
            return False
        if not words[1].lstrip(b"+-").isdigit():
            return True
    return False


class NamedTraceScanner:
    """Gives the same records as a `TextScanner` does for a trace with numbers.

    `names` has the circuit's names by their numbers, and `variables` are those that are no gates.
    """

    def __init__(self, name: str, names: dict[int, str], variables: Iterable[int]) -> None:
        self.name, self.line, self.carry = name, 0, list[bytes]()
        self.literals = {name.encode(): number for number, name in names.items()}
        self.literals |= {b"-" + name: -number for name, number in self.literals.items()}
        self.unlisted = set(variables)  # those that the trace's prefix has not had yet

    def feed(self, chunk: bytes) -> Buffer:
        buffer, (*lines, rest) = Buffer(), chunk.split(b"\n")
        if lines:
            lines[0], self.carry = b"".join([*self.carry, lines[0]]), []
        self.carry.append(rest)
        for line in lines:
            self.line += 1
            words = line.split()
            if words[:1] in ([b"a"], [b"e"]):
                words = self.after_prefix(words)
            if words and not line.lstrip().startswith(b"c"):
                self.read_step(words, buffer)
        return buffer

    def finish(self) -> Buffer:
        return self.feed(b"\n")

    def check(self) -> bool:
        return True  # `feed` raises its errors itself

    def after_prefix(self, words: list[bytes]) -> list[bytes]:
        """The last prefix line may lack its 0, and go on with the first step. Returns that step.

        A variable can be called 0 or 1, as the step's first words are. But the prefix lists each
        variable once, so the step starts at the first word that is not a variable yet to be listed.
        """
        end = 1
        while end < len(words) - 1 and self.literals.get(words[end]) in self.unlisted:
            self.unlisted.remove(self.literals[words[end]])
            end += 1
        rest = words[end:]
        if rest in ([], [b"0"]):
            return []
        if len(rest) < 5 or rest[:2] != [b"1", b"0"]:
            raise self.unknown(rest[0], "variable")
        return rest

    def read_step(self, words: list[bytes], buffer: Buffer) -> None:
        """A name can be 0, but an id cannot. So the literals end at the last 0 but one."""
        try:
            end = len(words) - 2 - words[-2:1:-1].index(b"0")
            if words[-1] != b"0" or words[1] not in (b"0", b"1"):
                raise ValueError
            id, literals = int(words[0]), [self.literals[word] for word in words[2:end]]
            for record in ([id], literals) if words[1] == b"0" else ([id, 1, *literals],):
                buffer.append(LEMMA, record, self.line)
            buffer.append(LEMMA, list(map(int, words[end + 1 : -1])), self.line)
        except KeyError as error:
            raise self.unknown(error.args[0], "literal") from None
        except (ValueError, OverflowError):
            cause = f"expected 'ID KIND literals 0 premises 0', found '{excerpt(b' '.join(words))}'"
            cause += ": the file looks truncated" * (words[-1] != b"0")
            raise InputError(self.name, self.line, cause) from None

    def unknown(self, word: bytes, what: str) -> InputError:
        cause = f"'{excerpt(word)}' is no {what} of the circuit ({FOR_THE_ENCODING})"
        return InputError(self.name, self.line, cause)
