"""Decide a formula, and certify the answer."""

from __future__ import annotations

import io
import os
import shutil
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import IO, TYPE_CHECKING, NamedTuple

from dqrat.certificates.checking import check_files
from dqrat.checking.flags import size_in_bytes
from dqrat.checking.options import Options
from dqrat.errors import Error, RejectedError
from dqrat.io.streams.output import Output, Writable, format_suffix
from dqrat.io.streams.scratch import scratch_file
from dqrat.operations.files import (
    file_of,
    formula_source,
    program_of,
    require_distinct,
    with_suffix_warnings,
)
from dqrat.result import Result, counted, replace
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.formula.loading import FormulaSource, Loaded

LONG_PROOF = 50_000  # steps
UNCERTIFIED = (
    "the formula is true, but this answer is not certified; no proof is written\n"
    "`dqrat solve` certifies it"
)


class SolveOptions(NamedTuple):
    binary: bool
    qdo: bool = False
    audit: bool = False
    auditor: str | None = None
    only_refute: bool = False


def solve(
    formula: FormulaOrigin,
    output: Writable | None = None,
    *,
    qdo: bool = False,
    audit: bool = False,
    auditor: str | os.PathLike[str] | None = None,
    binary: bool = False,
    memory: int | str | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Decide a DQBF, a QBF or a CNF, as `dqrat solve` does.

    The status is `verified` once the certificate for the result's `answer` is checked. If the
    winner owns the outermost block, `assignment` has the winning move: for a CNF, a model.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        output: a path or a file object for the DQRAT refutation, or the Skolem functions in AIGER.
        qdo: find the winning move of a false formula too, which takes a second refutation.
        audit: have the auditor confirm the answer too, and with `qdo` the move.
        auditor: audit with this program, such as `dqrat-verified`, in place of `audit.py`.
        binary: write in binary; for a strategy, the suffixes `.aag` and `.aig` override this.
        memory: a limit for each process, in bytes or such as "4G".
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """
    header = {"variables": 0, "clauses": 0}
    program = program_of(auditor)
    task = SolveOptions(binary, qdo, bool(audit) or program is not None, program)
    limit = None if memory is None else size_in_bytes(memory)
    work = partial(decide, formula, output, task, header)
    result = perform(work, timeout, progress, formula, output, limit, threads=2)
    return replace(result, assignment=getattr(result, "assignment", []), **header)


def decide(
    formula: FormulaOrigin,
    output: Writable | None,
    task: SolveOptions,
    header: dict[str, int],
    monitor: Monitor,
) -> Result:
    """Find a certificate, check it, and write it. `header` gets the formula's header counts."""
    from dqrat.formula.loading import Loaded
    from dqrat.io.records.batch import Batch
    from dqrat.operations.rereading import RereadableFormula
    from dqrat.solving.search import Scratch, Wanted, search
    from dqrat.strategy.players import outermost_block

    with ExitStack() as stack:
        file, wanted = None, Wanted(True, True, [])
        if output is not None:
            require_distinct([formula, file_of(task.auditor)], [output])
            suffix = format_suffix(output)
            is_aig = suffix == ".aig" or (task.binary and suffix != ".aag")
            wanted = Wanted(task.binary, None if task.only_refute else is_aig, [])
            file = stack.enter_context(Output(output, task.binary))
        source = formula_source(formula)
        is_audited_file = task.audit and not isinstance(source, Batch)
        original = RereadableFormula(source, monitor, stack) if is_audited_file else None
        loaded = Loaded(original.open() if original else source, monitor, keep=True)
        header["variables"], header["clauses"] = loaded.header[:2]
        if task.qdo:
            wanted = wanted._replace(block=outermost_block(loaded, existential=False))
        scratch = [
            Scratch(*(stack.enter_context(scratch_file()) for _ in range(2))) for _ in range(2)
        ]
        found = search(loaded, scratch, wanted, monitor)
        is_true, warnings = found.answer == "true", tuple(loaded.warnings)
        if is_true and task.only_refute:
            raise RejectedError(
                Result(status="uncertified", answer="true", message=UNCERTIFIED, warnings=warnings)
            )
        (certificate, under_move), searched = scratch[found.worker], monitor.elapsed()
        size = certificate.seek(0, os.SEEK_END)
        options = Options(binary=None if is_true else wanted.binary_proof, expect=found.answer)
        if not is_true and found.size > LONG_PROOF:
            options = options._replace(jobs=2)  # the search has had two cores too
        certify = partial(require_proof, task, options, monitor)
        result = certify(original.open() if original else loaded.origin, certificate)
        if is_true:
            certify_move = certify if task.qdo and task.audit else None
            move = skolem_move(loaded, certificate, monitor, certify_move)
        else:
            # Take one literal for each universal: a move with u and -u would refute any formula.
            chosen = set(found.move)
            if move := [u if u in chosen else -u for u in wanted.block]:
                certify(records_under(loaded, move), under_move)
        checked = monitor.elapsed()
        if file is not None:
            certificate.seek(0)
            shutil.copyfileobj(certificate, file)
    what, unit = ("strategy", "gate") if is_true else ("proof", "step")
    line = f"the formula is {found.answer}: {found.how}, it has a checked {what}"
    confirmation = result.message.split("\n")[-1:] if task.audit else []
    result = replace(
        result,
        message="\n".join([f"{line} of {counted(found.size, unit)}", *confirmation]),
        warnings=warnings,
        **{"gates" if is_true else "output_steps": found.size},
        output_bytes=size,
        search_seconds=round(searched, 3),
        check_seconds=round(checked - searched, 3),
        **({} if task.only_refute else {"assignment": loaded.certificate_symbols.each(move)}),
    )
    return with_suffix_warnings(result, **{"AIGER" if is_true else "DQRAT": output})


def require_proof(
    task: SolveOptions,
    options: Options,
    monitor: Monitor,
    formula: FormulaSource,
    certificate: IO[bytes],
) -> Result:
    from dqrat.operations.auditing import check_and_audit

    certificate.seek(0)
    if task.audit:
        result = check_and_audit(formula, certificate, options, monitor, task.auditor)
    else:
        result = check_files(formula, certificate, options, monitor)
    if not result:
        raise Error(f"the proof found does not hold; please report it: {result.message}")
    return result


def skolem_move(
    loaded: Loaded,
    certificate: IO[bytes],
    monitor: Monitor,
    certify: Callable[[FormulaSource, IO[bytes]], Result] | None,
) -> list[int]:
    """The winning move in a verified strategy: the outermost existentials' constant functions.

    An auditor has not seen which constants they are. So for an audit of the move, `certify` is
    given, and checks the strategy on the formula under the move.
    """
    from dqrat.strategy.aiger.naming import NamedCircuit
    from dqrat.strategy.aiger.writing import write_aiger
    from dqrat.strategy.gates import with_gates, without_idle_inputs
    from dqrat.strategy.players import outermost_block

    if not (block := outermost_block(loaded, existential=True)):
        return []
    certificate.seek(0)
    (strategy,) = NamedCircuit("<strategy>", certificate.read(), loaded, monitor).readings()
    strategy = without_idle_inputs(strategy, loaded)
    move = [x if strategy.outputs.get(x) else -x for x in block]
    if certify is not None:
        with Output(file := io.BytesIO(), binary=True) as output:
            write_aiger(with_gates(strategy, loaded), output, ascii=False)
        certify(records_under(loaded, move), file)
    return move


def records_under(loaded: Loaded, move: list[int]) -> FormulaSource:
    from dqrat.formula.formula import formula_of, records_of, under_move

    return records_of(under_move(formula_of(loaded), move))
