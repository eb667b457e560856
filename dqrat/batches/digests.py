"""Tie a job's result to the bytes that it read.

A job reports how much of each file it read, with a digest of that part. The batch then hashes the
files as it sees them, and takes the result only if they start with those bytes. So a file that has
changed meanwhile is noticed, and so is a worker with another copy.
"""

import os
import shutil
from collections.abc import Callable
from typing import Any, NamedTuple

from dqrat.errors import Error, InputError, printable
from dqrat.io.streams.source import Hashed
from dqrat.result import Result, replace

Tools = dict[str, str | None]


class Reading(NamedTuple):
    kind: str  # "unopened", "regular", "pipe" or "unreadable", from `Hashed.kind`
    size: int  # of the part that was read
    digest: str  # of that part
    ended: bool  # the job saw the file end there


def check_job(
    check: Callable[..., Result], formula: str, proof: str, via: list[str] | None, **options: Any
) -> Result:
    """Run a check. The result's `readings` say what it read, and `retry` whether to try again.

    Its `tools` are those of this process, which may be on another machine than the batch.
    """
    files = [Hashed(path, path) for path in (formula, proof, *(via or ()))]
    tools = current_tools(options.get("auditor"))
    try:
        result = check(files[0], files[1], via=(files[2], files[3]) if via else None, **options)
    except Error as error:  # any error but a fault in a file may be gone at the next try
        result = Result(status="error", message=str(error), retry=not isinstance(error, InputError))
    readings = [Reading(f.kind, f.count, f.hash.hexdigest(), f.ended) for f in files]
    if None in tools.values() or tools != current_tools(options.get("auditor")):
        result = replace(result, retry=True)  # it is not known which auditor has run
    return replace(result, readings=readings, tools=tools)


def current_tools(auditor: str | None) -> Tools:
    """The auditor's digest and the choice of lanes, on which a job's result also depends."""
    tools: Tools = {}
    if auditor is not None:
        path = None if "\0" in auditor else shutil.which(auditor)
        tools["auditor"] = path and current_digest(path)
    if lanes := os.environ.get("DQRAT_LANES"):  # the steps that --backward judges depend on it
        tools["lanes"] = lanes
    return tools


def current_digest(path: str) -> str | None:
    """The SHA-256 of a file; `None` if it cannot be read, and "" if it is a pipe or a device."""
    if os.path.exists(path) and not os.path.isfile(path):
        return ""
    try:
        return Hashed(path, path).digest()
    except InputError:
        return None


def confirmed_digest(path: str, reading: Reading) -> str | None:
    """A file's `current_digest`. Raises `Error` if the file lacks the bytes that a job read."""
    if reading.kind == "pipe" and not os.path.isfile(path):
        return ""
    if reading.kind in ("unopened", "unreadable"):
        digest = current_digest(path)
        if digest is None or reading.kind == "unopened":
            return digest
        raise Error(f"{printable(path)} can be read here, but the job could not read it")
    file = Hashed(path, path)
    if os.path.isfile(path):
        file.read_on(reading.size)
        if file.hash.hexdigest() == reading.digest:
            digest = file.digest()
            if file.count == reading.size or not reading.ended:
                return digest
    cause = "it has changed since, or the worker has another copy"
    raise Error(f"the job read other bytes than {printable(path)} has here: {cause}")
