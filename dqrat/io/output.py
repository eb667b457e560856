"""An output that appears whole or not at all, compressed as its suffix says."""

from __future__ import annotations

import contextlib
import io
import os
import sys
from typing import Any, Protocol, Self

from dqrat.errors import Error, printable
from dqrat.io.compression import SUFFIXES, compressor


class Sink(Protocol):
    def write(self, data: Any, /) -> object: ...
    def flush(self) -> object: ...


Writable = str | os.PathLike[str] | Sink


def format_suffix(target: Writable) -> str:
    """The suffix that names a format: `.iqr` for both `a.iqr` and `a.iqr.xz`."""
    name = target if isinstance(target, str | os.PathLike) else str(getattr(target, "name", ""))
    stem, suffix = os.path.splitext(os.fsdecode(name).lower())
    return os.path.splitext(stem)[1] if suffix in SUFFIXES else suffix


class Output:
    """A path, `-` for standard output, or a file object, which is left open. Use it in `with`."""

    def __init__(self, target: Writable) -> None:
        self.packer: Any = None
        self.temporary: str | None = None
        self.owned = False
        self.file: Any = target
        self.name = "the output"
        if target == "-":
            self.file = sys.stdout.buffer
        elif isinstance(target, str | os.PathLike):
            self.name = os.fsdecode(target)
            if method := SUFFIXES.get(os.path.splitext(self.name)[1].lower()):
                self.packer = compressor(self.name, method)
            try:
                self.open()
            except (OSError, ValueError) as error:
                raise self.error(error) from None
        elif not hasattr(target, "write"):
            raise Error(f"expected a path or a file object, not {type(target).__name__}")

    def __del__(self) -> None:
        self.discard()

    def open(self) -> None:
        if not os.path.basename(self.name):
            raise ValueError("that is no file's name")
        if os.path.exists(self.name) and not os.path.isfile(self.name):  # a device or a pipe
            self.file = open(self.name, "wb")  # noqa: SIM115
        else:
            self.path = os.path.realpath(self.name)
            temporary = os.path.join(os.path.dirname(self.path), f".dqrat-{os.urandom(6).hex()}")
            self.file, self.temporary = open(temporary, "xb"), temporary  # noqa: SIM115
        self.owned = True

    def error(self, error: Exception) -> Error:
        cause = getattr(error, "strerror", None) or error
        return Error(f"cannot write {printable(self.name) or repr('')}: {cause}")

    def write(self, data: bytes) -> None:
        try:
            if isinstance(self.file, io.TextIOBase):
                self.file.write(data.decode("ascii"))
            else:
                self.file.write(self.packer.compress(data) if self.packer else data)
        except OSError as error:
            raise self.error(error) from None

    def flush(self) -> None:
        """Nothing is final before the block ends. With this, an output can be a file object."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self.commit()
        except OSError as error:
            raise self.error(error) from None
        finally:
            self.discard()

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            if self.owned:
                self.file.close()
        with contextlib.suppress(OSError):
            if self.temporary is not None:
                os.unlink(self.temporary)
        self.temporary = None

    def commit(self) -> None:
        if self.packer:
            self.file.write(self.packer.flush())
        self.file.flush()
        if self.temporary is not None:
            self.file.close()
            os.replace(self.temporary, self.path)
            self.temporary = None
