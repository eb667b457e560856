# What `Store` hands out for reading. Each of these works in a `for` loop, also without the GIL.
# Cython can iterate only over a C++ class, so they are written in C++.

from dqrat.kernel.types cimport Lit, Ref

cdef extern from *:
    """
    struct ClauseView {
        int* literals; int size; int flags;
        int* begin() { return literals; }
        int* end() { return literals + size; }
    };
    struct LiveClauses {
        int* const* arena; const size_t* used; int header, dead, ref, next;
        Clause& clause() { return *(Clause*) (*arena + ref); }
        LiveClauses begin() { return *this; }
        LiveClauses end() { return *this; }
        int operator*() { next = ref + header + clause().size; return ref; }
        void operator++() { ref = next; }
        bool operator!=(LiveClauses) {
            while (ref < *used && clause().flags & dead) ref += header + clause().size;
            return ref < *used;
        }
    };
    struct Occurrences {
        void* store; int (*find)(void*, int, size_t); int literal, ref; size_t i;
        Occurrences with_literal(int wanted) { return {store, find, wanted, 0, 0}; }
        Occurrences begin() { return *this; }
        Occurrences end() { return *this; }
        int operator*() { return ref; }
        void operator++() { ++i; }
        bool operator!=(Occurrences) { return (ref = find(store, literal, i)) != 0; }
    };
    """
    # A clause's literals, in no fixed order. The view is invalid once a clause is added.
    cdef cppclass ClauseView nogil:
        Lit* literals
        int size
        int flags
        Lit* begin() noexcept
        Lit* end() noexcept

    # The live clauses in their order of addition. The loop may add, remove and move clauses.
    cdef cppclass LiveClauses nogil:
        int** arena
        size_t* used
        int header, dead
        Ref ref
        LiveClauses begin() noexcept
        LiveClauses end() noexcept
        Ref operator*() noexcept
        void operator++() noexcept
        bint operator!=(LiveClauses) noexcept

    # The live clauses that have a literal, tautologies aside. The loop must not remove any.
    # Nor may it call `Implication.implied`, which can free the occurrence lists.
    cdef cppclass Occurrences nogil:
        void* store
        Ref (*find)(void*, Lit, size_t) noexcept nogil
        Occurrences with_literal(Lit literal) noexcept
        Occurrences begin() noexcept
        Occurrences end() noexcept
        Ref operator*() noexcept
        void operator++() noexcept
        bint operator!=(Occurrences) noexcept
