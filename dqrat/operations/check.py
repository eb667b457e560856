"""Check a certificate of any format."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from dqrat.certificates.checking import Request, check_files
from dqrat.checking.flags import size_in_bytes
from dqrat.checking.inputs import Effort, Listeners, RuleSet
from dqrat.errors import Error, require_verified
from dqrat.io.records.writer import Writer
from dqrat.operations import files
from dqrat.result import Result, Verdict
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.io.streams.output import Writable
    from dqrat.operations.files import ProofOrigin, Via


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
    format: str | None = None,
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
        format: such as "dqrat", "iqr" or "aiger", to read the proof so whatever it looks like.
        read_as: "text" or "binary", to do the same for the two forms of DQRAT.
        strict: stop with an error at the first warning.
        jobs, scheduler: the number of threads; a Dask address or client, to run them as tasks.
        memory: a limit for the whole process during the call, in bytes or such as "4G".
        verbose: print each step with its rule; if it is a function, pass it those lines instead.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """
    outputs = [file for file in (core, lemmas, lrat) if file is not None]
    if via is not None and outputs:
        raise Error("--via does not go with -c, -l or -L: trim what `dqrat convert` writes")
    if any(outputs.count(file) > 1 for file in outputs if file != os.devnull):
        raise Error("the core, the trimmed proof and the LRAT proof need different files")
    if binary and lemmas is None and lrat is None:
        raise Error("a binary proof (-C) needs a file for it (-l or -L)")
    rules = RuleSet(scheme, keep_units, ignore_deletions, ata_only, satisfaction, expect, strict)
    on_step = verbose if callable(verbose) else print if verbose else None
    program = files.program_of(auditor)
    audit = audit or program is not None
    limit = None if memory is None else size_in_bytes(memory)

    def work(monitor: Monitor) -> Verdict | Result:
        # The core may overwrite the formula, and the trimmed proof the proof.
        files.require_distinct([formula], [lemmas, lrat])
        files.require_distinct([proof], [core, lrat])
        files.require_distinct([files.file_of(program)], outputs)
        effort = Effort(
            backward or bool(outputs), jobs, ends_process=monitor.ends_process and not audit
        )
        sources = files.formula_source(formula), files.proof_file(proof)
        request = Request(
            *sources, rules, effort, Listeners(on_step), files.via_files(via), format, read_as
        )
        request.validate()
        if scheduler is not None:
            from dqrat.batches.shares import check_shared

            if audit:
                raise Error("--audit does not go with --scheduler")
            return check_shared(request, scheduler, limit, monitor)
        with ExitStack() as stack:  # no output appears unless the proof is verified
            writers = [
                None if file is None else stack.enter_context(Writer(file, is_binary))
                for file, is_binary in ((core, False), (lemmas, binary), (lrat, binary))
            ]
            request = request._replace(listeners=Listeners(on_step, None, *writers))
            if audit:
                from dqrat.operations.auditing import check_and_audit

                verdict = check_and_audit(request, monitor, program)
            else:
                verdict = require_verified(check_files(request, monitor))
        return verdict.with_warnings(*files.suffix_warnings(DQDIMACS=core, DQRAT=lemmas, LRAT=lrat))

    own_limit = limit if scheduler is None else None
    return perform(work, timeout, progress and not verbose, formula, proof, own_limit, jobs)
