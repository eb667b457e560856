"""Ordinary mistakes get a message that names the cause, and limits hold."""

import gzip
import json
import os
import resource
import subprocess

import pytest

import dqrat
from tests.support import DQRAT, ROOT, Trickle, binary, formula, run, unsanitized

FORMULA, PROOF = formula("a 1; d 2; 1 2; -1 -2"), "d 9 0\nu 1 2 0\n"


@pytest.mark.parametrize(
    "first, second, cause",
    [
        (PROOF, FORMULA, "swapped"),
        (binary(PROOF), gzip.compress(FORMULA.encode()), "swapped"),
        ("p iqr\n1 1 0 0\n", FORMULA, "swapped"),
        ("p iqr\n1 1 0 0\n", PROOF, "this is a proof"),
        (FORMULA, FORMULA, "this is a formula"),
        ("", PROOF, "the file is empty"),
        (FORMULA[:-3], PROOF, "truncated"),
        (FORMULA, "d 9 0\nu 1", "truncated"),
        (FORMULA, gzip.compress(PROOF.encode())[:15], "truncated"),
        (FORMULA, "c a solver\ns UNSATISFIABLE\n", "solver's log"),
        (FORMULA, "UNSAT\n", "solver's log"),
        (FORMULA, b"c banner\n" + binary("1 2 0"), "log mixed in"),
        (FORMULA, "#QCIR-G14\n", "this is a formula"),
        (FORMULA, "2 d 0\n3 1 0 1 2 0\n", "LRAT is for SAT"),
        (b"PK\x03\x04\x14\0", PROOF, "zip"),
        (FORMULA.encode("utf-16-le"), PROOF, "UTF-16"),
        (FORMULA.replace("\n", "\r"), PROOF, "carriage return"),
        (FORMULA, "c note\r" + PROOF.replace("\n", "\r"), "carriage return"),
        (FORMULA, "1 4294967298 0\n", "out of range"),
    ],
)
def test_wrong_files(files, first, second, cause):
    done = run("check", *files(first, second))
    assert (done.returncode, done.out) == (2, "s NOT VERIFIED\n")
    assert cause in done.err


def test_the_diagnosis_does_not_depend_on_the_chunks():
    """Found by fuzzing."""
    for size in (1, 99):
        with pytest.raises(dqrat.InputError, match=":2: expected a number"):
            dqrat.check([[1, 2], [1, -2]], Trickle("3 1 0 1 2 0\n4 x\n", size))


def test_folders_and_missing_files(files, tmp_path):
    (path,) = files(FORMULA)
    assert "is a folder" in run("check", tmp_path, path).err
    assert "is a folder" in run("check", path, tmp_path).err
    assert "nowhere: cannot read: No such file" in run("check", path, "nowhere").err
    assert "No such file" in run("generate", "kbkf", 2, "-o", tmp_path / "no/where").err
    assert "directory" in run("generate", "kbkf", 2, "-o", tmp_path).err


def test_an_output_overwrites_no_other_file_of_the_call(files, tmp_path):
    path, proof = files(FORMULA, PROOF)
    out = tmp_path / "out"
    for arguments in (
        ["refute", path, "-o", path],
        ["deps", path, "--proof", path],
        ["convert", path, proof, "-o", f"{tmp_path}/./{proof.name}"],
        ["check", path, proof, "-c", out, "-l", out],
        ["generate", "kbkf", 2, "-o", out, "--proof", out],
    ):
        assert "named twice" in run(*arguments).err
    assert "no file's name" in run("refute", path, "-o", f"{out}/").err
    dqrat.ProofWriter(out).add([1])  # never closed
    assert sorted(tmp_path.iterdir()) == [path, proof]
    assert (path.read_text(), proof.read_text()) == (FORMULA, PROOF)


@pytest.mark.parametrize(
    "command, suffix, format",
    [
        ("check F P -c", ".drat", "DQDIMACS"),
        ("check F P -l", ".lrat.gz", "DQRAT"),
        ("convert F P --to dqrat -o", ".iqr", "DQRAT"),
        ("convert F P --to iqr -o", ".qrat", "IndExtQURes"),
        ("convert F P -o", ".aig", "DQRAT"),
        ("deps F -o", ".dot", "DQDIMACS"),
        ("extract T S -o", ".qdimacs", "AIGER"),
        ("generate kbkf 2 -o", ".aag", "DQDIMACS"),
        ("generate equality 2 -o /dev/null --proof", ".iqr", "DQRAT"),
        ("refute F -o", ".iqr", "DQRAT"),
        ("solve F -o", ".iqr", "DQRAT"),
        ("solve T -o", ".drat", "AIGER"),
    ],
)
def test_a_misleading_suffix_gets_a_warning(command, suffix, format, tmp_path):
    names = {"F": "crossed.dqdimacs", "P": "crossed.dqrat", "T": "copy.qdimacs", "S": "copy.aag"}
    words = [ROOT / "examples" / names[w] if w in names else w for w in command.split()]
    out = tmp_path / f"out{suffix}"
    assert f"c warning: {out} is {format}, whatever its suffix says" in run(*words, out).out
    assert out.stat().st_size > 0
    assert "warning" not in run(*words, tmp_path / "out.txt").out


def test_text_from_outside_cannot_forge_a_status_line(files, tmp_path):
    forged = tmp_path / "x\ns VERIFIED\n\x1b[2J"
    forged.write_text("d 9 0\n1 0\n")
    for paths in ([*files(FORMULA), forged], [forged, forged], files(FORMULA, "\x1b[2J\x07 0")):
        done = run("check", *paths)
        assert "s VERIFIED" not in (done.out + done.err).splitlines()
        assert "\x1b" not in done.out + done.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["generate", "kbkf", "3000"],
        ["check", "-v", "examples/crossed.dqdimacs", "examples/crossed.dqrat"],
        ["check", "--json", "examples/crossed.dqdimacs", "examples/crossed.dqrat"],
    ],
)
@pytest.mark.parametrize("cause", ["Broken pipe", "No space left"])
def test_closed_pipe_and_full_disk(arguments, cause):
    if cause == "Broken pipe":
        reader, out = os.pipe()
        os.close(reader)
    elif os.path.exists("/dev/full"):
        out = os.open("/dev/full", os.O_WRONLY)
    else:
        pytest.skip("there is no /dev/full")
    done = subprocess.run([*DQRAT, *arguments], stdout=out, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(out)
    assert done.returncode == 2
    assert cause in done.stderr.decode()
    assert len(done.stderr.splitlines()) == 1


def capped(limit, size):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (size, size))}


def test_a_write_that_fails_leaves_no_file(tmp_path):
    done = run("generate", "kbkf", 3000, "-o", tmp_path / "f", **capped(resource.RLIMIT_FSIZE, 999))
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "cannot write" in done.err


def test_a_step_beyond_the_length_limit(files):
    proof = gzip.compress(b"1 " * (1 << 20)) * 65
    assert "too long: the limit is 67108864" in run("check", *files(FORMULA, proof)).err


GIGABYTE = capped(resource.RLIMIT_AS, 10**9)


@unsanitized
def test_large_numbers_take_no_memory(files):
    big = 2 * 10**9
    assert (
        run("check", *files(FORMULA.replace("2 2", f"{big} 2"), PROOF), **GIGABYTE).returncode == 0
    )
    paths = files(formula(f"a 1; d {big}; 1 {big}; -1 -{big}"), f"{big + 1} 0\nu 1 {big} 0\n")
    assert run("check", *paths, **GIGABYTE).returncode == 0


@unsanitized
def test_dependency_sets_are_shared(files):
    blocks = (range(u + 1, u + 101) for u in range(1, 101 * 10**4, 101))
    prefix = "".join(f"a {b[0] - 1} 0\ne {' '.join(map(str, b))} 0\n" for b in blocks)
    paths = files(f"p cnf 1010000 2\n{prefix}2 102 0\n-2 -102 0\n", "u 102 2 0\n")
    assert run("check", *paths, **GIGABYTE).returncode == 0


@unsanitized
@pytest.mark.parametrize("where", ["formula", "proof"])
@pytest.mark.parametrize("cap", [3 * 10**8, 10**9])
def test_running_out_of_memory(files, where, cap):
    endless = "awk 'BEGIN { for (i = 3; ; i += 4) print i, i + 1, i + 2, i + 3, 0 }'"
    if where == "formula":
        endless, paths = f"echo p cnf 1 1; {endless}", ["-", *files(PROOF)]
    else:
        paths = files(FORMULA)
    with subprocess.Popen(endless, shell=True, stdout=subprocess.PIPE) as source:
        done = subprocess.run(
            [*DQRAT, "check", "--json", *paths],
            stdin=source.stdout,
            capture_output=True,
            **capped(resource.RLIMIT_AS, cap),
        )
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "memory")
