"""Reduce a formula's prefix by a dependency scheme."""

import re
from contextlib import ExitStack
from typing import Any

from dqrat.checking.flags import require_scheme
from dqrat.checking.report.evidence import Explainer
from dqrat.errors import Error, printable
from dqrat.formula.formula import FormulaOrigin
from dqrat.formula.loading import Loaded
from dqrat.formula.reduced import write_dot, write_formula
from dqrat.formula.schemes import ReducedPrefix
from dqrat.io.records.writer import Writer
from dqrat.io.streams.output import Writable
from dqrat.kernel import SCHEMES
from dqrat.kernel.steps import Kernel
from dqrat.operations.files import formula_source, require_distinct, suffix_warnings
from dqrat.result import Result, Verdict
from dqrat.runtime.limits import perform
from dqrat.runtime.monitor import Monitor

Pair = tuple[int | str, int | str]


def deps(
    formula: FormulaOrigin,
    output: Writable | None = None,
    *,
    scheme: str = "pure",
    proof: Writable | None = None,
    dot: Writable | None = None,
    explain: tuple[int | str, int | str] | None = None,
    timeout: float | None = None,
    progress: bool = False,
) -> Result:
    """Reduce a prefix by a scheme, and count each scheme's dependencies, as `dqrat deps` does.

    Args:
        formula: a path, a file object, a `Formula`, a PySAT `CNF` or a list of clauses.
        output: a path or a file object for the formula with its reduced prefix.
        scheme: "trv", "std", "rrs" or "pure".
        proof, dot: outputs for the removals as DQRAT, and for the dependencies in Graphviz.
        explain: a universal and an existential, to show whether and why they are dependent.
            Those of a circuit go by their names.
        timeout, progress: the wall-clock limit in seconds; show a progress bar on a terminal.
    """
    wanted = {"formula": output, "proof": proof, "dot": dot}
    targets = {kind: target for kind, target in wanted.items() if target is not None}

    def work(monitor: Monitor) -> Verdict:
        require_scheme(scheme)
        require_distinct([formula], targets.values())
        loaded = Loaded(formula_source(formula), monitor, keep=output is not None)
        lines, evidence = ([], None) if explain is None else explanation(loaded, scheme, explain)
        fields = {}
        if targets or explain is None:
            pairs = fields["pairs"] = reduce_and_write(loaded, scheme, targets, monitor)
            lines.append("dependency pairs: " + ", ".join(f"{s} {n}" for s, n in pairs.items()))
        verdict = Verdict("done", lines[0], notes=lines[1:], evidence=evidence, fields=fields)
        warnings = suffix_warnings(DQDIMACS=output, DQRAT=proof, Graphviz=dot)
        return verdict.with_warnings(*loaded.warnings, *warnings)

    return perform(work, timeout, progress, formula)


def reduce_and_write(
    loaded: Loaded, chosen: str, targets: dict[str, Writable], monitor: Monitor
) -> dict[str, int]:
    """Returns how many pairs of a universal and an existential each scheme leaves."""
    pairs = {}
    with ExitStack() as stack:
        writers = {kind: stack.enter_context(Writer(target)) for kind, target in targets.items()}
        for scheme in SCHEMES:
            out = writers if scheme == chosen else {}
            reduced = ReducedPrefix(loaded, scheme, monitor, out.get("proof"))
            pairs[scheme] = reduced.pairs
            if "formula" in out:
                write_formula(loaded, reduced.reduced, out["formula"])
            if "dot" in out:
                write_dot(reduced.reduced, loaded.symbols, out["dot"])
    return pairs


def variable_called(word: int | str, loaded: Loaded) -> int:
    """The variable with this name in a circuit, or else with this number; 0 if there is none."""
    if loaded.circuit is not None or str(word) in loaded.symbols.numbers:
        return loaded.symbols.numbers.get(str(word), 0)
    return int(word) if re.fullmatch(r"\+?[0-9]{1,18}", str(word)) else 0


def explanation(loaded: Loaded, scheme: str, pair: Pair) -> tuple[list[str], dict[str, Any]]:
    """Why an existential depends on a universal, or that it does not."""
    is_pair = isinstance(pair, tuple | list) and len(pair) == 2
    if not (is_pair and {int, str}.issuperset(map(type, pair))):
        raise Error(f"expected a universal and an existential to explain, not {pair!r:.60}")
    prefix, kernel = (
        loaded.prefix,
        Kernel(SCHEMES.index(scheme), False, loaded.prefix, loaded.store),
    )
    explainer = Explainer(kernel, loaded.symbols)
    numbers = [variable_called(word, loaded) for word in pair]
    for word, v, kind in zip(pair, numbers, ("universal", "existential"), strict=True):
        if prefix.quantifier(v) != ("a" if kind == "universal" else "e"):
            raise Error(f"--explain U X: {printable(str(word))} is no {kind} of the formula")
    u, x = loaded.symbols.each(numbers)
    find_paths = explainer.connection if scheme == "std" else explainer.dependency_paths
    if numbers[0] not in prefix.dependency_names(numbers[1]):
        depends, lines = False, [f"{x} does not depend on {u}, even in the prefix as given"]
    elif scheme == "trv":
        depends, lines = True, [f"{x} depends on {u} under trv: the prefix says so"]
    elif found := find_paths(*numbers):
        depends, lines = True, [f"{x} depends on {u} under {scheme}", *found]
    else:
        gap = "chain of clauses" if scheme == "std" else "pair of resolution paths"
        depends, lines = False, [f"{x} does not depend on {u} under {scheme}: there is no {gap}"]
    return lines, {"depends": depends, "paths": explainer.data.get("paths", [])}
