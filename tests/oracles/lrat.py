"""LRAT as Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp define it."""

from itertools import takewhile


def propagates_to_conflict(live, false, hints):
    """Each hint must leave at most one literal. `false` gains the negations of the units."""
    for hint in hints:
        rest = live[hint] - false
        if len(rest) != 1:
            return not rest
        false.add(-min(rest))
    return False


def holds(live, literals, hints):
    false = set(literals)
    if propagates_to_conflict(live, false, takewhile(lambda hint: hint > 0, hints)):
        return True
    groups = {
        -h: list(takewhile(lambda k: k > 0, hints[i + 1 :])) for i, h in enumerate(hints) if h < 0
    }
    if not literals or list(groups) != sorted(i for i in live if -literals[0] in live[i]):
        return False
    resolvents = ((set(literals) | live[i] - {-literals[0]}, groups[i]) for i in groups)
    return all(
        any(-k in resolvent for k in resolvent) or propagates_to_conflict(live, resolvent, group)
        for resolvent, group in resolvents
    )


def lrat_refutes(clauses, text):
    """A hint or a deletion that names no live clause raises `KeyError`."""
    live, last = dict(enumerate(map(frozenset, clauses), 1)), len(clauses)
    for words in map(str.split, text.splitlines()):
        if words[1] == "d":
            for word in words[2:-1]:
                del live[int(word)]
            continue
        id, *numbers = map(int, words)
        literals, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 : -1]
        if id <= last or not holds(live, literals, hints):
            return False
        if not literals:
            return True
        live[id], last = frozenset(literals), id
    return False
