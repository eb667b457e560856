"""An output that appears whole or not at all, compressed as its suffix says."""

import codecs
import contextlib
import errno
import fcntl
import io
import os
import stat
import sys
import time
from typing import Any, Protocol, Self

from dqrat.errors import Error, printable
from dqrat.io.streams.channel import Channel
from dqrat.io.streams.compression import SUFFIXES, compressor
from dqrat.io.streams.targets import descriptor_link, named_descriptor, plain_descriptor, takes_text
from dqrat.runtime.monitor import POLL_INTERVAL, Monitor

PIECE = 1 << 17  # bytes between two looks at the time limit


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
    """A path, `-` for standard output, or a file object, which is left open. Use it in `with`.

    A pipe, a device or an open descriptor is written in place. Writes heed the time limit.
    """

    def __init__(self, target: Writable, binary: bool = False) -> None:
        self.packer: Any = None
        self.temporary: str | None = None
        self.channel: Channel | None = None
        self.file: Any = target
        self.name, self.is_text, self.monitor = "the output", False, Monitor()
        try:
            if target == "-":
                if sys.stdout is None:
                    raise ValueError("standard output is closed")
                sys.stdout.flush()
                self.adopt(getattr(sys.stdout, "buffer", sys.stdout))
            elif isinstance(target, str | os.PathLike):
                self.name = os.fsdecode(target)
                if method := SUFFIXES.get(os.path.splitext(self.name)[1].lower()):
                    self.packer = compressor(self.name, method)
                self.open()
            elif hasattr(target, "write"):
                self.adopt(target)
            else:
                raise Error(f"expected a path or a file object, not {type(target).__name__}")
            if binary or self.packer:
                self.require_binary()
        except BaseException as error:
            self.discard()
            if isinstance(error, OSError | ValueError):
                raise self.error(error) from None
            raise

    def __del__(self) -> None:
        self.discard()

    def adopt(self, file: Any) -> None:
        self.file, self.is_text = file, takes_text(file)
        self.decode = codecs.getincrementaldecoder("utf-8")().decode  # for characters across pieces
        if (descriptor := plain_descriptor(file)) is not None:
            file.flush()
            self.connect(descriptor, owned=False)

    def connect(self, descriptor: int, owned: bool = True) -> None:
        self.channel = Channel(descriptor, owned=owned)
        self.file = io.BufferedWriter(self.channel)

    def open(self) -> None:
        if not os.path.basename(self.name):
            raise ValueError("that is no file's name")
        if (descriptor := named_descriptor(self.name)) is not None:
            self.share(descriptor)
            return
        try:
            old = os.stat(self.name)
        except FileNotFoundError:
            old = None
        if old is None or (stat.S_ISREG(old.st_mode) and not descriptor_link(self.name)):
            self.open_temporary(old)
        else:
            self.open_in_place(old)

    def share(self, descriptor: int) -> None:
        """Write through a copy of a descriptor that is already open.

        Opening its path anew would lose the file position, and the append mode of `>>`.
        """
        if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE == os.O_RDONLY:
            raise ValueError("it is open for reading only")
        if (stream := {1: sys.stdout, 2: sys.stderr}.get(descriptor)) is not None:
            stream.flush()
        self.connect(os.dup(descriptor))

    def open_in_place(self, old: os.stat_result) -> None:
        """A device, a named pipe, or a file that is named by another process's descriptor."""
        flags = os.O_WRONLY | os.O_NONBLOCK | os.O_NOCTTY
        flags |= os.O_APPEND if stat.S_ISREG(old.st_mode) else 0
        while self.channel is None:
            try:
                self.connect(os.open(self.name, flags))
            except OSError as error:
                if error.errno != errno.ENXIO or not stat.S_ISFIFO(old.st_mode):
                    raise
                self.monitor.check()  # the pipe has no reader yet
                time.sleep(POLL_INTERVAL)

    def open_temporary(self, old: os.stat_result | None) -> None:
        self.path = os.path.realpath(self.name)
        self.temporary = os.path.join(os.path.dirname(self.path), f".dqrat-{os.urandom(6).hex()}")
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL
        descriptor = os.open(self.temporary, flags, 0o666 if old is None else 0o600)
        self.connect(descriptor)
        if old is not None:
            # Only root may set the owner, and some file systems have neither owners nor modes.
            for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
                with contextlib.suppress(OSError):
                    os.fchown(descriptor, owner, group)
            with contextlib.suppress(OSError):
                os.fchmod(descriptor, stat.S_IMODE(old.st_mode))

    def require_binary(self) -> None:
        if isinstance(self.file, Output):
            self.file.require_binary()
        elif self.is_text:
            raise Error("a binary proof needs a binary file")
        elif hasattr(self.file, "isatty") and self.file.isatty():
            kind = "compressed" if self.packer else "binary"
            raise Error(f"{kind} output is not written to a terminal: name a file, or redirect it")

    def error(self, error: Exception) -> Error:
        cause = getattr(error, "strerror", None) or error
        return Error(f"cannot write {printable(self.name) or repr('')}: {cause}")

    def write(self, data: bytes) -> None:
        try:
            for start in range(0, len(data), PIECE):
                self.monitor.check()
                piece = data[start : start + PIECE]
                self.send(self.packer.compress(piece) if self.packer else piece)
        except (OSError, ValueError) as error:
            raise self.error(error) from None

    def send(self, data: bytes) -> None:
        if self.is_text and self.channel is None:
            self.file.write(self.decode(data))
        elif isinstance(self.file, io.RawIOBase):  # a raw file may take only part of the data
            while (count := self.file.write(data)) is not None and count < len(data):
                self.monitor.check()
                data = data[count:]
        else:
            self.file.write(data)

    def flush(self) -> None:
        """Do nothing: `commit` flushes. This exists so that an `Output` can be another's target."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        try:
            if failure is None:
                self.commit()
        except (OSError, ValueError) as error:
            raise self.error(error) from None
        finally:
            self.discard()

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            if self.temporary is not None:
                os.unlink(self.temporary)
        self.temporary = None
        with contextlib.suppress(OSError):
            if self.channel is not None:
                self.channel.close()  # and not its buffer, whose flush could block

    def commit(self) -> None:
        if self.packer:
            self.send(self.packer.flush())
        self.file.flush()
        if self.temporary is not None:
            self.file.close()
            os.replace(self.temporary, self.path)
            self.temporary = None
