"""How a formula's literals are shown: by their numbers, or for a circuit by its names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from dqrat.result import spell


class Symbols:
    """`names` has a circuit's names by their numbers in its encoding. For DQDIMACS it is empty."""

    def __init__(self, names: dict[int, str]) -> None:
        self.names = names

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in self.names.items()}

    def of(self, literal: int) -> int | str:
        """A circuit's literals are all text, even those of a variable that a proof has added."""
        if not self.names:
            return literal
        return "-" * (literal < 0) + self.names.get(abs(literal), str(abs(literal)))

    def each(self, literals: Iterable[int]) -> list[int | str]:
        return list(map(self.of, literals))

    def spell(self, literals: Iterable[int]) -> str:
        return spell(self.each(literals))

    def legend(self) -> Iterator[str]:
        """Each number with its name, for the comments of an encoding."""
        return (f"{number} {self.names[number]}" for number in sorted(self.names))


NO_SYMBOLS = Symbols({})
