"""The jobs of a batch, from a table or from the names of a folder's files."""

from __future__ import annotations

import argparse
import os
import shlex
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple, NoReturn

from dqrat.checking.flags import add_checking_flags, seconds, size_in_bytes
from dqrat.errors import Error, InputError, printable
from dqrat.io.formats.table import read_table
from dqrat.io.streams.compression import SUFFIXES
from dqrat.runtime.monitor import Monitor

COLUMNS = ("formula", "proof", "expect", "flags")
CLAIMS = {"true": "true", "sat": "true", "false": "false", "unsat": "false"}
CIRCUITS = (".qcir", ".dqcir")
FORMULAS = (".dqdimacs", ".qdimacs", ".dimacs", ".cnf", ".qcnf", *CIRCUITS)
CERTIFICATES = {".dqrat", ".qrat", ".drat", ".drup", ".rup", ".iqr", ".qrp", ".bqrp"}
CERTIFICATES |= {".aag", ".aig", ".ferat", ".proof", ".qute"}


class Job(NamedTuple):
    cells: dict[str, str]  # its row, with `COLUMNS` first
    arguments: dict[str, Any]  # keywords for `check`, with absolute paths
    fault: str | None = None  # why it cannot be run

    @property
    def files(self) -> list[str]:
        arguments = self.arguments
        if self.fault is not None:
            return []
        return [arguments["formula"], arguments["proof"], *(arguments.get("via") or ())]


def read_jobs(path: str) -> tuple[list[Job], list[str]]:
    """Returns the jobs, and warnings."""
    jobs, warnings = (
        (list(jobs_in_folder(path)), []) if os.path.isdir(path) else jobs_in_table(path)
    )
    if not jobs:
        raise InputError(path, None, "there is no job in it")
    return jobs, warnings


def jobs_in_table(path: str) -> tuple[list[Job], list[str]]:
    table, folder, jobs = read_table(path, COLUMNS[:2]), os.path.dirname(os.path.abspath(path)), []
    names = [name.lower() if name.lower() in COLUMNS else name for name in table.columns]
    for line, row in Monitor().each(table.rows):
        cells = dict.fromkeys(COLUMNS, "") | dict(zip(names, row, strict=True))
        try:
            jobs.append(job_of(cells, folder))
        except Error as error:
            raise InputError(table.name, line, str(error)) from None
    return jobs, table.warnings


def job_of(cells: dict[str, str], folder: str) -> Job:
    formula, proof, claim, flags = ("" if cells[name] == "-" else cells[name] for name in COLUMNS)
    # A spreadsheet takes a cell that starts with a dash only after an apostrophe.
    arguments = dict(parse_flags(flags[1:] if flags.startswith("'-") else flags))
    if claim:
        if claim.lower() not in CLAIMS:
            raise Error(f"expect is '{printable(claim)}', which is none of {', '.join(CLAIMS)}")
        if arguments["expect"] not in (None, CLAIMS[claim.lower()]):
            raise Error("the column expect and the flag --expect disagree")
        arguments["expect"] = CLAIMS[claim.lower()]
    arguments |= {"formula": located(formula, folder), "proof": located(proof, folder)}
    if arguments["via"]:
        arguments["via"] = [located(name, folder) for name in arguments["via"]]
    if (auditor := arguments.pop("auditor")) is not None:  # a bare name is looked for on PATH
        arguments["auditor"] = located(auditor, folder) if "/" in auditor else auditor
    missing = "formula" if not formula else "proof" if not proof else None
    return Job(cells, arguments, missing and f"the row names no {missing}")


def located(name: str, folder: str) -> str:
    path = os.path.join(folder, name)
    if "\\" in name and not os.path.exists(path):  # the table comes from Windows
        return os.path.join(folder, name.replace("\\", "/"))
    return path


class FlagParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Error(
            f"flags: {printable(message)}; a job takes those of dqrat-check that write nothing"
        )


@cache
def parse_flags(flags: str) -> dict[str, Any]:
    parser = FlagParser(add_help=False, allow_abbrev=False)
    add_checking_flags(parser)
    parser.add_argument("-t", "--timeout", type=seconds)
    parser.add_argument("-f", "--forward", "-w", "--no-warnings", action="store_true")
    try:
        words = shlex.split(flags.replace("\\", "\\\\"))
    except ValueError:
        raise Error("flags: a quote is not closed") from None
    parsed = vars(parser.parse_args(words))
    if parsed["memory"] is not None:
        parsed["memory"] = size_in_bytes(parsed["memory"])
    del parsed["forward"]  # -f and -w change nothing in a row
    return parsed


def jobs_in_folder(folder: str) -> Iterator[Job]:
    """`a.drat`, `a.cnf.drat` and `a.solver.drat` are all certificates for `a.cnf`."""
    formulas, by_place = defaultdict(list), defaultdict(list)
    certificates, broken_links = [], []
    for path in Monitor().each(files_below(folder)):
        stem, suffix = split_name(path)
        if suffix in FORMULAS:
            formulas[stem, suffix in CIRCUITS].append(path)
            by_place[os.path.dirname(path), stem, suffix in CIRCUITS].append(path)
        elif suffix in CERTIFICATES:
            certificates.append(path)
        elif not os.path.exists(os.path.join(folder, path)):
            broken_links.append(path)

    def job(formula: str, proof: str, fault: str | None) -> Job:
        cells = dict(zip(COLUMNS, (formula, proof, "", ""), strict=True))
        return job_of(cells, os.path.abspath(folder))._replace(fault=fault)

    # If a circuit and a formula in DQDIMACS share a name, the circuit may go without a certificate,
    # and gets only those with names like `a.qcir.aag`.
    stems = {stem for stem, _ in formulas}
    unpaired = {path for s in stems for path in formulas.get((s, False)) or formulas[s, True]}
    for proof in Monitor().each(certificates):
        stem = split_name(proof)[0]
        while stem not in stems and "." in stem:
            stem = stem.rpartition(".")[0]
        is_named = any(f"{suffix}." in os.path.basename(proof).lower() for suffix in CIRCUITS)
        is_circuit = (stem, True) in formulas and (is_named or (stem, False) not in formulas)
        beside = by_place.get((os.path.dirname(proof), stem, is_circuit))
        found = beside or formulas.get((stem, is_circuit), [])
        if len(found) == 1:
            unpaired.discard(found[0])
            yield job(found[0], proof, None)
        else:
            count = "more than one" if found else "no"
            yield job("", proof, f"{count} formula has this certificate's name")
    for path in sorted(unpaired):
        yield job(path, "", "no certificate has this formula's name")
    for path in broken_links:
        yield job("", path, "this link leads nowhere, and may stand for a folder of jobs")


def files_below(folder: str) -> Iterator[str]:
    """Paths relative to the folder, in order, without hidden files and folders.

    Links are followed, but each folder is read once. Its real path is preferred to a link.
    """
    seen, waiting, links = set(), [""], deque[str]()
    while waiting or links:
        place = waiting.pop() if waiting else links.popleft()
        try:
            status = os.stat(path := os.path.join(folder, place))
            if (status.st_dev, status.st_ino) in seen:
                continue
            seen.add((status.st_dev, status.st_ino))
            entries = sorted(os.scandir(path), key=lambda entry: entry.name)
        except OSError as error:
            raise InputError(error.filename, None, f"cannot read: {error.strerror}") from None
        below = list[str]()
        for entry in (entry for entry in entries if not entry.name.startswith(".")):
            if not os.path.isdir(entry):
                yield os.path.join(place, entry.name)
            else:
                (links if entry.is_symlink() else below).append(os.path.join(place, entry.name))
        waiting += reversed(below)


def split_name(path: str) -> tuple[str, str]:
    """A file's stem and suffix, ignoring a compression suffix such as `.gz`."""
    stem, suffix = os.path.splitext(os.path.basename(path))
    if suffix.lower() in (*SUFFIXES, ".lzma"):
        stem, suffix = os.path.splitext(stem)
    return stem, suffix.lower()
