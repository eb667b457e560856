"""An input as a stream of chunks, whatever its origin, compression and encoding.

While a pipe has nothing to give, the stream yields empty chunks, so that its reader stays free to
notice a time limit or a finished check.
"""

import codecs
import contextlib
import os
import select
import stat
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from typing import IO, Any, TypeGuard

from dqrat.errors import Error, InputError
from dqrat.io.streams.compression import decompress
from dqrat.runtime.monitor import Monitor

Readable = str | os.PathLike[str] | IO[bytes] | IO[str]
Chunks = Iterator[bytes]

CHUNK = 1 << 16
HEAD = 1 << 14
SILENCE = 0.05  # seconds between the empty chunks of a silent pipe


def is_readable(origin: object) -> TypeGuard[Readable]:
    """Whether `origin` is a path or a file object. A `Formula` has `read` too, but is neither."""
    is_file = hasattr(origin, "read") and not hasattr(type(origin), "clauses")
    return is_file or isinstance(origin, str | os.PathLike)


class Hashed(os.PathLike[str]):
    """A file, with a digest of the very bytes that are read. Messages call it `name`."""

    def __init__(self, path: str, name: str) -> None:
        import hashlib

        self.path, self.name, self.hash, self.count = path, name, hashlib.sha256(), 0
        self.kind = "unopened"  # or "regular", "pipe" or "unreadable"
        self.ended = False

    def __fspath__(self) -> str:
        return self.path

    def note(self, position: int, chunk: bytes) -> None:
        """Hash a chunk that was read at `position`, except for bytes that are hashed already."""
        if position <= self.count and not self.ended:
            self.hash.update(new := chunk[self.count - position :])
            self.count += len(new)
            self.ended = chunk == b""

    def read_on(self, most: float = float("inf")) -> None:
        """Hash more of a regular file: up to its end, or until `most` bytes are hashed."""
        monitor = Monitor()
        with contextlib.closing(Source(self)) as source:
            assert source.descriptor is not None
            try:
                while self.count < most and not self.ended:
                    monitor.check()
                    size = int(min(16 * CHUNK, most - self.count))
                    self.note(self.count, os.pread(source.descriptor, size, self.count))
            except OSError as error:
                raise source.error(error) from None

    def digest(self) -> str:
        """The SHA-256 of the bytes read so far and the rest of the file, which is read now."""
        self.read_on()
        return self.hash.hexdigest()


class Source:
    """A path, `-` for standard input, or a file object, which is left open."""

    def __init__(self, origin: Readable) -> None:
        self.size: int | None = None  # known for a regular file, which can be read again
        self.position = 0
        self.head = b""  # the start of the content, to tell what a wrong file is
        self.descriptor: int | None = None
        self.file: Any = None
        self.hashed = origin if isinstance(origin, Hashed) else None
        if isinstance(origin, str | os.PathLike):
            self.open(os.fsdecode(origin))
        elif hasattr(origin, "read"):
            name = getattr(origin, "name", None)
            self.name, self.file = name if isinstance(name, str) else "<stream>", origin
        else:
            raise Error(f"expected a path or a file object, not {type(origin).__name__}")

    def open(self, path: str) -> None:
        self.name = self.hashed.name if self.hashed else "<stdin>" if path == "-" else path
        flags = os.O_RDONLY | getattr(os, "O_BINARY", 0)
        if sys.platform == "linux":
            flags |= os.O_NONBLOCK  # or a named pipe without a writer would outlast a time limit
        try:
            self.descriptor = os.dup(0) if path == "-" else os.open(path, flags)
        except (OSError, ValueError) as error:
            raise self.error(error) from None
        status = os.fstat(self.descriptor)
        if stat.S_ISDIR(status.st_mode):
            self.close()
            raise InputError(self.name, None, "this is a folder, not a file")
        if stat.S_ISREG(status.st_mode):
            self.size = status.st_size
            self.start = os.lseek(self.descriptor, 0, os.SEEK_CUR)
        if self.hashed is not None:
            self.hashed.kind = "pipe" if self.size is None else "regular"

    def error(self, error: Exception) -> InputError:
        if self.hashed is not None:
            self.hashed.kind = "unreadable"
        return InputError(self.name, None, f"cannot read: {getattr(error, 'strerror', 0) or error}")

    def close(self) -> None:
        if self.descriptor is not None:
            os.close(self.descriptor)
            self.descriptor = None

    def may_wait(self) -> bool:
        """Whether a read can depend on another program, as that of a pipe does."""
        with contextlib.suppress(AttributeError, OSError, ValueError):
            return not self.file.seekable()
        return self.size is None

    def chunks(self) -> Chunks:
        """The content, from its start: decompressed, and without a byte-order mark or UTF-16."""
        if self.size is not None and self.descriptor is not None:
            os.lseek(self.descriptor, self.start, os.SEEK_SET)
            self.position = 0
        chunks = by_first_bytes(self.raw(), lambda head, rest: decompress(self.name, head, rest))
        self.head = b""
        for chunk in by_first_bytes(chunks, decode):
            if len(self.head) < HEAD:
                self.head += chunk[: HEAD - len(self.head)]
            yield chunk

    def peek(self) -> bytes:
        """The start of a regular file's content, as far as it can be read."""
        with contextlib.suppress(Error):
            for _ in self.chunks():
                if len(self.head) == HEAD:
                    break
        return self.head

    def raw(self) -> Chunks:
        while True:
            try:
                chunk = self.read()
            except (OSError, ValueError) as error:
                raise self.error(error) from None
            if self.hashed is not None and chunk is not None:
                self.hashed.note(self.position, chunk)
            if chunk == b"":
                return
            self.position += len(chunk or b"")
            yield chunk or b""

    def read(self) -> bytes | None:
        """The next bytes: empty at the end, or None if a pipe has nothing yet."""
        if self.descriptor is None:
            data = getattr(self.file, "read1", self.file.read)(CHUNK)
            return data.encode("utf-8", "replace") if isinstance(data, str) else data
        if self.size is None and hasattr(select, "poll"):
            poll = select.poll()
            poll.register(self.descriptor, select.POLLIN)
            if not poll.poll(1000 * SILENCE):
                return None
        return os.read(self.descriptor, CHUNK)


def by_first_bytes(chunks: Chunks, filter_for: Callable[[bytes, Chunks], Chunks]) -> Chunks:
    """Pass a stream through a filter that is given its first bytes, and then all of it."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 6 or b"\n" in head or b"\0" in head:  # no signature goes on after these
            break
        yield b""
    yield from filter_for(head, chain([head], chunks))


def decode(head: bytes, chunks: Chunks) -> Chunks:
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        decoder = codecs.getincrementaldecoder("utf-16")("replace")
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", True).encode()
    else:
        yield next(chunks).removeprefix(codecs.BOM_UTF8)
        yield from chunks
