"""Write a crafted formula and its refutation."""

from contextlib import ExitStack

from dqrat.errors import UsageError
from dqrat.families import FAMILIES
from dqrat.io.streams.output import Output, Writable, format_suffix
from dqrat.operations.files import require_distinct, suffix_warnings
from dqrat.result import Result, Verdict
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

LARGEST_SIZE = 10**7


def generate(
    family: str,
    n: int,
    output: Writable,
    *,
    proof: Writable | None = None,
    binary: bool = False,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Write a crafted false formula and its refutation, as `dqrat generate` does.

    Args:
        family: "qparity", "ts-lqparity", "bridged-ts-lqparity", "kbkf", "equality" or "chsh".
        n: the size parameter.
        output: a path or a file object for the formula.
        proof: one for the refutation: IndExtQURes for `*.iqr` (but for "equality"), else DQRAT.
        binary: write DQRAT in binary.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """

    def work(monitor: Monitor) -> Verdict:
        if not (isinstance(family, str) and family in FAMILIES):
            raise UsageError(f"unknown family {family!r}: choose from {', '.join(FAMILIES)}")
        kind = FAMILIES[family]
        if not (isinstance(n, int) and kind.smallest <= n <= LARGEST_SIZE):
            raise UsageError(f"N must be from {kind.smallest} to {LARGEST_SIZE}")
        format = "binary" if binary else "dqrat"
        if proof is not None and format_suffix(proof) == ".iqr" and kind.has_derivation:
            if binary:
                raise UsageError("-C is for DQRAT: IndExtQURes has no binary form")
            format = "iqr"
        require_distinct([], [output, proof])
        with ExitStack() as stack:  # open the files first, to fail before any work is done
            formula_file = stack.enter_context(Output(output))
            proof_file = None if proof is None else stack.enter_context(Output(proof, binary))
            member = kind(n, monitor)
            if proof_file is not None:
                member.write_proof(proof_file, format)
            member.formula.write(formula_file)
        outputs = {"DQDIMACS": output, "IndExtQURes" if format == "iqr" else "DQRAT": proof}
        return Verdict("done", f"{family}({n}) is written", warnings=suffix_warnings(**outputs))

    return perform(work, timeout, progress, output, proof)
