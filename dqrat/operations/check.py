"""Check a certificate of any format."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dqrat.certificates import identify
from dqrat.checking.options import Options
from dqrat.errors import Error
from dqrat.operations.files import proof_file, require_distinct, via_files, with_suffix_warnings
from dqrat.operations.flags import size_in_bytes
from dqrat.operations.frame import perform
from dqrat.result import Result, replace

if TYPE_CHECKING:
    from collections.abc import Callable

    from dqrat.formula.loading import FormulaOrigin
    from dqrat.io.output import Writable
    from dqrat.monitor import Monitor
    from dqrat.operations.files import ProofOrigin, Via

FORMS = {None: None, "text": False, "binary": True}


def check(
    formula: FormulaOrigin,
    proof: ProofOrigin,
    scheme: str = "pure",
    *,
    keep_units: bool = False,
    timeout: float | None = None,
    jobs: int = 1,
    backward: bool = False,
    core: Writable | None = None,
    lemmas: Writable | None = None,
    expect: str | None = None,
    satisfaction: bool = False,
    via: Via | None = None,
    audit: bool = False,
    lrat: Writable | None = None,
    binary: bool = False,
    ignore_deletions: bool = False,
    ata_only: bool = False,
    read_as: str | None = None,
    strict: bool = False,
    memory: int | str | None = None,
    scheduler: Any = None,
    verbose: bool | Callable[[str], None] = False,
    progress: bool = False,
) -> Result:
    """Check a proof. The options are the long flags of `dqrat-check`.

    A wrong proof is a result. A file that cannot be read raises `InputError`, and a wrong call
    raises `Error`. `verbose` prints each step with its rule, or gives that line to a function.
    `via` is a preprocessor's log and its output; the proof is then one for that output. `memory`
    limits the whole process during the call. `scheduler` is an address or a Dask client.
    """
    if not (read_as is None or read_as in ("text", "binary")):
        raise Error(f"a proof is read as 'text' or 'binary', not {read_as!r}")
    options = Options(
        scheme=scheme,
        keep_units=keep_units,
        ignore_deletions=ignore_deletions,
        ata_only=ata_only,
        stop_at_warning=strict,
        binary=FORMS[read_as],
        jobs=jobs,
        backward=backward,
        core=core,
        lemmas=lemmas,
        lrat=lrat,
        binary_lemmas=binary,
        on_step=verbose if callable(verbose) else print if verbose else None,
        expect=expect,
        satisfaction=satisfaction,
        via=via_files(via),
    )
    options.validate()
    limit = None if memory is None else size_in_bytes(memory)

    def work(monitor: Monitor) -> Result:
        # A formula may give way to its core, and a proof to its trimmed form.
        require_distinct([formula], [lemmas, lrat])
        require_distinct([proof], [core, lrat])
        require_distinct([], options.outputs)
        if scheduler is not None:
            from dqrat.operations.shares import check_shared

            if audit:
                raise Error("--audit does not go with --scheduler")
            shared = check_shared([formula, proof], options, scheduler, limit, monitor)
            return replace(hold_to(expect, shared), warnings=shared.warnings)
        if audit:
            from dqrat.operations.auditing import check_and_audit

            result = check_and_audit(formula, proof, options, monitor)
        else:
            last = options._replace(last_task=monitor.ends_process)
            result = check_files(formula, proof, last, monitor)
        return with_suffix_warnings(result, DQDIMACS=core, DQRAT=lemmas, LRAT=lrat)

    return perform(
        work,
        timeout,
        progress and not verbose,
        formula,
        proof,
        limit if scheduler is None else None,
        jobs,
    )


def check_files(
    formula: FormulaOrigin, proof: ProofOrigin, options: Options, monitor: Monitor
) -> Result:
    from dqrat.checking.problem import Problem

    with Problem(formula, proof_file(proof), options, monitor) as problem:
        certificate = identify(problem)
        if options.trims and not certificate.can_be_trimmed:
            raise Error(
                "only a DQRAT proof can be trimmed: translate this one with `dqrat convert`"
            )
        if options.expect == "true" and options.trims:
            # Only refutations are trimmed, and none will be accepted, so no file may appear.
            problem.options = options._replace(backward=True, core=None, lemmas=None, lrat=None)
        return problem.conclude(hold_to(options.expect, certificate.check()))


def hold_to(expected: str | None, result: Result) -> Result:
    """A right proof of the other answer is invalid."""
    if not result or expected in (None, result.answer):
        return result
    title = f"the formula was expected to be {expected}, but the proof shows the opposite"
    message = "\n  ".join([title, *map(str.strip, result.message.split("\n"))])
    return Result(
        status="invalid", message=message, steps=result.steps, evidence={"shown": result.answer}
    )
