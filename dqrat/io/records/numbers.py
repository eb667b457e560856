"""Literals and variables that a Python caller gives, checked before they reach compiled code."""

import operator
from collections.abc import Iterable

from dqrat.errors import Error

LARGEST = 2**31 - 1


def refuse_bytes(numbers: object) -> None:
    """Python would iterate over bytes as integers, and so read text as its character codes."""
    is_view = isinstance(numbers, memoryview) and numbers.format == "B"
    if is_view or isinstance(numbers, bytes | bytearray):
        advice = "to have a file parsed, pass its path or the file object"
        raise Error(f"expected a list of integers, not {type(numbers).__name__}: {advice}")


def as_literals(literals: Iterable[int]) -> list[int]:
    refuse_bytes(literals)
    try:
        numbers = list(map(operator.index, literals))
    except TypeError:
        raise Error(f"expected a list of integers, not {literals!r:.60}") from None
    if numbers and (0 in numbers or max(numbers) > LARGEST or min(numbers) < -LARGEST):
        raise Error(f"a literal is 0 or out of range: variables go from 1 to {LARGEST}")
    return numbers


def as_variables(variables: Iterable[int]) -> list[int]:
    numbers = as_literals(variables)
    if numbers and min(numbers) < 0:
        raise Error(f"{min(numbers)} is negative, where a variable is needed")
    return numbers


def spread(arguments: Iterable[int | Iterable[int]]) -> list[int]:
    """Flatten arguments that are each a number or a list of numbers."""
    numbers = list[int]()
    for each in arguments:
        refuse_bytes(each)
        numbers += each if isinstance(each, Iterable) else (each,)
    return numbers


def flattened(arguments: Iterable[int | Iterable[int]]) -> list[int]:
    return as_variables(spread(arguments))
