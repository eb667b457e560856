"""Turn a call's Python objects into files, and check the names of its outputs."""

from __future__ import annotations

import contextlib
import io
import os
import stat
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from dqrat.errors import Error, UsageError, printable
from dqrat.formula.loading import SUFFIXES
from dqrat.io.streams.source import is_readable

if TYPE_CHECKING:
    from dqrat.formula.formula import FormulaOrigin
    from dqrat.formula.loading import FormulaSource
    from dqrat.io.streams.output import Writable
    from dqrat.io.streams.source import Readable
    from dqrat.translation.derivation import Derivation

    ProofOrigin = Readable | Derivation | Iterable[str] | Iterable[Iterable[int]] | Iterable[int]
    Via = tuple[ProofOrigin, FormulaOrigin]

# The suffixes of formats that dqrat only writes, and of some that a user may hope for in vain.
OTHER_SUFFIXES = {".dot": "Graphviz", ".gv": "Graphviz"}
FOREIGN = ".v .sv .vhd .vhdl .blif .bench .pla .eqn .btor .btor2 .smt2 .smv .wcnf .opb .frat"
FOREIGN_TITLE = "another format"


def formula_source(formula: FormulaOrigin) -> FormulaSource:
    """A `Formula`, a PySAT `CNF` or a list of clauses becomes records, or its circuit."""
    if is_readable(formula):
        return formula
    from dqrat.formula.formula import circuit_of, records_of

    circuit = circuit_of(formula)
    return records_of(formula) if circuit is None else circuit


def proof_file(proof: ProofOrigin) -> Readable:
    """A `Derivation`, or a list of a proof's lines, of lemmas or of literals, becomes a file."""
    if is_readable(proof):
        return proof
    from dqrat.io.records.numbers import as_literals, refuse_bytes
    from dqrat.translation.derivation import Derivation

    file = io.BytesIO()
    if isinstance(proof, Derivation):
        proof.write(file, "iqr")
    elif isinstance(proof, Iterable) and not isinstance(proof, bytes):
        refuse_bytes(proof)
        steps: list[Any] = list(proof)
        if steps and not isinstance(steps[0], Iterable):
            steps = [" ".join(map(str, ["v", *as_literals(steps), 0]))]
        elif are_names(steps):
            steps = [" ".join(["v", *steps, "0"])]
        for step in steps:
            line = step if isinstance(step, str) else " ".join(map(str, [*as_literals(step), 0]))
            file.write(line.removesuffix("\n").encode(errors="replace") + b"\n")
    else:
        kind = type(proof).__name__
        raise Error(f"expected a Derivation, a list of steps, a path or a file object, not {kind}")
    file.seek(0)
    return file


def are_names(steps: list[Any]) -> bool:
    """Tell a circuit's `assignment` from a proof's lines, which have blanks or else end in "0"."""
    is_word = (isinstance(step, str) and step.split() == [step] for step in steps)
    return bool(steps) and all(is_word) and steps[-1] != "0"


def via_files(via: Via | None) -> tuple[Readable, FormulaSource] | None:
    if via is None:
        return None
    if not (isinstance(via, tuple | list) and len(via) == 2):
        raise Error("via is a pair: the preprocessor's log, and the reduced formula")
    return proof_file(via[0]), formula_source(via[1])


def require_distinct(inputs: Sequence[object], outputs: Iterable[object]) -> None:
    """No output may overwrite another file of the call. Devices and pipes are exempt.

    A file that is already open, as standard input is, has no path. It is known by its inode.
    """
    taken = {os.path.realpath(path) for path in paths(inputs)}
    named_inputs = {inode_of(path) for path in taken} - {None}
    open_inputs = {inode_of(descriptor_of(file, 0)) for file in inputs} - {None}
    for output in outputs:
        if not paths([output]):
            if inode_of(descriptor_of(output, 1)) in named_inputs | open_inputs:
                raise UsageError(f"{place_of(output)} is an input too, and would be overwritten")
            continue
        (path,) = paths([output])
        if inode_of(path) in open_inputs:
            raise UsageError(f"{printable(path)} is an input too, and would be overwritten")
        if os.path.isfile(path) or not os.path.exists(path):
            if os.path.realpath(path) in taken:
                raise UsageError(f"{printable(path)} is named twice, and would be overwritten")
            taken.add(os.path.realpath(path))


def descriptor_of(file: Any, standard: int) -> int | None:
    """The descriptor of a file object, if it has one. `-` stands for the `standard` one."""
    if isinstance(file, str):
        return standard if file == "-" else None
    with contextlib.suppress(AttributeError, OSError, ValueError):
        return int(file.fileno())
    return None


def inode_of(file: str | int | None) -> tuple[int, int] | None:
    """What identifies a regular file, given its path or its descriptor. None for anything else."""
    with contextlib.suppress(OSError):
        if file is not None and stat.S_ISREG((status := os.stat(file)).st_mode):
            return status.st_dev, status.st_ino
    return None


def paths(files: Iterable[object]) -> list[str]:
    names = [os.fsdecode(file) for file in files if isinstance(file, str | os.PathLike)]
    return [name for name in names if name not in ("", "-") and "\0" not in name]


def format_by_suffix(output: Writable) -> str | None:
    """The title of the format that an output's name suggests, if there is one."""
    from dqrat.certificates.formats import formats
    from dqrat.io.streams.output import format_suffix

    known = [*SUFFIXES.items(), *((format.title, format.suffixes) for format in formats())]
    titles = {suffix: title for title, suffixes in known for suffix in suffixes}
    titles |= OTHER_SUFFIXES | dict.fromkeys(FOREIGN.split(), FOREIGN_TITLE)
    return titles.get(format_suffix(output))


def suffix_warnings(**outputs: Writable | None) -> list[str]:
    """Warn of each output whose suffix belongs to another format. The keywords are the titles."""
    return [
        f"{printable(path)} is {title}, whatever its suffix says"
        for title, output in outputs.items()
        for path in paths([output])
        if format_by_suffix(path) not in (None, title)
    ]


def place_of(output: object) -> str:
    return "standard output" if output == "-" else printable([*paths([output]), "the output"][0])


def program_of(auditor: str | os.PathLike[str] | None) -> str | None:
    """An auditor's path, or its name on PATH. A wrong one fails here, before any work is done."""
    if auditor is None:
        return None
    import shutil

    if not isinstance(auditor, str | os.PathLike):
        raise Error(f"expected the auditor's path, not {type(auditor).__name__}")
    # A `Path` drops a leading "./", and would then be looked for on PATH.
    program = auditor if isinstance(auditor, str) else os.path.abspath(os.fsdecode(auditor))
    if "\0" in program or shutil.which(program) is None:
        why = "is no executable file" if "/" in program else "is not on PATH; give its path"
        raise Error(f"the auditor '{printable(program)}' {why}")
    return program


def file_of(program: str | None) -> str | None:
    """The file that runs when this program is called."""
    if program is None:
        return None
    import shutil

    return shutil.which(program)
