"""Temporary files, whose errors name the folder that is at fault."""

import os
import tempfile
from typing import IO

from dqrat.errors import Error, printable
from dqrat.io.streams.output import Output

PROBE = 1 << 16  # bytes: more than the free end of a file's last block


def scratch_error(error: Exception) -> Error:
    folder = f" {printable(os.fsdecode(tempfile.tempdir))}" if tempfile.tempdir else ""
    cause = getattr(error, "strerror", None) or error
    return Error(f"cannot write to the temporary folder{folder}: {cause}; set TMPDIR to another")


def scratch_file() -> IO[bytes]:
    try:
        return tempfile.TemporaryFile(buffering=0)  # a buffer would fail again when it is closed
    except OSError as error:
        raise scratch_error(error) from None


class ScratchOutput(Output):
    def error(self, error: Exception) -> Error:
        return scratch_error(error)


def require_room(file: IO[bytes]) -> None:
    """Raise an error if a temporary file cannot grow. It is left with junk at its end."""
    with ScratchOutput(file) as output:
        file.seek(0, os.SEEK_END)
        output.write(os.urandom(PROBE))  # zeros take no room where the file system compresses
