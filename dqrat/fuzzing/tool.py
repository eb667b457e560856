"""Run the tool on one formula after another, and gather what it leaves."""

import contextlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, NamedTuple

from dqrat.errors import Error, UsageError, printable
from dqrat.io.streams.scratch import scratch_error, scratch_file
from dqrat.runtime.monitor import Monitor
from dqrat.runtime.programs import RepeatedProgram

PLACEHOLDER = re.compile(r"\{(formula|proof|reduced|log)\}")
KEPT = 1 << 20  # bytes, of the start and of the end of what the tool prints

Words = Sequence[str | os.PathLike[str]]


class Command:
    """The tool's call. `outputs` has the placeholders of the files that it is to write.

    `names` has each placeholder's file. Some tools tell a formula's format by its `suffix`.
    """

    def __init__(self, words: Words, suffix: str) -> None:
        if not words or (isinstance(words, list | tuple) and words[0] == ""):
            raise UsageError("the tool's command is missing: give it after --")
        if not isinstance(words, list | tuple):
            raise Error("the command is a list of words, such as ['./solver', '{formula}']")
        for word in words:
            if not isinstance(word, str | os.PathLike) or "\0" in os.fsdecode(word):
                raise Error(f"a word of the command is a string or a path, not {word!r}")
        self.words = list(map(os.fsdecode, words))
        if isinstance(words[0], os.PathLike):  # a `Path` drops a leading "./"
            self.words[0] = os.path.abspath(self.words[0])
        named = {name for word in self.words for name in PLACEHOLDER.findall(word)}
        self.reads_input, self.outputs = "formula" not in named, sorted(named - {"formula"})
        reduced = suffix.replace("cir", "dimacs")  # a reduced formula is never a circuit
        self.names = {"formula": f"formula{suffix}", "reduced": f"tool-reduced{reduced}"}
        self.names |= {"proof": "tool-proof", "log": "tool-log"}

    def with_paths(self, paths: dict[str, str]) -> list[str]:
        return [PLACEHOLDER.sub(lambda match: paths[match[1]], word) for word in self.words]


class Run(NamedTuple):
    code: int | None  # the exit code, the negated signal that killed it, or None at its time limit
    seconds: float
    stdout: bytes
    stderr: bytes
    files: dict[str, bytes]  # those that the tool wrote, by their placeholders


@contextlib.contextmanager
def started_tool(command: Command, limit: float) -> Iterator["Tool"]:
    """`limit` is the seconds that one run may take."""
    with contextlib.ExitStack() as stack:
        try:
            folder = tempfile.TemporaryDirectory(prefix="dqrat-", ignore_cleanup_errors=True)
            tool = Tool(command, Path(stack.enter_context(folder)), limit, stack)
        except OSError as error:
            raise scratch_error(error) from None
        yield tool


class Tool:
    def __init__(
        self, command: Command, folder: Path, limit: float, stack: contextlib.ExitStack
    ) -> None:
        self.command = command
        self.paths = {placeholder: folder / name for placeholder, name in command.names.items()}
        self.streams = [stack.enter_context(scratch_file()) for _ in range(3)]
        words = command.with_paths({key: str(path) for key, path in self.paths.items()})
        descriptors = {number: stream.fileno() for number, stream in enumerate(self.streams)}
        title = f"the tool {printable(command.words[0])}"
        self.program = stack.enter_context(RepeatedProgram(title, words, descriptors, limit))

    def start(self, formula: bytes) -> None:
        try:
            for stream in self.streams:
                stream.truncate(stream.seek(0))  # the tool shares our position in the file
            for path in self.paths.values():
                if path.is_dir() and not path.is_symlink():
                    shutil.rmtree(path)
                path.unlink(missing_ok=True)
            if self.command.reads_input:
                while formula:
                    formula = formula[self.streams[0].write(formula) :]
            else:
                self.paths["formula"].write_bytes(formula)
            self.streams[0].seek(0)
        except OSError as error:
            raise scratch_error(error) from None
        self.program.start()

    def finish(self, monitor: Monitor) -> Run:
        code, seconds = self.program.outcome(monitor)
        paths = {name: self.paths[name] for name in self.command.outputs if code is not None}
        try:
            files = {name: path.read_bytes() for name, path in paths.items() if path.is_file()}
        except OSError as error:
            raise Error(f"cannot read the tool's {error.filename}: {error.strerror}") from None
        stdout, stderr = map(start_and_end, self.streams[1:])
        return Run(code, seconds, stdout, stderr, files)

    def run(self, formula: bytes, monitor: Monitor) -> Run:
        self.start(formula)
        return self.finish(monitor)


def start_and_end(stream: IO[bytes]) -> bytes:
    size = os.fstat(descriptor := stream.fileno()).st_size
    if size <= 2 * KEPT:
        return os.pread(descriptor, size, 0)
    return os.pread(descriptor, KEPT, 0) + b"..." + os.pread(descriptor, KEPT, size - KEPT)
