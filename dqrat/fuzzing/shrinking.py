"""Shrink a case while the tool fails on it in the same way.

This is delta debugging (Zeller and Hildebrandt). Each kind of edit is tried on half of its items at
once, then on quarters, and so on. The kinds take turns at each size, since one may succeed where
another is stuck: a false formula needs all clauses of its core, but few of its variables.
"""

from collections.abc import Callable, Iterator
from itertools import count, islice

from dqrat.fuzzing.cases import Case, Edit
from dqrat.runtime.monitor import Monitor


class Shrinker:
    """`case` is the smallest so far on which the tool `fails`."""

    def __init__(self, case: Case, fails: Callable[[Case], bool]) -> None:
        self.case, self.fails = case, fails
        self.tried = {hash(case.text)}
        self.oddities = case.oddities()  # kept, since a circuit must be parsed to find them

    def run(self) -> None:
        while self.try_edits(Case.coarse_edits) or self.try_edits(Case.fine_edits):
            pass
        for i in count():
            if (candidate := next(islice(self.case.spellings(), i, None), None)) is None:
                break
            self.take(candidate)

    def try_edits(self, edits: Callable[[Case], Iterator[Edit]]) -> bool:
        """Go to ever smaller parts. Returns whether the case has shrunk.

        It returns as soon as the case has halved, since large parts may then succeed again.
        """
        start, parts, longest = self.case, 1, 2
        while parts < longest and 2 * self.case.matrix_size() > start.matrix_size():
            parts, longest = 2 * parts, 0
            for number in count():
                if (edit := next(islice(edits(self.case), number, None), None)) is None:
                    break
                longest = max(longest, len(edit.items))
                size = -(-len(edit.items) // parts)
                # An edit removes its items, so those before it keep their places.
                for end in range(len(edit.items), 0, -size or -1):
                    part = edit.items[max(end - size, 0) : end] if edit else ()
                    if edit and part and self.take_if_smaller(edit.apply(part)):
                        edit = next(islice(edits(self.case), number, None), None)
        return self.case is not start

    def take_if_smaller(self, candidate: Case) -> bool:
        Monitor().check()
        return candidate.size() < self.case.size() and self.take(candidate)

    def take(self, candidate: Case) -> bool:
        """A new oddity, such as an empty clause, could lead to another bug of the same kind."""
        oddities = candidate.oddities()
        if not oddities <= self.oddities or hash(candidate.text) in self.tried:
            return False
        self.tried.add(hash(candidate.text))
        if not self.fails(candidate):
            return False
        self.case, self.oddities = candidate, oddities
        return True
