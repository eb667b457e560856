"""The multiset of live clauses.

Clauses lie end to end in one arena. Equal clauses are stored once, with a count of copies, and a
hash table finds them. The clause that a step is about is first *staged*: that drops repeated
literals and makes membership a lookup. To read clauses, use `clause`, `live` and `index`.
"""

from __future__ import annotations

import cython
from cython import address, cast, declare, pointer, sizeof
from cython.cimports.dqrat.kernel.lists import Lists
from cython.cimports.dqrat.kernel.memory import prefer_huge_pages, prefetch
from cython.cimports.dqrat.kernel.prefix import Prefix
from cython.cimports.dqrat.kernel.store import Slot
from cython.cimports.dqrat.kernel.types import HEADER, NONE, Clause, Flag, Lit, Ref, clause_at
from cython.cimports.dqrat.kernel.views import Occurrences
from cython.cimports.libc.limits import INT_MAX, UINT_MAX
from cython.cimports.libc.stdlib import free, realloc
from cython.cimports.libc.string import memmove, memset
from cython.cimports.libcpp.algorithm import binary_search, copy, find, sort
from cython.cimports.libcpp.unordered_map import unordered_map
from cython.cimports.libcpp.vector import vector


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
@cython.returns(cython.uint)
@cython.locals(literal=Lit)
def scatter(literal: Lit) -> int:
    """A literal's share of a clause's hash. The shares are added, so order does not matter."""
    bits = cast(cython.ulonglong, literal) * cast(cython.ulonglong, 0x2545F4914F6CDD1D)
    return ((bits ^ (bits >> 32)) * cast(cython.ulonglong, 0x2545F4914F6CDD1D)) >> 32


def find_occurrence(store: pointer[None], literal: Lit, i: int) -> Ref:
    return cast(Store, store).occurrence(literal, i)


class Store:
    def __init__(self) -> None:
        self.resize_arena(HEADER)
        memset(self.arena, 0, HEADER * sizeof(Lit))  # no clause is at NONE
        self.end, self.growth, self.short_clause = HEADER, 2, 64
        self.table.resize(16)
        self.hash_mask, self.occurrences = UINT_MAX, Lists(1)
        self.reader.store, self.reader.find = cast(cython.p_void, self), find_occurrence
        self.fit(1)

    def __dealloc__(self) -> None:
        free(self.arena)

    def fit(self, variables: int) -> int:
        self.is_staged.resize(2 * variables)
        if self.indexed:
            self.occurrences.fit(2 * variables)
        return 0

    def clear(self) -> None:
        """Remove all clauses, from a store that has no occurrence lists."""
        self.clear_stage()
        memset(self.table.data(), 0, self.table.size() * sizeof(Slot))
        self.extra_copies.clear()
        self.end, self.garbage, self.count = HEADER, 0, 0

    def clear_stage(self) -> None:
        is_staged = self.is_staged.data()
        for literal in self.staged.data()[: self.staged.size()]:
            is_staged[literal] = False
        self.staged.clear()
        self.staged_hash = self.staged_clashes = 0

    def stage(self, literal: Lit) -> int:
        assert 2 <= literal < self.is_staged.size()
        if not self.is_staged[literal]:
            self.staged.push_back(literal)
            self.is_staged[literal] = True
            self.staged_hash += scatter(literal)
            self.staged_clashes += self.is_staged[literal ^ 1]
        return 0

    def stage_known(self, prefix: Prefix, names: pointer[int], size: int) -> int:
        """Start to stage a step's clause, and return how many names are done.

        This is `stage` for the names in the prefix's table, as one tight loop.
        """
        is_staged = self.is_staged.data()
        for literal in self.staged.data()[: self.staged.size()]:
            is_staged[literal] = False
        if self.staged.size() < size:
            self.staged.resize(size)
        staged, variables = self.staged.data(), prefix.by_small_name.data()
        known, key = prefix.by_small_name.size(), cast(cython.uint, 0)
        done, count, clashes = cast(cython.size_t, 0), cast(cython.size_t, 0), cast(cython.int, 0)
        while done < size:
            name = cast(cython.uint, max(names[done], -names[done]))
            if name >= known or variables[name] == NONE:
                break
            literal = cast(Lit, 2 * variables[name] + (names[done] < 0))
            assert 2 <= literal < self.is_staged.size()
            if not is_staged[literal]:
                clashes += is_staged[literal ^ 1]
                staged[count], is_staged[literal] = literal, True
                count, key = count + 1, key + scatter(literal)
            done += 1
        self.staged.resize(count)
        self.staged_hash, self.staged_clashes = key, clashes
        return done

    def stage_literals(self, literals: pointer[Lit], size: int) -> int:
        self.clear_stage()
        for literal in literals[:size]:
            self.stage(literal)
        return 0

    def stage_clause(self, ref: Ref) -> int:
        return self.stage_literals(self.arena + ref + HEADER, clause_at(self.arena, ref).size)

    def unstage(self, literal: Lit) -> None:
        i = 0
        while self.staged[i] != literal:
            i += 1
        self.staged.erase(self.staged.begin() + i)
        self.is_staged[literal] = False
        self.staged_hash -= scatter(literal)
        self.staged_clashes -= self.is_staged[literal ^ 1]

    def find(self) -> pointer[Slot]:
        """The slot of the staged clause. Its `ref` is NONE if the clause is not live."""
        return self.find_staged_of(self)

    def find_staged_of(self, other: Store) -> pointer[Slot]:
        """`find` for the clause staged in another store, which must be fitted to our variables."""
        mask = self.table.size() - 1
        key = other.staged_hash & self.hash_mask
        i = key & mask
        while self.table[i].ref != NONE:
            slot = address(self.table[i])
            if slot.hash == key and other.equals_staged(clause_at(self.arena, slot.ref)):
                break
            i = (i + 1) & mask
        return address(self.table[i])

    def anticipate(self, prefix: Prefix, names: pointer[int], size: int, reduced: bool) -> None:
        """Prefetch the hash slot of a later step's clause, and if `reduced` that of its result.

        In a large table each lookup would otherwise wait for main memory.
        """
        if self.table.size() > 1 << 16 and 0 < size <= 16:
            key, mask = cast(cython.uint, 0), self.table.size() - 1
            for i in range(size - 1, -1, -1):
                if reduced and i == 0:
                    prefetch(address(self.table[key & mask]))
                if abs(names[i]) < prefix.by_small_name.size():
                    key += scatter(2 * prefix.by_small_name[abs(names[i])] + (names[i] < 0))
            prefetch(address(self.table[key & mask]))

    def equals_staged(self, clause: pointer[Clause]) -> bool:
        for literal in clause.literals[: clause.size]:
            if not self.is_staged[literal]:
                return False
        return clause.size == self.staged.size()

    def has(self, ref: Ref, literal: Lit) -> bool:
        """Whether a clause has a literal. A long one is read in full only the first time."""
        first = self.arena + ref + HEADER
        end = first + clause_at(self.arena, ref).size
        if end - first <= self.short_clause:
            return find(first, end, literal) != end
        literals = address(self.sorted_copies[ref])
        if literals.empty():
            literals.assign(first, end)
            sort(literals.begin(), literals.end())
        return binary_search(literals.begin(), literals.end(), literal)

    def add(self) -> Ref:
        """Add a copy of the staged clause. Returns the clause if this is its only copy."""
        if 4 * self.count >= 3 * self.table.size():
            self.resize_table(2 * self.table.size())
        slot = self.find()
        if slot.ref != NONE:
            self.extra_copies[slot.ref] += 1
            clause_at(self.arena, slot.ref).flags |= Flag.COPIED
            return NONE
        ref, end = self.end, self.end + HEADER + self.staged.size()
        if end >= INT_MAX:
            raise OverflowError
        if end > self.capacity:
            self.resize_arena(self.growth * end)
        self.end, clause = end, clause_at(self.arena, ref)
        clause.size, clause.search = self.staged.size(), 2
        clause.flags = Flag.TAUTOLOGY if self.staged_clashes else 0
        copy(self.staged.begin(), self.staged.end(), self.arena + ref + HEADER)
        slot[0] = Slot(self.staged_hash & self.hash_mask, ref)
        self.count += 1
        assert self.count < self.table.size()  # `find` needs an empty slot to stop at
        self.add_occurrences(ref)
        return ref

    def copies(self, ref: Ref) -> int:
        return 1 + self.extra_copies[ref] if clause_at(self.arena, ref).flags & Flag.COPIED else 1

    def remove_extra_copy(self, ref: Ref) -> bool:
        """Remove a copy of a clause, unless it is the only one. Returns whether it did."""
        if not clause_at(self.arena, ref).flags & Flag.COPIED:
            return False
        self.extra_copies[ref] -= 1
        if self.extra_copies[ref] == 0:
            self.extra_copies.erase(ref)
            clause_at(self.arena, ref).flags &= ~Flag.COPIED
        return True

    def remove(self, slot: pointer[Slot]) -> None:
        """Remove a clause's last copy."""
        clause = clause_at(self.arena, slot.ref)
        clause.flags |= Flag.DEAD
        self.garbage += HEADER + clause.size
        self.count -= 1
        # Linear probing allows no gaps. Move each later slot into the hole, unless that would put
        # it before the place where the search for its hash starts.
        mask = self.table.size() - 1
        hole = cast(cython.size_t, slot - self.table.data())
        i = (hole + 1) & mask
        while self.table[i].ref != NONE:
            if (i - self.table[i].hash) & mask >= (i - hole) & mask:
                self.table[hole] = self.table[i]
                hole = i
            i = (i + 1) & mask
        self.table[hole].ref = NONE

    def resize_arena(self, capacity: int) -> int:
        arena = realloc(self.arena, capacity * sizeof(Lit))
        if not arena:
            raise MemoryError
        prefer_huge_pages(arena, capacity * sizeof(Lit))
        self.arena, self.capacity = cast(pointer[cython.int], arena), capacity
        return 0

    def resize_table(self, size: int) -> int:
        table = declare(vector[Slot])
        table.reserve(size)
        prefer_huge_pages(table.data(), size * sizeof(Slot))
        table.resize(size)
        for slot in self.table:
            if slot.ref != NONE:
                i = slot.hash & (size - 1)
                while table[i].ref != NONE:
                    i = (i + 1) & (size - 1)
                table[i] = slot
        self.table.swap(table)
        return 0

    def names(self, ref: Ref, prefix: Prefix) -> list[int]:
        return [prefix.name(literal) for literal in self.clause(ref)]

    def is_listed(self, ref: Ref) -> bool:
        """Whether a live clause belongs on its literals' occurrence lists."""
        return clause_at(self.arena, ref).flags & (Flag.TAUTOLOGY | self.required) == self.required

    def add_occurrences(self, ref: Ref) -> int:
        clause = self.clause(ref)
        assert not clause.flags & Flag.DEAD
        if self.is_listed(ref):
            self.additions += 1
            for literal in clause.literals[: clause.size if ref < self.listed_end else 0]:
                self.occurrences.append(literal)[0] = ref
        return 0

    def build_index(self) -> int:
        self.occurrences.fit(self.is_staged.size())
        for ref in self.live():
            clause = self.clause(ref)
            for literal in clause.literals[: clause.size if self.is_listed(ref) else 0]:
                self.occurrences.expect(literal)
        self.occurrences.reserve_expected()
        self.indexed = True
        return 0

    def list_new_clauses(self) -> int:
        """Bring the lists up to date. Many lemmas are deleted before that is needed."""
        new_clauses = self.live()
        new_clauses.ref, self.listed_end = max(HEADER, self.listed_end), self.end
        for ref in new_clauses:
            self.add_occurrences(ref)
        return 0

    def forget_index(self) -> None:
        """Give the occurrence lists' memory back. They are built again when a step needs them."""
        self.occurrences.release()
        self.indexed, self.listed_end = False, 0

    def index(self) -> pointer[Occurrences]:
        """The occurrence lists, for a loop over `index().with_literal(literal)`."""
        if not self.indexed:
            self.build_index()
        if self.listed_end < self.end:
            self.list_new_clauses()
        return address(self.reader)

    def occurs(self, literal: Lit) -> bool:
        self.index()
        return self.occurrence(literal, 0) != NONE

    def occurrence(self, literal: Lit, i: int) -> Ref:
        """The i-th clause on a literal's list, or NONE past the last.

        Call it for i = 0, 1, 2 and so on: it drops dead clauses as it meets them.
        """
        assert self.listed_end == self.end
        refs = self.occurrences.items(literal)
        while i < self.occurrences.size(literal):
            if not clause_at(self.arena, refs[i]).flags & Flag.DEAD:
                return refs[i]
            refs[i] = refs[self.occurrences.size(literal) - 1]
            self.occurrences.pop(literal)
        return NONE

    def plan_compaction(self) -> int:
        """Set each live clause's `moved_to`, so that references can be updated before `compact`."""
        place = cast(Ref, HEADER)
        for ref in self.live():
            clause = clause_at(self.arena, ref)
            clause.moved_to = place
            place += HEADER + clause.size
        for i in range(self.table.size()):
            prefetch(self.arena + self.table[(i + 32) & (self.table.size() - 1)].ref)
            self.table[i].ref = clause_at(self.arena, self.table[i].ref).moved_to
        moved = declare(unordered_map[Ref, cython.size_t])
        for extra in self.extra_copies:
            moved[clause_at(self.arena, extra.first).moved_to] = extra.second
        self.extra_copies.swap(moved)
        return 0

    def new_place(self, ref: Ref) -> Ref:
        """Between `plan_compaction` and `compact`: where a live clause is going."""
        return clause_at(self.arena, ref).moved_to

    def compact(self) -> int:
        """Slide the live clauses to their new places."""
        end = cast(Ref, HEADER)
        for ref in self.live():
            clause = clause_at(self.arena, ref)
            assert clause.moved_to == end
            clause.search, words = 2, HEADER + clause.size
            memmove(address(self.arena[end]), clause, words * sizeof(Lit))
            end += words
        self.end, self.garbage = end, 0
        if self.table.size() > 16 * (self.count + 1):
            self.resize_table(self.table.size() // 2)
        # Fresh pages are slow to get, so keep some room for the next clauses.
        self.resize_arena(min(self.capacity, self.end + self.end // 3 + (1 << 20)))
        self.occurrences.clear()
        self.indexed, self.listed_end = False, 0  # the lists had the old places
        self.sorted_copies.clear()
        return 0
