"""What a check is given. None of it is ever changed: a check that needs other inputs makes them."""

from collections.abc import Callable
from typing import NamedTuple

from dqrat.errors import Error
from dqrat.formula.loading import Loaded
from dqrat.io.proof import Proof, RecordedProof
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.runtime.monitor import Monitor


class RuleSet(NamedTuple):
    """What is accepted."""

    scheme: str = "pure"
    keep_units: bool = False
    ignore_deletions: bool = False
    ata_only: bool = False
    satisfaction: bool = False  # DQRAT is a satisfaction proof
    expect: str | None = None  # the only answer that counts as verified
    strict: bool = False  # a warning is an error
    is_log: bool = False  # a preprocessor's log: no advice may suggest passing over a step

    def stop_if_strict(self, warnings: list[str]) -> list[str]:
        if warnings and self.strict:
            raise Error(f"{warnings[0]} (-W stops at the first warning)")
        return warnings


class Effort(NamedTuple):
    """How the work is done."""

    backward: bool = False
    shares: int = 1
    share: int | None = None  # the one that this process judges, if the others are elsewhere
    section: int = 1024  # the fewest steps in a row that go to one share; later sections are longer
    ends_process: bool = False  # the process ends after this check, so no memory needs freeing
    untrimmed: bool = False  # a refutation is translated to IndExtQURes as it is checked

    @property
    def own_shares(self) -> range:
        """The shares that are judged in this process. A backward check has only one."""
        if self.share is not None:
            return range(self.share, self.share + 1)
        return range(1 if self.backward else self.shares)


class Listeners(NamedTuple):
    """Who is told of the work. The caller opens the writers, which only a backward check uses."""

    on_step: Callable[[str], None] | None = None  # called with each step and its rule
    steps: Buffer | None = None  # gets the DQRAT steps as they are read
    core: Writer | None = None
    lemmas: Writer | None = None
    lrat: Writer | None = None

    @property
    def trims(self) -> bool:
        return any(writer is not None for writer in (self.core, self.lemmas, self.lrat))


class Inputs(NamedTuple):
    """A proof is a stream, so these serve for one check or translation."""

    formula: Loaded
    proof: Proof
    monitor: Monitor
    rules: RuleSet = RuleSet()
    effort: Effort = Effort()
    listeners: Listeners = Listeners()

    def of_steps(self, steps: Buffer, rules: RuleSet) -> "Inputs":
        """The inputs for a silent check of our own DQRAT steps, on the same formula."""
        return Inputs(self.formula, RecordedProof(steps, self.proof), self.monitor, rules)
