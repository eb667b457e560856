"""The options of a check, and which of them go together."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from dqrat.errors import Error
from dqrat.kernel import SCHEMES

if TYPE_CHECKING:
    from dqrat.formula.loading import FormulaSource
    from dqrat.io.records.batch import Batch
    from dqrat.io.streams.output import Writable
    from dqrat.io.streams.source import Readable


class Options(NamedTuple):
    scheme: str = "pure"
    keep_units: bool = False
    ignore_deletions: bool = False
    ata_only: bool = False
    stop_at_warning: bool = False
    binary: bool | None = None  # whether the proof is binary; None to tell from its content
    last_task: bool = False  # the process ends after the check
    jobs: int = 1
    share: int | None = None  # the one job that this process does, if the others are elsewhere
    block: int = 1024  # the fewest steps in a row that one job judges; the blocks grow
    backward: bool = False
    core: Writable | Batch | None = None
    lemmas: Writable | Batch | None = None
    lrat: Writable | None = None
    binary_lemmas: bool = False  # write `lemmas` and `lrat` in binary
    on_step: Callable[[str], None] | None = None  # called with each step and its rule
    expect: str | None = None  # the only answer that counts as verified
    satisfaction: bool = False  # DQRAT is a satisfaction proof
    via: tuple[Readable, FormulaSource] | None = None  # a preprocessor's log, and its output

    @property
    def own_jobs(self) -> range:
        """The jobs that replay the proof here. A backward check has only one."""
        if self.share is not None:
            return range(self.share, self.share + 1)
        return range(1 if self.unwinds else self.jobs)

    @property
    def outputs(self) -> list[Writable | Batch]:
        return [file for file in (self.core, self.lemmas, self.lrat) if file is not None]

    @property
    def trims(self) -> bool:
        return bool(self.outputs)

    @property
    def unwinds(self) -> bool:
        """Whether the check goes backward, which a core or a trimmed proof needs too."""
        return self.backward or self.trims

    def for_translation(self) -> Options:
        """The same rules, for a second and silent reading of a proof that has been verified."""
        silent = self._replace(on_step=None, stop_at_warning=False, last_task=False, jobs=1)
        return silent._replace(core=None, lemmas=None, lrat=None, binary_lemmas=False)

    def for_log(self) -> Options:
        """A preprocessor's log is judged forward and exactly, since its end state counts."""
        show = self.on_step
        return Options(
            scheme="pure" if self.scheme == "pure" else "rrs",
            stop_at_warning=self.stop_at_warning,
            on_step=show and (lambda step: show(f"log: {step}")),
        )

    def validate(self) -> None:
        if self.scheme not in SCHEMES:
            raise Error(f"unknown scheme {self.scheme!r}: choose from {', '.join(SCHEMES)}")
        if self.expect is not None and self.expect not in ("false", "true"):
            raise Error(f"the expected answer must be 'false' or 'true', not {self.expect!r}")
        if not (isinstance(self.jobs, int) and 1 <= self.jobs <= 256):
            raise Error("the number of jobs must be from 1 to 256")
        if self.jobs > 1 and self.on_step is not None:
            raise Error("several jobs do not go with -v")
        if self.satisfaction and (
            self.jobs > 1 or self.unwinds or self.keep_units or self.ignore_deletions
        ):
            raise Error("-S does not go with -j, --backward, -c, -l, -L, --keep-units or -p")
        if self.via is not None and self.trims:
            raise Error("--via does not go with -c, -l or -L: trim what `dqrat convert` writes")
        files = [file for file in self.outputs if file != os.devnull]
        if any(files.count(file) > 1 for file in files):
            raise Error("the core, the trimmed proof and the LRAT proof need different files")
        if self.binary_lemmas and self.lemmas is None and self.lrat is None:
            raise Error("a binary proof (-C) needs a file for it (-l or -L)")
