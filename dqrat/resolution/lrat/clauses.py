"""The live clauses of an LRAT proof, in a hash table by their ids.

Its memory is proportional to the live clauses, however large and sparse the ids are.
"""

# mypy: disable-error-code="attr-defined,has-type", no-warn-return-any
import cython
from cython import address, cast, declare, pointer, sizeof
from cython.cimports.dqrat.kernel.types import Lit
from cython.cimports.dqrat.resolution.lrat.clauses import IdSlot, LratClause
from cython.cimports.dqrat.resolution.lrat.reading import ClauseId
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libcpp.algorithm import copy, find, sort, unique
from cython.cimports.libcpp.vector import vector


class ClausesById:
    def __init__(self) -> None:
        self.slots.resize(4)
        self.shift = 62

    def __dealloc__(self) -> None:
        for slot in self.slots:
            free(slot.clause)

    def home(self, id: ClauseId) -> int:
        """Where the search for an id starts. The factor is 2^64 over the golden ratio."""
        factor = cast(cython.ulonglong, 0x9E3779B9) << 32 | 0x7F4A7C15
        return cast(cython.ulonglong, id) * factor >> self.shift

    def slot(self, id: ClauseId) -> pointer[IdSlot]:
        """The slot that has the id, or else the free one where it would go."""
        i = self.home(id)
        while self.slots[i].id != id and self.slots[i].id != 0:
            i = (i + 1) & (self.slots.size() - 1)
        return address(self.slots[i])

    def insert(self, id: ClauseId, literals: pointer[vector[Lit]]) -> pointer[LratClause]:
        """The id must not be live."""
        if 3 * self.count >= self.slots.size():
            self.grow()
        size = sizeof(LratClause) + literals.size() * sizeof(Lit)
        if (clause := cast(pointer[LratClause], malloc(size))) == cython.NULL:
            raise MemoryError
        clause.size, clause.translated_id = literals.size(), 0
        copy(literals.begin(), literals.end(), address(clause.literals[0]))
        self.slot(id)[0] = IdSlot(id, clause)
        self.count += 1
        self.literals += clause.size
        self.empty_clauses += clause.size == 0
        if self.indexed_literals > 2 * self.literals + self.slots.size() + self.occurrences.size():
            self.occurrences.clear()  # most of its entries are of deleted clauses
        if not self.occurrences.empty():
            self.index(id, clause)
        return clause

    def grow(self) -> int:
        old = declare(vector[IdSlot])
        old.resize(2 * self.slots.size())
        old.swap(self.slots)
        self.shift -= 1
        for slot in old:
            if slot.id != 0:
                self.slot(slot.id)[0] = slot
        return 0

    def remove(self, slot: pointer[IdSlot]) -> None:
        """Free a slot, and move back the later ones whose search would stop at it."""
        self.count -= 1
        self.literals -= slot.clause.size
        self.empty_clauses -= slot.clause.size == 0
        free(slot.clause)
        gap, mask = cast(cython.size_t, slot - self.slots.data()), self.slots.size() - 1
        i = (gap + 1) & mask
        while self.slots[i].id != 0:
            if (i - self.home(self.slots[i].id)) & mask >= (i - gap) & mask:
                self.slots[gap], gap = self.slots[i], i
            i = (i + 1) & mask
        self.slots[gap] = IdSlot(0, cython.NULL)

    def index(self, id: ClauseId, clause: pointer[LratClause]) -> int:
        self.indexed_literals += clause.size
        for literal in clause.literals[: clause.size]:
            if literal >= self.occurrences.size():
                self.occurrences.resize(literal + 1)
            self.occurrences[literal].push_back(id)
        return 0

    def with_literal(self, literal: Lit) -> pointer[vector[ClauseId]]:
        """The ids of the live clauses that have a literal, in increasing order."""
        if self.occurrences.empty():
            self.indexed_literals = 0
            for slot in self.slots:
                if slot.id != 0:
                    self.index(slot.id, slot.clause)
        if literal >= self.occurrences.size():
            self.occurrences.resize(literal + 1)
        ids, kept = address(self.occurrences[literal]), cast(cython.size_t, 0)
        for i in range(ids.size()):
            # Since it was listed, the id may have been deleted, or given to another clause.
            if (clause := self.slot(ids[0][i]).clause) != cython.NULL:
                first = address(clause.literals[0])
                if find(first, first + clause.size, literal) != first + clause.size:
                    ids[0][kept], kept = ids[0][i], kept + 1
        ids.resize(kept)
        sort(ids.begin(), ids.end())
        ids.erase(unique(ids.begin(), ids.end()), ids.end())
        return ids
