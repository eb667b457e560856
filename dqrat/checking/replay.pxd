cimport cython
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from dqrat.checking.lanes.ahead cimport StepsAhead
from dqrat.io.records.buffer cimport Buffer
from dqrat.kernel.chains cimport Chain
from dqrat.kernel.rules cimport FAULTS
from dqrat.kernel.satisfaction cimport Satisfaction
from dqrat.kernel.steps cimport Kernel

cdef enum:
    SECTION_GROWTH = 16  # a section has at most this many times the steps of the first
    WORDS_PER_STEP = 64  # a section has at least one step for so many words of the formula

cdef struct LineOffset:  # from `start` on, a change's line is its place in the journal plus `offset`
    size_t start
    long long offset


@cython.final
cdef class Replay:
    cdef readonly Kernel kernel
    cdef Satisfaction satisfaction
    cdef int share, section
    cdef readonly int shares
    cdef bint ignore_deletions, stop_at_warning, verbose
    cdef atomic[long long] limit  # no step beyond this position matters any more
    cdef atomic[long long] reached  # a copy of `position` that other threads may read
    cdef readonly long long position  # the number of steps taken
    cdef long long lemmas  # how many of them were lemmas that this share judged
    cdef readonly long long lanes_implied  # how many of those the lanes found implied
    cdef readonly long long line  # of the last step taken
    cdef readonly long long absent  # deletions of clauses that were not live
    cdef readonly long long first_absent  # the line of the first such deletion, or 0
    cdef readonly long long first_lost_unit  # the line of the first DEL_UNIT deletion, or 0
    cdef readonly long long first_pr_lemma  # the line of the first lemma that looks like PR, or 0
    cdef public long long advice_budget  # propagator ticks that may still go into advice
    cdef readonly bint stopped
    cdef readonly bint leaves_units  # `finish` found that live units satisfy all live clauses
    cdef readonly object last  # the kind, numbers and line of the step at which the replay stopped
    cdef readonly int outcome  # of the last step
    cdef readonly vector[long long] counts  # by outcome
    cdef vector[LineOffset] lines  # of the changes in the journal
    cdef size_t noted  # the changes that `lines` covers
    cdef long long least_section  # steps, so that a section pays for a pass over the formula
    cdef long long sections  # how many sections of steps are done
    cdef readonly long long section_size
    cdef long long section_end  # the position at which the next section starts
    cdef bint judging  # this share judges the current section
    cdef readonly object chooser  # None if no lemma is tested
    cdef StepsAhead window
    cdef long long window_start, window_end  # the positions between which `window` holds
    cdef vector[int] outcomes
    cdef Chain chain  # None unless the kernel has a tracer that wants chains
    cdef public bint trusts_e_steps  # apply `e` steps without judging them

    cdef bint in_window(self) noexcept nogil
    cpdef read_ahead(self, list buffers, size_t start, StepsAhead window, size_t lemmas)
    cdef size_t take_stretch(self, Buffer buffer, size_t start)
    cdef void start_section(self) noexcept
    cdef bint lanes_imply(self) except -1 nogil
    cdef int take(self, Buffer buffer, size_t i) except -1 nogil
    cdef int note_line(self, long long line) except -1 nogil


cdef bint repeats_pivot(int* names, int size) noexcept nogil
