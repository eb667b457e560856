"""The jobs of a batch, from a table or from the names of a folder's files."""

import argparse
import os
import shlex
from collections import defaultdict, deque
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any, NamedTuple, NoReturn

from dqrat.certificates.formats import formats
from dqrat.checking.flags import add_checking_flags, seconds, size_in_bytes
from dqrat.errors import Error, InputError, printable
from dqrat.formula import loading
from dqrat.io.formats.table import read_table
from dqrat.io.streams.compression import SUFFIXES
from dqrat.result import spell
from dqrat.runtime.monitor import Monitor

COLUMNS = ("formula", "proof", "expect", "flags")
CLAIMS = {"true": "true", "sat": "true", "false": "false", "unsat": "false"}
CIRCUITS, FORMULAS = loading.SUFFIXES["QCIR"], loading.SUFFIXES["DQDIMACS"]
CERTIFICATES = {".proof", *(suffix for format in formats() for suffix in format.suffixes)}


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
    jobs, warnings = jobs_in_folder(path) if os.path.isdir(path) else jobs_in_table(path)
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


class FilesByStem:
    def __init__(self) -> None:
        self.anywhere: dict[str, list[str]] = defaultdict(list)
        self.by_folder: dict[tuple[str, str], list[str]] = defaultdict(list)

    def __contains__(self, stem: str) -> bool:
        return stem in self.anywhere

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.anywhere.values())

    def add(self, stem: str, path: str) -> None:
        self.anywhere[stem].append(path)
        self.by_folder[os.path.dirname(path), stem].append(path)

    def candidates(self, stem: str, certificate: str) -> list[str]:
        """The paths with this stem in the certificate's folder, or else anywhere."""
        beside = self.by_folder.get((os.path.dirname(certificate), stem))
        return beside or self.anywhere.get(stem, [])


def jobs_in_folder(folder: str) -> tuple[list[Job], list[str]]:
    formulas, circuits, certificates, broken_links = FilesByStem(), FilesByStem(), [], []
    for path in Monitor().each(files_below(folder)):
        stem, suffix = split_name(path)
        if suffix in FORMULAS + CIRCUITS:
            (circuits if suffix in CIRCUITS else formulas).add(stem, path)
        elif suffix in CERTIFICATES:
            certificates.append(path)
        elif not os.path.exists(os.path.join(folder, path)):
            broken_links.append(path)

    def add_job(formula: str, proof: str, fault: str | None) -> None:
        cells = dict(zip(COLUMNS, (formula, proof, "", ""), strict=True))
        jobs.append(job_of(cells, os.path.abspath(folder))._replace(fault=fault))

    jobs, unpaired, unchecked = list[Job](), {*formulas, *circuits}, []
    for proof in Monitor().each(certificates):
        if len(found := partners(proof, formulas, circuits)) == 1:
            unpaired.discard(found[0])
            add_job(found[0], proof, None)
        else:
            count = "more than one" if found else "no"
            add_job("", proof, f"{count} formula has this certificate's name")
    for path in sorted(unpaired):
        stem, suffix = split_name(path)
        # A circuit is often kept with its encoding, and only the encoding has a certificate.
        if suffix in CIRCUITS and (stem in formulas or stem + suffix in formulas):
            unchecked.append(printable(path))
        else:
            add_job(path, "", "no certificate has this formula's name")
    for path in broken_links:
        add_job("", path, "this link leads nowhere, and may stand for a folder of jobs")
    warning = "these circuits are not checked, since formulas in DQDIMACS have their names"
    return jobs, [f"{warning}: {spell(unchecked, 10)}"] * bool(unchecked)


def partners(certificate: str, formulas: FilesByStem, circuits: FilesByStem) -> list[str]:
    """`a.drat`, `a.cnf.drat` and `a.solver.drat` are all certificates for `a.cnf`.

    `a.qcir` gets them only if there is no `a.cnf`, but it gets `a.qcir.aag` even then.
    """
    stem, suffix = split_name(certificate)
    while stem not in formulas and stem not in circuits and "." in stem:
        stem, _, rest = stem.rpartition(".")
        suffix = f".{rest.lower()}"
    is_for_circuit = stem in circuits and (suffix in CIRCUITS or stem not in formulas)
    return (circuits if is_for_circuit else formulas).candidates(stem, certificate)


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
