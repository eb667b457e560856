"""How a formula's literals are shown: by their numbers, or for a circuit by its names."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from dqrat.result import spell

QUANTIFIERS = {"a": "universal", "e": "existential"}
LEGEND_TITLE = "the names of a circuit's variables:"


class Symbols:
    """`names` has a circuit's names by their numbers in its encoding. Without names it is empty."""

    def __init__(self, names: dict[int, str]) -> None:
        self.names = names

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in self.names.items()}

    def number_of(self, name: bytes) -> int | None:
        return self.numbers.get(name.decode(errors="surrogateescape"))

    def of(self, literal: int) -> int | str:
        """A circuit's literals are all text, even those of a variable that a proof has added."""
        if not self.names:
            return literal
        return "-" * (literal < 0) + self.names.get(abs(literal), str(abs(literal)))

    def each(self, literals: Iterable[int]) -> list[int | str]:
        return list(map(self.of, literals))

    def spell(self, literals: Iterable[int]) -> str:
        return spell(self.each(literals))

    def legend(self, read_back: bool) -> Iterator[str]:
        """Each number with its name, as comments. A title makes dqrat read them back."""
        if read_back and self.names:
            yield LEGEND_TITLE
        yield from (f"{number} {self.names[number]}" for number in sorted(self.names))


NO_SYMBOLS = Symbols({})


def is_fit_name(name: str, number: str) -> bool:
    """No variable may go by the number of another, which no encoding does either."""
    is_number = re.fullmatch(r"[1-9][0-9]{0,9}", name) is not None and int(name) < 2**31
    return name == number if is_number else name.isprintable()


def noting_legend(chunks: Iterator[bytes], names: dict[int, str]) -> Iterator[bytes]:
    """Pass the chunks of DQDIMACS on. If they start with a titled legend, put it into `names`."""
    head, title = bytearray(), f"c {LEGEND_TITLE}".encode()
    for chunk in chunks:
        searched = max(len(head) - 1, 0)
        head += chunk
        has_title, end = title.startswith(head[: len(title)]), head.find(b"\np", searched)
        if has_title and end >= 0:
            text = head[:end].decode(errors="surrogateescape")
            entries = re.findall(r"(?m)^c ([1-9][0-9]{0,9}) ([^-\s]\S*)\s*$", text)
            names.update((int(v), name) for v, name in entries if is_fit_name(name, v))
        yield chunk
        if not has_title or end >= 0:
            break
    del head
    yield from chunks
