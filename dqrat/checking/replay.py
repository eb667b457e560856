"""Feed a proof's steps to one kernel."""

import contextlib
from typing import TYPE_CHECKING

import cython
from cython import address, cast, declare, pointer
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.dqrat.checking.lanes.window import Window
from cython.cimports.dqrat.checking.replay import Stretch
from cython.cimports.dqrat.io.records.batch import Batch
from cython.cimports.dqrat.kernel.kinds import DELETE, LEMMA
from cython.cimports.dqrat.kernel.rules import DEL_ABSENT, DEL_IGNORED, DEL_UNIT, FAULTS
from cython.cimports.dqrat.kernel.satisfaction import Satisfaction
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.libcpp.atomic import memory_order_relaxed
from cython.cimports.libcpp.vector import vector

if TYPE_CHECKING:
    from dqrat.checking.options import Options


def repeats_pivot(names: pointer[int], size: int) -> bool:
    """Whether a lemma looks like PR, where the first literal comes again to start a witness.

    A repeat in the last place does not count: a witness of that literal alone is plain RAT.
    """
    for i in range(1, size - 1):
        if names[i] == names[0]:
            return True
    return False


def leak(kernels: object) -> None:
    """Leak some kernels. Freeing their many lists is wasted if the process is about to end."""
    Py_INCREF(kernels)


class Replay:
    """One job: it takes every step, and judges every `jobs`-th block of steps."""

    position: int
    line: int
    absent: int
    first_absent: int
    first_lost_unit: int
    first_witness: int
    hint_budget: int
    last: tuple[int, list[int], int] | None
    leaves_units: bool
    outcome: int
    counts: vector[int]

    def __init__(
        self, kernel: Kernel, options: Options, job: int = 0, journaling: bool = False
    ) -> None:
        self.satisfaction = Satisfaction(kernel) if options.satisfaction else None
        self.kernel, self.job, self.block = self.satisfaction or kernel, job, options.block
        self.jobs = 1 if options.unwinds else options.jobs
        self.ignore_deletions = options.ignore_deletions
        self.stop_at_warning = options.stop_at_warning
        self.verbose = options.on_step is not None and not options.unwinds
        self.kernel.configure(options.keep_units, options.ata_only, options.unwinds or journaling)
        self.limit.store(LLONG_MAX)
        self.hint_budget = 1 << 22
        self.counts.resize(FAULTS)

    def begin(self) -> None:
        with cython.nogil:
            self.kernel.begin()
        self.stopped = self.kernel.is_decided()

    def finish(self) -> None:
        """The proof has ended. A satisfaction proof may leave clauses that its units satisfy."""
        if self.satisfaction is not None and not self.stopped:
            with cython.nogil:
                self.stopped = self.leaves_units = self.satisfaction.finish()

    def prepare_thread(self) -> None:
        """The C++ runtime allocates when a thread first throws.

        Throw once now, so that a later `bad_alloc` can still be reported.
        """
        with contextlib.suppress(IndexError):
            self.counts.at(FAULTS)

    def refuted(self) -> bool:
        return self.satisfaction is None and self.outcome < FAULTS and self.kernel.is_decided()

    def satisfied(self) -> bool:
        return self.satisfaction is not None and self.outcome < FAULTS and self.kernel.is_decided()

    def invalid(self) -> bool:
        return self.outcome > FAULTS

    def stop_after(self, position: int) -> None:
        """Take no step beyond this position. Safe to call while another thread is in `run`."""
        self.limit.store(min(self.limit.load(), position))
        if position < self.reached.load() or position == 0:
            self.kernel.halt()

    def take_outcomes(self) -> list[int]:
        """If verbose: the outcomes of the steps since the last call."""
        outcomes: list[int] = self.outcomes
        self.outcomes.clear()
        return outcomes

    def judges_lemmas(self) -> bool:
        return self.satisfaction is None and not self.kernel.journaling

    def live_words(self) -> int:
        """The size of the live clauses and of the variables."""
        store = self.kernel.store
        return store.end - store.garbage + self.kernel.prefix.variables.size()

    def owns(self, position: int) -> bool:
        """Whether this job judges the step that follows a position."""
        return self.jobs == 1 or position // self.block % self.jobs == self.job

    def lemmas_in(self, batch: Batch, start: int) -> int:
        return (len(batch) - start) // (2 * self.jobs)

    def run(self, batch: Batch) -> None:
        """Take steps until the batch ends, or the check does."""
        self.take_steps(batch, 0, LLONG_MAX)

    def take_steps(self, batch: Batch, start: int, lemmas: int) -> int:
        """`run` from a place in the batch, judging at most so many lemmas. Returns the next place."""
        i, most = start, min(lemmas, LLONG_MAX - self.lemmas) + self.lemmas
        with cython.nogil:
            while i < batch.records.size() and self.lemmas < most and not self.stopped:
                self.take(batch, i, False)
                i += 1
        return self.pause(batch, start, i)

    def read_ahead(self, batch: Batch, start: int, lemmas: int, window: Window) -> None:
        """Fill a window with the next steps, up to so many lemmas for this job."""
        with cython.nogil:
            window.open()
            for i in range(start, batch.records.size()):
                record, position = address(batch.records[i]), self.position + i - start
                is_tested = cast(cython.bint, record.kind == LEMMA and self.owns(position))
                if (is_tested and window.lemmas.size() == lemmas) or self.kernel.is_halted():
                    break
                window.read(record.kind, batch.numbers.data() + record.start, record.size, is_tested)

    def take_window(self, batch: Batch, start: int, end: int, window: Window) -> int:
        """Take steps that the lanes have tested. Returns the next place in the batch."""
        i, end = start, min(end, start + window.is_implied.size())
        with cython.nogil:
            while i < end and not self.stopped:
                self.lanes_implied += window.is_implied[i - start]
                self.take(batch, i, window.is_implied[i - start])
                i += 1
                if self.outcome == DEL_UNIT:  # the lanes took the top level as given
                    break
        return self.pause(batch, start, i)

    def pause(self, batch: Batch, start: int, end: int) -> int:
        if self.stopped and end > start:
            self.last = batch.record(end - 1)
        return end

    def take(self, batch: Batch, i: int, is_implied: bool) -> int:
        batch.anticipate(i, self.kernel.prefix, self.kernel.store)
        record = address(batch.records[i])
        names = batch.numbers.data() + record.start
        judging = declare(cython.int, self.satisfaction is not None or not self.kernel.journaling)
        if self.jobs > 1:
            if self.position >= self.block_end:
                self.is_own = self.owns(self.position)
                self.block_end += self.block
            judging = self.is_own
        self.position, self.line = self.position + 1, record.line
        self.reached.store(self.position, memory_order_relaxed)
        if judging and record.kind == LEMMA:
            self.lemmas += 1
        if is_implied:
            self.outcome = self.kernel.add_implied_lemma(names, record.size)
        elif record.kind == DELETE and self.ignore_deletions:
            self.outcome = DEL_IGNORED
        else:
            self.outcome = self.kernel.step(record.kind, names, record.size, judging)
        if self.kernel.journaling:
            self.note_line(record.line)
        if record.kind == LEMMA and not self.first_witness and repeats_pivot(names, record.size):
            self.first_witness = record.line
        if self.outcome == DEL_ABSENT:
            self.absent += 1
            self.first_absent = self.first_absent or record.line
        elif self.outcome == DEL_UNIT:
            self.first_lost_unit = self.first_lost_unit or record.line
        if self.outcome < FAULTS:
            self.counts[self.outcome] += judging
            if self.verbose:
                self.outcomes.push_back(self.outcome)
        self.stopped = (
            self.outcome > FAULTS
            or self.kernel.is_decided()
            or self.position >= self.limit.load()
            or (self.stop_at_warning and self.absent > 0)
        )
        return 0

    def note_line(self, line: int) -> int:
        """Most steps make one change and take one line, so only the exceptions are stored."""
        while self.noted < self.kernel.journal.size():
            offset = line - cast(cython.longlong, self.noted)
            if self.lines.empty() or self.lines.back().offset != offset:
                self.lines.push_back(Stretch(self.noted, offset))
            self.noted += 1
        return 0

    def line_of(self, change: int) -> int:
        """The line of the change at this place in the journal."""
        low, high = 0, self.lines.size()
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.lines[middle].start <= change else (low, middle)
        return change + self.lines.at(low).offset
