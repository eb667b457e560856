"""Outputs lose nothing, and leave nothing behind."""

import codecs
import gzip
import io
import json
import os
import pty
import random
import shlex
import signal
import subprocess
import sys
import tempfile

import pytest

import dqrat
from dqrat.formula.loading import Loaded
from dqrat.formula.schemes import ReducedPrefix
from dqrat.kernel import SCHEMES
from dqrat.runtime.monitor import Monitor
from tests.dqbf import random_dqbf
from tests.support import DQRAT, ROOT, formula, run, started, stream, until

GENERATE = ["generate", "kbkf", "2"]
REPORT = "c kbkf(2) is written\n"
CROSSED = [ROOT / f"examples/crossed.{suffix}" for suffix in ("dqdimacs", "dqrat")]
linux = pytest.mark.skipif(not os.path.exists("/proc/self/fd"), reason="there is no /proc")


@pytest.fixture(scope="module")
def data():
    return run(*GENERATE).out


@linux
@pytest.mark.parametrize(
    "name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/proc/thread-self/fd/1", "link", "log"]
)
def test_standard_output_is_appended_to_under_any_name(tmp_path, data, name):
    (log := tmp_path / "log").write_text("earlier\n")
    (tmp_path / "link").symlink_to("further")
    (tmp_path / "further").symlink_to("/dev/stdout")
    with log.open("a") as out:
        command = [*DQRAT, *GENERATE, "-o", tmp_path / name]
        done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr, log.read_text()) == (0, REPORT, "earlier\n" + data)


def test_the_report_stays_out_of_the_data(data):
    done = run(*GENERATE, "-o", "/dev/stdout")
    assert (done.out, done.err) == (data, REPORT)
    done = run(*GENERATE, "-o", "/dev/stdout", "--json")
    assert (done.out, json.loads(done.err)["status"]) == (data, "done")
    done = run(*GENERATE, "-o", "/dev/stderr")
    assert (done.out, done.err) == (REPORT, data)
    assert "only one file" in run(*GENERATE, "--proof", "/dev/stdout").err
    done = run("check", "-v", *CROSSED, "-c", "/dev/stdout")
    assert done.out == run("check", *CROSSED, "-c", "-").out
    assert done.err.endswith("s VERIFIED\n")


def test_dev_null_is_no_name_for_standard_output():
    command = [*DQRAT, *GENERATE, "-o", os.devnull, "--proof", os.devnull]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_another_descriptor_keeps_its_position(tmp_path, data):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before\n")
        done = run(*GENERATE, "-o", f"/dev/fd/{log.fileno()}", pass_fds=[log.fileno()])
        with dqrat.ProofWriter(f"/dev/fd/{log.fileno()}") as proof:
            proof.add([1])
        log.write(b"after\n")
    assert (done.out, (tmp_path / "log").read_text()) == (REPORT, f"before\n{data}1 0\nafter\n")


@linux
def test_a_descriptor_of_another_process(tmp_path, data):
    with open(tmp_path / "log", "ab", buffering=0) as log:
        log.write(b"before\n")
        run(*GENERATE, "-o", f"/proc/{os.getpid()}/fd/{log.fileno()}")
    assert (tmp_path / "log").read_text() == f"before\n{data}"


def test_descriptors_that_cannot_be_written(tmp_path):
    for n in (3, 4, 99):
        done = run("check", *CROSSED, "-c", tmp_path / "core", "-l", f"/dev/fd/{n}")
        assert f"descriptor {n} is not open" in done.err
    assert "is not open" in run(*GENERATE, "-o", tmp_path / "f", "--proof", "/dev/fd/3").err
    assert "for reading only" in run(*GENERATE, "-o", "/dev/stdin").err
    assert "is closed" in run(*GENERATE, preexec_fn=lambda: os.close(1)).err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("mode", [0o600, 0o666, 0o750])
def test_overwriting_keeps_the_mode(files, tmp_path, data, mode):
    (path,) = files("old")
    path.chmod(mode)
    (link := tmp_path / "link").symlink_to(path)
    run(*GENERATE, "-o", link, "--proof", tmp_path / "new", umask=0o027)
    assert (path.stat().st_mode & 0o777, path.read_text(), link.is_symlink()) == (mode, data, True)
    assert (tmp_path / "new").stat().st_mode & 0o777 == 0o640


def converting(tmp_path, **options):
    """A command that has begun its output, and waits for the rest of its input."""
    arguments = ["convert", CROSSED[0], "-", "-o", tmp_path / "out"]
    return started(*arguments, stdin=subprocess.PIPE, **options)


def begin(process, tmp_path):
    process.stdin.write(b"1 2 0\n" * 20_000)
    process.stdin.flush()
    until(lambda: list(tmp_path.iterdir()))


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU"])
def test_a_signal_leaves_no_file(tmp_path, name):
    number = getattr(signal, name)
    with converting(tmp_path) as process:
        begin(process, tmp_path)
        process.send_signal(number)
        assert process.wait(60) == (130 if name in ("SIGINT", "SIGTERM") else -number)
    assert not list(tmp_path.iterdir())


def test_nohup_is_respected(tmp_path):
    with converting(tmp_path, ignored=[signal.SIGHUP]) as process:
        begin(process, tmp_path)
        process.send_signal(signal.SIGHUP)
        process.stdin.close()
        assert process.wait(60) == 0
    assert (tmp_path / "out").read_text() == "1 2 0\n" * 20_000


@pytest.mark.parametrize(
    "make",
    [
        lambda: tempfile.NamedTemporaryFile("w+"),  # noqa: SIM115
        lambda: tempfile.TemporaryFile("w+", encoding="utf-16"),  # noqa: SIM115
        lambda: tempfile.SpooledTemporaryFile(mode="w+"),  # noqa: SIM115
        lambda: tempfile.SpooledTemporaryFile(2, mode="w+"),  # noqa: SIM115
        lambda: codecs.getwriter("utf-8")(io.BytesIO()),
        io.StringIO,
    ],
)
def test_text_files_as_targets(make):
    with make() as file:
        dqrat.Formula([[1]]).write(file)
        with dqrat.ProofWriter(file) as proof:
            proof.add([2])
        assert dqrat.check(*CROSSED, lemmas=file).status == "verified"
        with pytest.raises(dqrat.Error, match="needs a binary file"):
            dqrat.ProofWriter(file, binary=True)
        with pytest.raises(dqrat.Error, match="needs a binary file"):
            dqrat.Derivation(dqrat.Formula()).write(file, "binary")
        file.seek(0)
        text = file.read()
    assert (text if isinstance(text, str) else text.decode()).startswith("p cnf 1 1\n1 0\n2 0\n")
    with pytest.raises(dqrat.Error, match="closed"):
        dqrat.Formula([[1]]).write(file)


def test_a_raw_file_that_takes_a_part():
    class Sip(io.RawIOBase):
        taken = b""

        def write(self, data):
            self.taken += data[:2]
            return len(data[:2])

    dqrat.Formula([[1]]).write(file := Sip())
    assert file.taken == b"p cnf 1 1\n1 0\n"


def test_a_file_object_that_compresses_into_a_pipe():
    reader, writer = os.pipe()
    with open(reader, "rb") as source:
        with open(writer, "wb") as pipe, gzip.open(pipe, "wt") as file:
            dqrat.Formula([[1]]).write(file)
        assert gzip.decompress(source.read()) == b"p cnf 1 1\n1 0\n"


@pytest.mark.parametrize(
    "arguments, refused",
    [
        (["convert", *CROSSED, "-C", "-o", "-"], "binary"),
        (["convert", *CROSSED, "-C", "-o", "/dev/stdout"], "binary"),
        (["convert", *CROSSED, "-o", "link.gz"], "compressed"),
        (["check", *CROSSED, "-C", "-l", "-"], "binary"),
        (["refute", CROSSED[0], "-C", "-o", "-"], "binary"),
        (["extract", *CROSSED, "-o", "/dev/stdout"], "binary"),
        ([*GENERATE, "-o", "f", "--proof", "-", "-C"], "binary"),
        (["convert", *CROSSED, "-o", "-"], None),
    ],
)
def test_only_text_goes_to_a_terminal(tmp_path, arguments, refused):
    (tmp_path / "link.gz").symlink_to("/dev/stdout")
    terminal, device = pty.openpty()
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([os.getcwd(), *sys.path])}
    with started(*arguments, stdout=device, cwd=tmp_path, env=environment) as process:
        assert process.wait(60) == (2 if refused else 0)
        if refused:
            assert f"{refused} output is not written to a terminal" in str(process.stderr.read())
        else:
            assert b" 0\r\n" in os.read(terminal, 999)
    os.close(device)
    os.close(terminal)


def test_deps_writes_a_linear_prefix_as_qdimacs(files):
    (path,) = files(formula("a 2 1 7; d 3 1 2; d 4 1; d 5 1; 1 2 3 4 5 6 7"))
    expected = formula("e 6; a 1; e 4 5; a 2; e 3; a 7; 1 2 3 4 5 6 7")
    assert run("deps", path, "--scheme", "trv").out == expected
    assert run("deps", path).out == formula("e 3 4 5 6; a 2 1 7; 1 2 3 4 5 6 7")
    assert "\nd " in run("deps", CROSSED[0], "--scheme", "trv").out
    text = run("generate", "equality", 300).out
    assert run("deps", *files(text), "--scheme", "trv").out == text


@pytest.mark.parametrize("scheme", SCHEMES)
def test_blocks_give_the_same_dependencies(scheme):
    outcomes = set()
    for seed in range(200):
        text = random_dqbf(random.Random(seed)).text()
        reduced = ReducedPrefix(Loaded(stream(text), Monitor()), scheme, Monitor()).reduced
        sets = {x: set(reduced.dependency_names(x)) for x in reduced.existentials()}
        dqrat.deps(stream(text), written := io.StringIO(), scheme=scheme)
        prefix = [line.split() for line in written.getvalue().splitlines() if line[0] in "aed"]
        blocks = [(ord(words[0]), [*map(int, words[1:-1])]) for words in prefix]
        linear = all(a <= b or b <= a for a in sets.values() for b in sets.values())
        assert all(kind != ord("d") for kind, _ in blocks) == linear
        outcomes.add(linear)
        if linear:
            outer, found = set(), {}
            for i, (kind, variables) in enumerate(blocks):
                assert i == 0 or kind != blocks[i - 1][0]
                if kind == ord("e"):
                    found |= dict.fromkeys(variables, outer)
                else:
                    outer = outer | set(variables)
            assert (found, outer) == (sets, set(reduced.universal_names()))
    assert outcomes == {False, True}


def test_deps_warns_of_a_proof_that_is_named_like_a_formula(tmp_path):
    def warns(*flags):
        return "whatever its suffix says" in run("deps", CROSSED[0], *flags).out

    assert warns("--proof", "-o", tmp_path / "a.qdimacs")
    assert warns("--proof", tmp_path / "a.DQDIMACS.gz")
    assert warns("--dot", "-o", tmp_path / "a.cnf")
    assert not warns("--proof", tmp_path / "a.dqrat", "-o", tmp_path / "a.qdimacs")


@pytest.mark.parametrize(
    "arguments",
    [
        "solve - -o formula <formula",
        "refute - -o formula <formula",
        "deps - -o formula <formula",
        "convert - -o formula <formula",
        "convert formula -o - >>formula",
        "convert formula - -o proof <proof",
        "check formula -l proof <proof",
        "check - proof -c formula <formula",
        "solve formula --auditor ./auditor -o auditor",
        "check formula proof --auditor auditor -c auditor",
    ],
)
def test_no_output_replaces_standard_input_or_the_auditor(tmp_path, arguments):
    contents = {"formula": "p cnf 1 2\n1 0\n-1 0\n", "proof": "c\n0\n", "auditor": "#!/bin/sh\n"}
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
        (tmp_path / name).chmod(0o755)
    command = f'PATH="$PWD:$PATH" {shlex.join(DQRAT)} {arguments}'
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "would be overwritten" in done.stderr) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == contents


def test_no_output_replaces_a_file_object_that_is_read(files):
    (path,) = files("p cnf 1 1\n1 0\n")
    with open(path) as file, pytest.raises(dqrat.Error, match="is an input too"):
        dqrat.solve(file, path)


@pytest.mark.parametrize("name, warns", [("x.v", True), ("x.blif", True), ("x.out", False)])
def test_extract_names_the_format_if_the_suffix_does_not(tmp_path, name, warns):
    paths = [ROOT / "examples" / name for name in ("copy.qdimacs", "copy.aag")]
    result = dqrat.extract(*paths, tmp_path / name)
    assert f"{name} is binary AIGER" in result.message
    assert result.warnings == (f"{tmp_path / name} is AIGER, whatever its suffix says",) * warns
    assert "AIGER" not in dqrat.extract(*paths, tmp_path / "x.aig").message


def test_numbers_of_every_length():
    numbers = [10**k + step for k in range(1, 10) for step in (-1, 0, 1)] + [1, 2**31 - 1]
    clause = [sign * n for n in numbers for sign in (1, -1)] * 400  # longer than one flush
    with dqrat.ProofWriter(text := io.StringIO()) as writer:
        writer.add(clause)
    assert text.getvalue() == " ".join(map(str, [*clause, 0])) + "\n"
