"""Short ways to write formulas and proofs, and to run the product."""

import contextlib
import csv
import io
import os
import pty
import re
import resource
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path
from unittest import mock

import pytest

import dqrat
from dqrat import audit as auditor
from dqrat import cli

ROOT = Path(__file__).parent.parent
DQRAT = [sys.executable, "-m", "dqrat"]


def lines(text):
    """'a 1; 1 2' is the two lines 'a 1 0' and '1 2 0'."""
    return "".join(f"{part.strip()} 0\n".lstrip() for part in text.split(";")) if text else ""


def formula(text):
    body = lines(text)
    clauses = sum(line[0] not in "aed" for line in body.splitlines())
    largest = max(abs(int(word)) for word in ["0", *body.split()] if not word.isalpha())
    return f"p cnf {largest} {clauses}\n{body}"


def stream(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def check_raw(formula_content, proof_content, *args, **options):
    return dqrat.check(stream(formula_content), stream(proof_content), *args, **options)


def check(formula_text, proof_text, *args, **options):
    return check_raw(formula(formula_text), lines(proof_text), *args, **options)


def used(result):
    return {rule: count for rule, count in result.steps.items() if count}


def binary(proof):
    """A text proof with one step on each line, in the binary format."""
    out = bytearray()
    for line in proof.splitlines():
        words = line.split()
        kind = words.pop(0).replace("a", "A") if words[0].isalpha() else "a"
        out += kind.encode()
        for literal in map(int, words):
            value = 2 * abs(literal) + (literal < 0)
            while value > 127:
                out.append(value & 127 | 128)
                value >>= 7
            out.append(value)
    return bytes(out)


class Trickle(io.RawIOBase):
    """A file that gives a few bytes at a time."""

    def __init__(self, content, size=1):
        self.content, self.size = stream(content), size

    def read(self, _):
        return self.content.read(self.size)


# With these, a command acts on its process: on its streams, its limits or its children.
NEED_A_PROCESS = re.compile(r"-|/(dev|proc)/.*|-t.*|--(timeout|memory|scheduler).*|batch")


def run(*arguments, stdin=b"", **options):
    """Run a command. It gets a process of its own only if it needs one, or if `options` ask."""
    arguments = list(map(str, arguments))
    if stdin or options or any(map(NEED_A_PROCESS.fullmatch, arguments)):
        done = subprocess.run(
            [*DQRAT, *arguments], input=stdin, capture_output=True, timeout=600, **options
        )
    else:
        done = run_here(arguments)
    done.out, done.err = done.stdout.decode(errors="replace"), done.stderr.decode()
    assert "Traceback" not in done.err
    return done


def run_here(arguments):
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        with mock.patch.multiple(sys, argv=["dqrat", *arguments], stdout=out, stderr=err):
            try:
                code = cli.main()
            except SystemExit as exit:
                code = exit.code
        for file in (out, err):
            file.seek(0)
        return subprocess.CompletedProcess(arguments, code, out.buffer.read(), err.buffer.read())


@contextlib.contextmanager
def started(*arguments, ignored=(), **options):
    """A running command, which ignores just these signals however the tests were started."""

    def prepare():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for number in (signal.SIGINT, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP):
            signal.signal(number, signal.SIG_IGN if number in ignored else signal.SIG_DFL)

    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    with subprocess.Popen([*DQRAT, *map(str, arguments)], preexec_fn=prepare, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def until(condition):
    """Wait for a value that is true, and return it."""
    for _ in range(3000):
        if value := condition():
            return value
        time.sleep(0.02)
    pytest.fail("it never happened")


def interrupt(arguments, title):
    """The exit code at a terminal, after Ctrl-C once a bar with this title shows."""
    terminal, device = pty.openpty()
    termios.tcsetwinsize(device, (24, 80))
    process = subprocess.Popen(
        [*DQRAT, *arguments],
        stderr=device,
        # A test run in the background would pass on that SIGINT is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        shown = b""
        while title not in shown:
            assert select.select([terminal], [], [], 60)[0]
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        return process.wait(20)
    finally:
        process.kill()
        os.close(device)
        os.close(terminal)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


unsanitized = pytest.mark.skipif(
    "ASAN_OPTIONS" in os.environ, reason="AddressSanitizer cannot run under a memory cap"
)


def table(path):
    with open(path) as file:
        return list(csv.DictReader(file, delimiter="\t"))


def row_options(row):
    flags = row["flags"].split()
    scheme = flags[flags.index("--scheme") + 1] if "--scheme" in flags else "pure"
    return {"scheme": scheme, "keep_units": "--keep-units" in flags, "satisfaction": "-S" in flags}


def audit(formula_content, proof_content):
    """The answer that the auditor confirms, or else its report. It runs in this process."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "formula"), Path(folder, "proof")]
        for path, content in zip(paths, (formula_content, proof_content), strict=True):
            path.write_bytes(stream(content).getvalue())
        with mock.patch("sys.argv", ["audit", *map(str, paths)]), mock.patch("os.write") as write:
            write.side_effect = lambda _, data: len(data)
            code = auditor.main()
    report = write.call_args.args[1].decode()
    return report.split()[4] if code == 0 else report


def without_costs(report):
    """A report without its line on time and memory, which differs from run to run."""
    return re.sub(r"(?m)^c time: [\d.]+ s, memory: \d+ MB\n", "", report)


def pigeonhole(holes):
    rows = [[p * holes + h + 1 for h in range(holes)] for p in range(holes + 1)]
    pairs = [[-p[h], -q[h]] for p in rows for q in rows if p < q for h in range(holes)]
    return formula(";".join(" ".join(map(str, clause)) for clause in rows + pairs))
