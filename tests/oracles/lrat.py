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


def reaches_conflict(live, false, hints):
    """True, False if the hints end first, or None for a wrong hint. Repeated literals count."""
    for hint in takewhile(lambda hint: hint > 0, hints):
        rest = [k for k in live.get(hint, [0, 0]) if k not in false]
        if len(rest) != 1:
            return None if rest else True
        false.add(-rest[0])
    return False


def is_rat(live, pivot, false, hints):
    chains = {-hint: hints[i + 1 :] for i, hint in enumerate(hints) if hint < 0}
    for id in (id for id, clause in live.items() if -pivot in clause):
        rest = set(live[id]) - {-pivot}
        if id not in chains:
            return False
        if chains[id][:1] and chains[id][0] > 0:
            if not reaches_conflict(live, false | rest, chains[id]):
                return False
        elif not any(-k in false for k in rest):
            return False
    return True


def lrat_verdict(clauses, steps):
    """The status and the line that `formats/lrat.md` gives. A deletion has the id None."""
    live = {id: list(dict.fromkeys(clause)) for id, clause in enumerate(clauses, 1)}
    for line, (id, literals, hints) in enumerate(steps, 1):
        if id is None:
            live = {id: clause for id, clause in live.items() if id not in hints}
            continue
        if has_witness := literals and literals[0] in literals[1:]:
            literals = literals[: literals.index(literals[0], 1)]
        outcome = reaches_conflict(live, false := set(literals), hints)
        if outcome is False and has_witness:
            return "error", line
        if not (
            outcome or (outcome is False and literals and is_rat(live, literals[0], false, hints))
        ):
            return "invalid", line
        live[id] = literals
    return "verified" if [] in live.values() else "incomplete", None
