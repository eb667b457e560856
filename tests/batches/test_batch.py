"""`dqrat batch`: one row for each job, whatever happens to the job or to the batch."""

import csv
import json
import os
import random
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import dqrat
from tests.support import ROOT, pigeonhole, run, started, table, unsanitized, until

EXAMPLES = ROOT / "examples"
FALSE, TRUE = "crossed.dqdimacs,crossed.dqrat", "copy.qdimacs,copy.aag"


@pytest.fixture
def folder(tmp_path):
    for path in EXAMPLES.glob("c*.*"):
        shutil.copy(path, tmp_path)
    return tmp_path


def write_jobs(folder, *rows, header="formula,proof,expect,flags"):
    (folder / "jobs.csv").write_text("".join(f"{row}\n" for row in (header, *rows)))
    return folder / "jobs.csv"


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file) if path.suffix == ".csv" else map(json.loads, file))


def descendants(pid):
    try:
        tasks = Path(f"/proc/{pid}/task").glob("*/children")
        children = [int(child) for task in tasks for child in task.read_text().split()]
    except OSError:  # the process has just ended
        return []
    return children + [below for child in children for below in descendants(child)]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
def test_the_examples(tmp_path, suffix):
    out = tmp_path / f"results.{suffix}"
    result = dqrat.batch(EXAMPLES / "expected.tsv", out)
    rows = rows_of(out)
    assert [row["proof"] for row in rows] == [r["proof"] for r in table(EXAMPLES / "expected.tsv")]
    assert all(row["status"] == row["given_status"] for row in rows)
    assert all(str(row["line"] or "-") == row["given_line"].lstrip("'") for row in rows)
    assert (result.status, sum(result.counts.values()), result.resumed) == ("invalid", len(rows), 0)
    before = out.read_bytes()
    assert dqrat.batch(EXAMPLES / "expected.tsv", out).resumed == len(rows)
    assert out.read_bytes() == before


def test_the_report_and_the_exit_code(folder):
    done = run("batch", write_jobs(folder, FALSE, f"{TRUE},TRUE,--audit"), "-o", folder / "a.jsonl")
    assert (done.returncode, done.out.splitlines()[-2:]) == (
        0,
        ["c 2 jobs: 2 verified", "s VERIFIED"],
    )
    assert [row["audited"] for row in rows_of(folder / "a.jsonl")] == [False, True]
    jobs = write_jobs(folder, f"{FALSE},sat", TRUE, "./copy.qdimacs,,false", "crossed.dqdimacs,x")
    done = run("batch", jobs, "-o", folder / "b.jsonl")
    assert done.returncode == 1
    assert done.out.splitlines()[-6:] == [
        "c the first error: the row names no proof",
        "c   in job 3, of ./copy.qdimacs",
        "c 4 jobs: 2 error, 1 invalid, 1 verified",
        "c disagreement on crossed.dqdimacs: claimed 1 true; certified 1 false",
        "c disagreement on copy.qdimacs: claimed 1 false; certified 1 true",
        "s NOT VERIFIED",
    ]


def test_flags_and_paths_are_the_table_s(folder, monkeypatch):
    (folder / "in").mkdir()
    (folder / "in/empty log").write_text("")
    via = "'-S --via 'in\\empty log' copy.qdimacs"
    jobs = write_jobs(folder, f"copy.qdimacs,in\\..\\copy-true.dqrat,-,{via}")
    monkeypatch.chdir(folder / "in")
    assert dqrat.batch(jobs, "out.csv").status == "verified"


@pytest.mark.parametrize(
    "row, cause",
    [
        (f"{FALSE},maybe", "expect is 'maybe'"),
        (f"{FALSE},true,--expect false", "disagree"),
        (f"{FALSE},,-l trimmed", "write nothing"),
        (f"{FALSE},,--scheme 'rrs", "quote"),
        (f"{FALSE},,--memory 4", "its unit"),
    ],
)
def test_a_wrong_row_is_named_before_any_job_runs(folder, row, cause):
    with pytest.raises(dqrat.InputError, match=cause) as caught:
        dqrat.batch(write_jobs(folder, FALSE, row), folder / "out.csv")
    assert caught.value.line == 3
    assert not (folder / "out.csv").exists()


def test_a_folder_pairs_by_name(tmp_path):
    formula, proof = (EXAMPLES / name for name in FALSE.split(","))
    for name in ("f/a.cnf", "f/a.1.qdimacs.xz", "f/alone.cnf", "f/b.cnf", "g/b.cnf", ".git/c.cnf"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(formula, tmp_path / name)
    for name in ("f/a.cnf.drat", "g/a.1.s.QRAT.gz", "g/b.drat", "b.drat", "c.drat", "notes.txt"):
        shutil.copy(proof, tmp_path / name)
    dqrat.batch(tmp_path, tmp_path / "out.csv")
    assert [(r["formula"], r["proof"], r["status"]) for r in rows_of(tmp_path / "out.csv")] == [
        ("", "b.drat", "error"),
        ("", "c.drat", "error"),
        ("f/a.cnf", "f/a.cnf.drat", "verified"),
        ("f/a.1.qdimacs.xz", "g/a.1.s.QRAT.gz", "verified"),
        ("g/b.cnf", "g/b.drat", "verified"),
        ("f/alone.cnf", "", "error"),
        ("f/b.cnf", "", "error"),
    ]


def test_a_folder_s_links_are_followed_once(tmp_path):
    for name, proof in (("jobs/in", "copy.aag"), ("out", "copy-wrong.aag")):
        (tmp_path / name).mkdir(parents=True)
        shutil.copy(EXAMPLES / "copy.qdimacs", tmp_path / name / "a.qdimacs")
        shutil.copy(EXAMPLES / proof, tmp_path / name / "a.aag")
    links = {"jobs/again": "in", "jobs/b": "../out", "jobs/c": "../out", "out/loop": "../jobs"}
    for name, target in {**links, "jobs/unmounted": "../nowhere"}.items():
        (tmp_path / name).symlink_to(target)
    assert dqrat.batch(tmp_path / "jobs", tmp_path / "out.csv").status == "invalid"
    assert [(row["proof"], row["status"]) for row in rows_of(tmp_path / "out.csv")] == [
        ("in/a.aag", "verified"),
        ("b/a.aag", "invalid"),
        ("unmounted", "error"),
    ]


def test_no_cell_becomes_a_formula(folder):
    notes = ["=1+1", "+1", "-1", "@a", "'=1", "plain"]
    jobs = write_jobs(folder, *(f"=x,y,{note}" for note in notes), header="formula,proof,=note")
    for resumed in (0, len(notes)):
        assert dqrat.batch(jobs, folder / "out.csv").resumed == resumed
        rows = rows_of(folder / "out.csv")
        assert [row["'=note"] for row in rows] == ["'=1+1", "'+1", "'-1", "'@a", "''=1", "plain"]
        assert {row["formula"] for row in rows} == {"'=x"}


def test_a_crash_and_a_hang_are_their_jobs_rows(folder):
    os.mkfifo(folder / "pipe")
    jobs = write_jobs(
        folder, *["crossed.dqdimacs,pipe"] * 2, "crossed.dqdimacs,pipe,,-t 0.2", FALSE
    )
    with started("batch", jobs, "-o", folder / "out.jsonl", "-j", 1, "-t", 2) as process:
        first = until(lambda: descendants(process.pid)[2:])[0]  # below supervisor and runner
        os.kill(first, signal.SIGSEGV)
        second = until(lambda: {*descendants(process.pid)[2:]} - {first}).pop()
        os.kill(second, signal.SIGSTOP)
        assert process.wait(60) == 1
    rows = rows_of(folder / "out.jsonl")
    assert [row["status"] for row in rows] == ["error", "timeout", "timeout", "verified"]
    assert "0.2 s" in rows[2]["message"]
    assert "the job's process" in rows[0]["message"]
    assert not is_running(second)
    result = dqrat.batch(jobs, folder / "out.jsonl", timeout=2)  # a pipe may have other bytes now
    assert (result.resumed, result.counts) == (1, {"timeout": 3, "verified": 1})


@unsanitized
def test_the_memory_limit(folder):
    (folder / "large.cnf").write_text(
        "p cnf 0 0\n" + "".join(f"{v} -1 0\n" for v in range(2, 10**6))
    )
    jobs = write_jobs(folder, "large.cnf,crossed.dqrat", FALSE)
    assert dqrat.batch(jobs, folder / "out.csv", memory="64M").counts == {
        "memory": 1,
        "verified": 1,
    }
    result = dqrat.batch(jobs, folder / "out.csv", memory="2G")
    assert (result.counts, result.resumed) == ({"invalid": 1, "verified": 1}, 1)
    done = run("check", folder / "large.cnf", folder / "crossed.dqrat", "--memory", "64 MB")
    assert (done.returncode, "c out of memory" in done.out) == (3, True)


def test_what_is_done_again(folder):
    jobs, out = write_jobs(folder, FALSE, FALSE, TRUE), folder / "out.csv"
    assert dqrat.batch(jobs, out)
    proof, times = folder / "copy.aag", (folder / "copy.aag").stat()
    shutil.copy(folder / "copy-wrong.aag", proof)
    os.utime(proof, ns=(times.st_atime_ns, times.st_mtime_ns))
    result = dqrat.batch(jobs, out)
    assert (result.resumed, result.counts) == (2, {"verified": 2, "invalid": 1})
    write_jobs(folder, f"{FALSE},,new", f"{FALSE},-p,", header="formula,proof,flags,note")
    result = dqrat.batch(jobs, out)
    assert (result.resumed, "dropped 1 row" in result.warnings[0]) == (1, True)
    assert [row["note"] for row in rows_of(out)] == ["new", ""]


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
def test_a_row_that_is_cut_anywhere_is_done_again(folder, suffix):
    jobs, out = write_jobs(folder, FALSE, "copy.qdimacs,copy-wrong.dqrat"), folder / f"out.{suffix}"
    dqrat.batch(jobs, out)
    whole = out.read_bytes()
    for end in (-2, -20, whole.rindex(b"path from") - 2, whole.rindex(b"copy.qdimacs") + 3):
        out.write_bytes(whole[:end])
        assert dqrat.batch(jobs, out).resumed == 1
        assert [row["status"] for row in rows_of(out)] == ["verified", "invalid"]


def test_other_files_are_not_overwritten(folder):
    jobs = write_jobs(folder, FALSE)
    for name, text in (("a.csv", "my,data\n"), ("a.jsonl", "{}\n"), ("b.jsonl", "notes")):
        (folder / name).write_text(text)
        with pytest.raises(dqrat.InputError, match="no row of a batch's results"):
            dqrat.batch(jobs, folder / name)
        assert (folder / name).read_text() == text
    dqrat.batch(jobs, folder / "out.csv")
    for out, cause in (("out.csv", "another batch's"), ("jobs.csv", "twice"), ("out", ".jsonl or")):
        with pytest.raises(dqrat.Error, match=cause):
            dqrat.batch(write_jobs(folder, TRUE), folder / out)
    with pytest.raises(dqrat.InputError, match="no job"):
        dqrat.batch(write_jobs(folder), folder / "new.csv")


@pytest.mark.parametrize("number, code", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_no_process_outlives_the_batch(folder, number, code):
    (folder / "hard.cnf").write_text(pigeonhole(14))
    (folder / "wrong.aag").write_text("aag 1 1 0 0 0\n2\n")
    jobs = write_jobs(folder, FALSE, "hard.cnf,wrong.aag")
    with started("batch", jobs, "-o", folder / "out.csv", "-j", 1) as process:
        # These are the supervisor, the runner, the job and its SAT solver.
        processes = until(lambda: len(found := descendants(process.pid)) == 4 and found)
        assert "another batch is writing" in run("batch", jobs, "-o", folder / "out.csv").err
        process.send_signal(number)
        assert process.wait(20) == code
    until(lambda: not any(map(is_running, processes)))
    assert [row["status"] for row in rows_of(folder / "out.csv")] == ["verified"]


@pytest.mark.parametrize("suffix", ["jsonl", "csv"])
def test_killed_at_random_moments(folder, suffix, scaled):
    names = [str(i) for i in range(150)]
    jobs = write_jobs(folder, *(f"{FALSE},{name}" for name in names), header="formula,proof,name")
    out, rng, seen = folder / f"out.{suffix}", random.Random(0), set()

    def size():
        return out.stat().st_size if out.exists() else 0

    for _ in range(2 + scaled(6)):
        goal = size() + rng.randrange(4000)
        with started("batch", jobs, "-o", out) as process:
            until(lambda goal=goal: process.poll() is not None or size() >= goal)
            process.send_signal(rng.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGINT]))
            process.wait(20)
        assert len(seen) <= len(seen := out.read_bytes().splitlines())
    done = len(rows_of(out))
    assert done > 0
    assert dqrat.batch(jobs, out).resumed == done
    assert [(r["name"], r["status"]) for r in rows_of(out)] == [(n, "verified") for n in names]


def test_a_pool_s_worker_may_use_the_solver():
    """The pool runs in a process of its own, since it leaves a helper process behind."""
    code = """import dqrat, multiprocessing, sys
with multiprocessing.get_context("spawn").Pool(1) as pool:
    print(pool.apply(dqrat.check, sys.argv[1:]).answer)"""
    paths = [EXAMPLES / name for name in TRUE.split(",")]
    assert subprocess.check_output([sys.executable, "-c", code, *paths]) == b"true\n"
