"""What an output's path or file object stands for."""

import contextlib
import io
import os
import re
import stat
from typing import Any

MOST_LINKS = 40  # as in Linux
DESCRIPTOR = r"(?:/dev|/proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>[0-9]{1,9})"


def descriptor_link(path: str) -> tuple[bool, int] | None:
    """For a path that leads to a descriptor: whether that is this process's, and its number.

    `realpath` would go on to the file behind it, so the links are followed one by one.
    """
    with contextlib.suppress(OSError, ValueError):  # the end of the links
        for _ in range(MOST_LINKS):
            folder = os.path.realpath(os.path.dirname(path))
            path = os.path.join(folder, os.path.basename(path))
            if match := re.fullmatch(DESCRIPTOR, path):
                ours = match["process"] is None or match["process"] == os.readlink("/proc/self")
                return ours, int(match["number"])
            path = os.path.join(folder, os.readlink(path))
    return None


def shares_file(path: str, descriptor: int) -> bool:
    """Whether the path names the file that the descriptor has open.

    Devices do not count: two outputs to /dev/null neither mix nor overwrite each other.
    """
    try:
        status = os.stat(path)
        return not stat.S_ISCHR(status.st_mode) and os.path.samestat(status, os.fstat(descriptor))
    except (OSError, ValueError):
        return False


def named_descriptor(path: str) -> int | None:
    """The descriptor that a path names, or the standard one that has this very file open."""
    if (link := descriptor_link(path)) and link[0]:
        return link[1]
    return next((descriptor for descriptor in (1, 2) if shares_file(path, descriptor)), None)


def is_standard_output(path: str) -> bool:
    return path == "-" or named_descriptor(path) == 1 or shares_file(path, 1)


def takes_text(file: Any) -> bool:
    """Whether a file object takes `str` rather than `bytes`.

    The wrappers of `tempfile` and `codecs` show that neither by class nor by mode, so try a write.
    """
    if isinstance(file, io.TextIOBase):
        return True
    try:
        file.write(b"")
    except TypeError:
        return True
    return False


def plain_descriptor(file: Any) -> int | None:
    """The pipe or device to which a file object passes ASCII unchanged, if it does."""
    if type(file) is io.TextIOWrapper and "0".encode(file.encoding) == b"0":
        file = file.buffer
    if type(file) is io.BufferedWriter:
        file = file.raw
    if type(file) is io.FileIO and not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
        return file.fileno()
    return None
