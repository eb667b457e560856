"""Feed a proof's steps to one kernel."""

import contextlib
from typing import TYPE_CHECKING

import cython
from cython import address, cast, pointer
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.dqrat.checking.lanes.window import Window
from cython.cimports.dqrat.checking.replay import BLOCK_GROWTH, Stretch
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
        self.blocks = -1
        self.start_block()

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

    def ticks(self) -> int:
        return self.kernel.propagator.ticks

    def is_own(self) -> bool:
        """Whether this job judges the next step."""
        return self.blocks % self.jobs == self.job or self.jobs == 1

    def in_window(self) -> bool:
        """Whether the lanes have tested the next step."""
        return self.position < self.window_end

    def read_ahead(self, window: Window, batches: list[Batch], start: int, lemmas: int) -> None:
        """Fill a window with the next steps of this block, which begin at `start` in a batch."""
        with cython.nogil:
            window.open(self.block_end - self.position, lemmas)
        for batch in batches:
            window.read(batch, start)
            start = 0

    def follow(self, window: Window) -> None:
        """Take the word of the lanes, which have just tested the next steps."""
        self.window, self.window_start = window, self.position
        self.window_end = self.position + window.is_implied.size()

    def run(self, batch: Batch) -> None:
        """Take steps until the batch ends, or the check does."""
        start = 0
        while start < batch.records.size() and not self.stopped:
            start = self.take_stretch(batch, start, LLONG_MAX)

    def take_stretch(self, batch: Batch, start: int, ticks: int) -> int:
        """Take steps of a batch, and return where the next one is.

        A stretch ends with its block or its window. Outside a window, it ends after so many ticks.
        """
        i, in_window, began = start, self.in_window(), self.kernel.propagator.ticks
        with cython.nogil:
            while i < batch.records.size() and self.position < self.block_end and not self.stopped:
                self.take(batch, i)
                i += 1
                if (
                    not self.in_window()
                    if in_window
                    else self.kernel.propagator.ticks - began > ticks
                ):
                    break
        if self.position == self.block_end:
            self.start_block()
        if self.stopped and i > start:
            self.last = batch.record(i - 1)
        return i

    def start_block(self) -> None:
        """Blocks grow with the proof. Short ones divide it evenly, and long ones suit the lanes."""
        self.blocks += 1
        self.block_size = max(self.block, self.position // (2 * self.jobs))
        self.block_size = min(self.block_size, BLOCK_GROWTH * self.block)
        self.block_end = LLONG_MAX if self.jobs == 1 else self.position + self.block_size
        self.judging = self.is_own() and (
            self.satisfaction is not None or not self.kernel.journaling
        )

    def take(self, batch: Batch, i: int) -> int:
        batch.anticipate(i, self.kernel.prefix, self.kernel.store)
        record = address(batch.records[i])
        names, judging = batch.numbers.data() + record.start, self.judging
        is_implied = cast(
            cython.bint,
            self.in_window() and self.window.is_implied[self.position - self.window_start],
        )
        self.position, self.line = self.position + 1, record.line
        self.reached.store(self.position, memory_order_relaxed)
        if judging and record.kind == LEMMA:
            self.lemmas += 1
        if is_implied:
            self.outcome = self.kernel.add_implied_lemma(names, record.size)
            self.lanes_implied += 1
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
            self.window_end = 0  # the lanes took the top level as given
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
