"""A window: some consecutive lemmas to test, and the clauses that each may use.

Some literals are *given* as true throughout. The clauses that they satisfy are left out, and so are
their negations. The other variables are numbered anew as they occur, to lie close in memory.
"""

import cython
from cython import cast, pointer
from cython.cimports.dqrat.checking.lanes.window import (
    ENTRY_HEADER,
    MOST_VARIABLES,
    MOST_WORDS,
    PADDING,
    SATISFIED,
    UNNAMED,
    Lemma,
    entry_at,
    has_avx2,
    has_avx512,
)
from cython.cimports.dqrat.kernel.propagation import FALSE
from cython.cimports.dqrat.kernel.types import NONE, Lit, Ref
from cython.cimports.libc.limits import INT_MAX


def supported_vectors() -> list[str]:
    """The kinds of vector that this processor has, the widest first."""
    return ["avx512"] * bool(has_avx512()) + ["avx2"] * bool(has_avx2()) + ["baseline"]


class Window:
    """A subclass fills it, and appends False to `is_implied` for each step."""

    def clear(self) -> int:
        self.renamed.assign(2 * self.kernel.prefix.variables.size(), UNNAMED)
        self.variables = PADDING
        self.entries.assign(ENTRY_HEADER, 0)  # the entry at NONE stands for every clause left out
        self.lemmas.clear()
        self.is_implied.clear()
        self.chains.clear()
        return 0

    def give(self, literal: Lit) -> None:
        self.renamed[literal], self.renamed[literal ^ 1] = SATISFIED, FALSE

    def append(self, literals: pointer[Lit], size: int, ref: Ref) -> int:
        """Add a clause that is live at the start. Returns its place, or NONE if it is satisfied."""
        renamed, place = self.renamed.data(), self.entries.size()
        if place > MOST_WORDS or self.variables + size > MOST_VARIABLES:
            raise OverflowError
        self.entries.resize(place + ENTRY_HEADER + size)
        entry, kept = entry_at(self.entries.data(), place), cast(cython.int, 0)
        for literal in literals[:size]:
            if renamed[literal] == SATISFIED:
                self.entries.resize(place)
                return NONE
            if renamed[literal] == UNNAMED:
                renamed[literal], renamed[literal ^ 1] = 2 * self.variables, 2 * self.variables + 1
                self.variables += 1
            entry.literals[kept] = renamed[literal]
            kept += cast(cython.int, renamed[literal] != FALSE)
        entry.size, entry.first, entry.end, entry.ref = kept, 0, INT_MAX, ref
        entry.is_shortened = kept < size
        self.entries.resize(place + ENTRY_HEADER + kept)
        return place

    def append_new(self, literals: pointer[Lit], size: int, ref: Ref, is_tested: bool) -> int:
        """`append` for the clause that the last step adds. Only later lemmas may use it."""
        place, step = self.append(literals, size, ref), self.is_implied.size() - 1
        if is_tested and place == NONE:  # its negation contradicts a given literal
            self.is_implied[step] = True
        elif is_tested:
            self.lemmas.push_back(Lemma(place, step, 0, 0))
        entry_at(self.entries.data(), place).first = self.lemmas.size()
        return place

    def end_entry(self, place: int) -> None:
        """The last step deletes this clause, so no later lemma may use it."""
        entry = entry_at(self.entries.data(), place)
        entry.end = min(entry.end, cast(cython.int, self.lemmas.size()))  # it may be deleted twice
