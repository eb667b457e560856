"""Check a certificate of any format."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dqrat.certificates.checking import check_files, require_answer
from dqrat.checking.flags import size_in_bytes
from dqrat.checking.options import Options
from dqrat.errors import Error
from dqrat.operations.files import (
    file_of,
    formula_source,
    program_of,
    proof_file,
    require_distinct,
    via_files,
    with_suffix_warnings,
)
from dqrat.result import Result, replace
from dqrat.runtime.limits import perform

if TYPE_CHECKING:
    import os
    from collections.abc import Callable

    from dqrat.formula.formula import FormulaOrigin
    from dqrat.io.streams.output import Writable
    from dqrat.operations.files import ProofOrigin, Via
    from dqrat.runtime.monitor import Monitor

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
    auditor: str | os.PathLike[str] | None = None,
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
    """Check a certificate of any format, as `dqrat-check` does.

    A wrong proof is a result. An unreadable file raises `InputError`, and a wrong call `Error`.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        proof: a path, a file object, a `Derivation`, a list of lines or of lemmas, or a model.
        scheme: the dependency scheme, "pure" or "rrs"; for traces also "trv" or "std".
        expect: "false" or "true", to accept only a proof of that answer.
        satisfaction: read DQRAT as a satisfaction proof, which shows the formula true.
        via: a preprocessor's log and its output, as a pair; `proof` is then for that output.
        audit: verify only if the auditor agrees, on a translation to IndExtQURes.
        auditor: audit with this program, such as `dqrat-verified`, in place of `audit.py`.
        backward: check only the steps that the refutation needs.
        core, lemmas, lrat: check backward, and write the needed clauses, the trimmed proof, or
            LRAT (only without universals), each to a path or a file object.
        binary: write `lemmas` and `lrat` in binary.
        keep_units, ignore_deletions: ignore deletions that unassign a top-level literal; or all.
        ata_only: accept a lemma by ATA (RUP) only.
        read_as: "text" or "binary", to read the proof so whatever it looks like.
        strict: stop with an error at the first warning.
        jobs, scheduler: the number of threads; a Dask address or client, to run them as tasks.
        memory: a limit for the whole process during the call, in bytes or such as "4G".
        verbose: print each step with its rule; if it is a function, pass it those lines instead.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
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
    program = program_of(auditor)
    audit = audit or program is not None
    limit = None if memory is None else size_in_bytes(memory)

    def work(monitor: Monitor) -> Result:
        # A formula may give way to its core, and a proof to its trimmed form.
        require_distinct([formula], [lemmas, lrat])
        require_distinct([proof], [core, lrat])
        require_distinct([file_of(program)], options.outputs)
        if scheduler is not None:
            from dqrat.batches.shares import check_shared

            if audit:
                raise Error("--audit does not go with --scheduler")
            shared = check_shared([formula, proof], options, scheduler, limit, monitor)
            return replace(require_answer(expect, shared), warnings=shared.warnings)
        files = formula_source(formula), proof_file(proof)
        if audit:
            from dqrat.operations.auditing import check_and_audit

            result = check_and_audit(*files, options, monitor, program)
        else:
            last = options._replace(last_task=monitor.ends_process)
            result = check_files(*files, last, monitor)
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
