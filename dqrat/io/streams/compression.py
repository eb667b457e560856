"""gzip, bzip2, xz and zstd: an input is recognised by its content, an output by its suffix.

lzma, the format that came before xz, is only read.
"""

import sys
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from dqrat.errors import Error, InputError, printable

SIGNATURES = {
    b"\x1f\x8b": "gzip",
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x5d\0": "lzma",  # it has no signature, but all its presets start like this
    b"\x28\xb5\x2f\xfd": "zstd",
    **{bytes([first]) + b"\x2a\x4d\x18": "zstd" for first in range(0x50, 0x60)},  # skippable frames
}
SUFFIXES = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".zst": "zstd"}
MODULES = {
    "gzip": "zlib",
    "bzip2": "bz2",
    "xz": "lzma",
    "lzma": "lzma",
    "zstd": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
GZIP_WINDOW = 31
MOST = 1 << 16  # bytes at a time, so that memory does not grow with the compression ratio


def library(name: str, method: str) -> Any:
    try:
        return import_module(MODULES[method])
    except ImportError:
        cure = "install the extra: pip install '.[zstd]'"
        if method != "zstd":
            cure = "this Python was built without it"
        raise Error(f"{printable(name)}: no support for {method}; {cure}") from None


def compressor(name: str, method: str) -> Any:
    module = library(name, method)
    if method == "gzip":
        return module.compressobj(wbits=GZIP_WINDOW)
    if method == "xz":
        return module.LZMACompressor(preset=1)
    return module.BZ2Compressor() if method == "bzip2" else module.ZstdCompressor()


def decompressor(name: str, method: str) -> Any:
    module = library(name, method)
    if method == "gzip":
        return module.decompressobj(GZIP_WINDOW)
    if method == "zstd":  # by default zstd refuses the long windows of `zstd --long`
        window = module.DecompressionParameter.window_log_max
        return module.ZstdDecompressor(options={window: window.bounds()[1]})
    return module.BZ2Decompressor() if method == "bzip2" else module.LZMADecompressor()


def method_of(head: bytes) -> str | None:
    return next((m for signature, m in SIGNATURES.items() if head.startswith(signature)), None)


def decompress(name: str, head: bytes, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The content of a stream that starts with `head`. An archive may have several members."""
    method = method_of(head)
    if method is None:
        yield from chunks
        return
    member = None
    for data in chunks:
        while True:
            if member is None:
                data = data.lstrip(b"\0")  # padding
                if not data:
                    yield b""
                    break
                member = decompressor(name, method)
            try:
                content = member.decompress(data, MOST)
            except MemoryError:
                raise
            except Exception as error:  # each library has a class of its own
                raise InputError(name, None, f"the {method} data is damaged: {error}") from None
            yield content
            if member.eof:
                data, member = member.unused_data, None
            else:
                data = getattr(member, "unconsumed_tail", b"")
                if not content and not data:
                    break
    if member is not None:
        raise InputError(name, None, f"the {method} data ends too early: the file is truncated")
