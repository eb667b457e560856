"""Feed a proof's steps to one kernel."""

import contextlib
from functools import partial
from typing import TYPE_CHECKING

import cython
from cython import address, cast, declare, pointer
from cython.cimports.cpython.ref import Py_INCREF
from cython.cimports.dqrat.checking.lanes.ahead import StepsAhead
from cython.cimports.dqrat.checking.lanes.window import STRETCH_TICKS
from cython.cimports.dqrat.checking.replay import BLOCK_GROWTH, LineOffset
from cython.cimports.dqrat.io.records.batch import Batch
from cython.cimports.dqrat.kernel.kinds import DELETE, LEMMA
from cython.cimports.dqrat.kernel.rules import DEL_ABSENT, DEL_IGNORED, DEL_UNIT, FAULTS
from cython.cimports.dqrat.kernel.satisfaction import Satisfaction
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.libc.limits import LLONG_MAX
from cython.cimports.libcpp.atomic import memory_order_relaxed
from cython.cimports.libcpp.vector import vector

from dqrat.checking.lanes.choice import Chooser

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from dqrat.checking.options import Options

FORWARD_WINDOW = 12_000  # lemmas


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
        if self.satisfaction is None and not self.kernel.journaling:
            new_window = partial(StepsAhead, kernel, options.ignore_deletions)
            self.chooser = Chooser(kernel, new_window, FORWARD_WINDOW)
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

    def in_window(self) -> bool:
        """Whether the lanes have tested the next step."""
        return self.position < self.window_end

    def run(self, batch: Batch, upcoming: Callable[[], Iterable[Batch]] = tuple) -> None:
        """Take steps until the batch ends, or the check does.

        The lanes may also read the `upcoming` batches, which must then be the next to be run.
        """
        start = 0
        while start < len(batch) and not self.stopped:
            if self.chooser and self.judging and not self.in_window() and self.chooser.is_due():
                self.open_window([batch, *upcoming()], start)
            in_window, ticks, lemmas = self.in_window(), self.kernel.rules.ata_ticks, self.lemmas
            start = self.take_stretch(batch, start)
            ticks, lemmas = self.kernel.rules.ata_ticks - ticks, self.lemmas - lemmas
            if in_window:
                self.chooser.note_lanes(ticks, lemmas, not self.in_window())
            elif self.chooser:
                self.window = None
                self.chooser.note_watches(ticks, lemmas)

    def open_window(self, batches: list[Batch], start: int) -> None:
        """Have the lanes test the next steps, which begin at `start` in the first batch."""
        self.window = self.chooser.sweep(partial(self.read_ahead, batches, start))
        if self.window is not None:
            self.window_start = self.position
            self.window_end = self.position + self.window.is_implied.size()

    def read_ahead(self, batches: list[Batch], start: int, window: StepsAhead, lemmas: int) -> None:
        with cython.nogil:
            window.open(self.block_end - self.position, lemmas)
        batch = declare(Batch)
        for batch in batches:
            with cython.nogil:
                window.read(batch, start)
            start = 0

    def take_stretch(self, batch: Batch, start: int) -> int:
        """Take steps of a batch, and return where the next one is.

        A stretch ends with its block or its window, or after some work.
        """
        i, in_window, most = start, self.in_window(), self.kernel.rules.ata_ticks + STRETCH_TICKS
        with cython.nogil:
            while i < batch.records.size() and self.position < self.block_end and not self.stopped:
                self.take(batch, i)
                i += 1
                if self.in_window() != in_window or self.kernel.rules.ata_ticks > most:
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
        is_own = self.blocks % self.jobs == self.job or self.jobs == 1
        self.judging = is_own and (self.satisfaction is not None or not self.kernel.journaling)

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
                self.lines.push_back(LineOffset(self.noted, offset))
            self.noted += 1
        return 0

    def line_of(self, change: int) -> int:
        """The line of the change at this place in the journal."""
        low, high = 0, self.lines.size()
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.lines[middle].start <= change else (low, middle)
        return change + self.lines.at(low).offset
