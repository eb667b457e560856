"""The two players of a formula: whose a strategy is, and who moves first."""

from collections.abc import Iterable
from functools import reduce

from dqrat.errors import InputError
from dqrat.formula.levels import Levels
from dqrat.formula.loading import Loaded
from dqrat.kernel.dependencies import EMPTY
from dqrat.runtime.monitor import Monitor

# Whether a fact of a file speaks for Skolem functions, the fact in words, and its line.
Clue = tuple[bool, str, int | None]


def possible_kinds(name: str, formula: Loaded, clues: Iterable[Clue]) -> list[bool]:
    """True for Skolem and False for Herbrand functions; both if the file has no clue."""
    skolem, reason = None, ""
    for fits_skolem, fact, line in clues:
        if skolem is None:
            skolem, reason = fits_skolem, fact
        elif fits_skolem != skolem:
            kind = "Skolem" if skolem else "Herbrand"
            raise InputError(name, line, f"{fact}, but these are {kind} functions, since {reason}")
    is_qbf = Levels(formula.prefix).is_qbf
    if skolem is False and not is_qbf:
        cause = f"these are Herbrand functions, since {reason}, but the formula is no QBF"
        raise InputError(name, None, cause)
    return [skolem] if skolem is not None else [True, False] if is_qbf else [True]


def variables_of(formula: Loaded, existential: bool) -> list[int]:
    """One player's variables. A circuit's gates belong to neither."""
    prefix = formula.prefix
    if not existential:
        return list(prefix.universal_names())
    if formula.circuit is None:
        return list(prefix.existentials())
    return [v for v in formula.circuit.variables if prefix.quantifier(v) == "e"]


def outermost_block(formula: Loaded, existential: bool) -> list[int]:
    """The variables that this player sets before the other sets any, by increasing number.

    These are the existentials that depend on nothing, or the universals on which all depend.
    A circuit's idle variables count for neither.
    """
    prefix = formula.prefix
    existentials = Monitor().each(x for x in variables_of(formula, True) if x not in formula.idle)
    universals = prefix.set_of([u for u in prefix.universal_names() if u not in formula.idle])
    sets = {x: prefix.sets.intersect(prefix.set_of([x]), universals) for x in existentials}
    if existential:
        return sorted(x for x, seen in sets.items() if seen == EMPTY)
    return sorted(prefix.names_in(reduce(prefix.sets.intersect, set(sets.values()), universals)))
