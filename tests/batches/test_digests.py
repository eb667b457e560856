"""A batch's row belongs to the bytes that its job read, whenever and however a file changes."""

import hashlib
import mmap
import os
import sys

import pytest

import dqrat
from dqrat.batches import digests, pool
from dqrat.result import replace
from tests.batches.test_batch import rows_of, write_jobs
from tests.support import ROOT

# The proof `0` refutes the first formula, and is invalid for the second, which has the same size.
FALSE, TRUE = "p cnf 1 2\n1 0\n-1 0\n", "p cnf 1 2\n1 0\n 1 0\n"
SHORT = "p cnf 1 2\n1 0\n"
STALE_COPIES = [(TRUE, FALSE), (SHORT, FALSE), (TRUE, SHORT), (TRUE, None)]


def write_job(folder, formula, flags=""):
    (folder / "formula").write_text(formula)
    (folder / "proof").write_text("0\n")
    return write_jobs(folder, f"formula,proof,,{flags}")


@pytest.fixture
def around_jobs(monkeypatch):
    """Have jobs run in this process, with a call before each and a change to its result."""

    def arrange(before=lambda: None, after=lambda result: result):
        def run_task(task, _):
            before()
            return after(task.function(**task.arguments))

        monkeypatch.setattr(pool, "run_task", run_task)

    return arrange


@pytest.mark.parametrize("flags", ["", "--audit", "--via proof formula"])
def test_a_row_has_the_digests_of_its_files(tmp_path, flags):
    jobs, out = write_job(tmp_path, FALSE, flags), tmp_path / "out.jsonl"
    (tmp_path / "proof").write_text("0\n" + "c far beyond the refutation\n" * 100_000)
    names = ["formula", "proof", *flags.split()[1:]]
    for resumed in (0, 1):
        result = dqrat.batch(jobs, out)
        assert (result.status, result.resumed) == ("verified", resumed)
        expected = [hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() for name in names]
        assert rows_of(out)[0]["digests"] == expected


def test_a_change_after_the_job_that_stat_does_not_show(tmp_path):
    jobs, out = write_job(tmp_path, FALSE), tmp_path / "out.csv"
    with open(tmp_path / "formula", "r+b") as file, mmap.mmap(file.fileno(), 0) as mapped:
        mapped[:] = FALSE.encode()  # a further write to this page changes no time
        assert dqrat.batch(jobs, out)
        mapped[:] = TRUE.encode()
        result = dqrat.batch(jobs, out)
    assert (result.resumed, result.counts) == (0, {"invalid": 1})


def test_the_same_bytes_in_another_file_are_not_checked_again(tmp_path):
    jobs, out = write_job(tmp_path, FALSE), tmp_path / "out.csv"
    assert dqrat.batch(jobs, out)
    (tmp_path / "formula").unlink()
    assert dqrat.batch(write_job(tmp_path, FALSE), out).resumed == 1


def test_a_link_that_is_switched_while_the_job_waits(tmp_path, around_jobs):
    jobs, out, link = write_job(tmp_path, ""), tmp_path / "out.csv", tmp_path / "formula"

    def point_to(text):
        link.unlink()
        (tmp_path / str(hash(text))).write_text(text)
        link.symlink_to(str(hash(text)))

    point_to(TRUE)
    around_jobs(before=lambda: point_to(FALSE))
    assert dqrat.batch(jobs, out)
    point_to(TRUE)
    around_jobs()
    assert dqrat.batch(jobs, out).counts == {"invalid": 1}


@pytest.mark.parametrize(
    "read, later", [(FALSE, TRUE), (FALSE, SHORT), (SHORT, FALSE), (FALSE, None)]
)
def test_a_change_before_the_job_ends(tmp_path, around_jobs, read, later):
    jobs, out, path = write_job(tmp_path, read), tmp_path / "out.csv", tmp_path / "formula"

    def change(result):
        path.unlink() if later is None else path.write_text(later)
        return result

    around_jobs(after=change)
    result = dqrat.batch(jobs, out)
    assert result.counts == {"error": 1}
    assert f"the job read other bytes than {path}" in result.message
    around_jobs()
    path.write_text(later or TRUE)
    result = dqrat.batch(jobs, out)
    assert (result.resumed, bool(result)) == (0, later == FALSE)


def test_the_auditor_reads_the_bytes_that_were_hashed(tmp_path, monkeypatch):
    from dqrat.operations import auditing

    def translate(*arguments, real=auditing.translate):
        (tmp_path / "formula").write_text(TRUE)
        return real(*arguments)

    write_job(tmp_path, FALSE)
    monkeypatch.setattr(auditing, "translate", translate)
    result = digests.check_job(
        dqrat.check, str(tmp_path / "formula"), str(tmp_path / "proof"), None, audit=True
    )
    assert result.audited
    assert result.readings[0].digest == hashlib.sha256(FALSE.encode()).hexdigest()


def test_another_version_is_not_believed(tmp_path, around_jobs):
    jobs, out = write_job(tmp_path, FALSE), tmp_path / "out.csv"
    around_jobs(after=lambda result: replace(result, version="0.0.9"))
    assert "ran on dqrat 0.0.9" in dqrat.batch(jobs, out).message
    around_jobs()
    result = dqrat.batch(jobs, out)
    assert (result.status, result.resumed) == ("verified", 0)


def test_only_a_fault_in_the_files_stays_an_error(tmp_path, around_jobs, monkeypatch):
    jobs, out = write_job(tmp_path, FALSE, "--audit"), tmp_path / "out.csv"
    around_jobs()
    with monkeypatch.context() as patch:
        patch.setattr("tempfile.tempdir", str(tmp_path / "nowhere"))
        assert "temporary folder" in dqrat.batch(jobs, out).message
    assert dqrat.batch(jobs, out)
    os.rename(tmp_path / "proof", tmp_path / "unmounted")
    assert "cannot read" in dqrat.batch(jobs, out).message
    os.rename(tmp_path / "unmounted", tmp_path / "proof")
    assert dqrat.batch(jobs, out)
    (tmp_path / "formula").write_text("p cnf")
    assert [dqrat.batch(jobs, out).resumed for _ in range(2)] == [0, 1]


def write_auditor(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


@pytest.mark.parametrize("name", ["./auditor", "auditor"])
def test_a_row_belongs_to_its_auditor(tmp_path, monkeypatch, name):
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    jobs, out = write_job(tmp_path, FALSE, f"--auditor {name}"), tmp_path / "out.jsonl"
    auditor, agrees = tmp_path / "auditor", f'"{sys.executable}" "{ROOT}/dqrat/audit.py" "$@"'

    def outcome():
        resumed = dqrat.batch(jobs, out).resumed
        return resumed, rows_of(out)[0]["status"], rows_of(out)[0]["audited"]

    write_auditor(auditor, agrees)
    assert [outcome(), outcome()] == [(0, "verified", True), (1, "verified", True)]
    write_auditor(auditor, "echo 'c no'; echo 's NOT VERIFIED'; exit 1")
    assert outcome() == (0, "invalid", False)
    write_auditor(auditor, agrees)
    assert outcome() == (0, "verified", True)
    auditor.unlink()
    assert [outcome(), outcome()] == [(0, "error", False)] * 2
    write_auditor(auditor, f"echo '# changed' >> {auditor}; {agrees}")
    assert [outcome(), outcome()] == [(0, "verified", True)] * 2


def test_a_row_belongs_to_the_setting_of_the_lanes(tmp_path, monkeypatch):
    jobs, out = write_job(tmp_path, FALSE, "--backward"), tmp_path / "out.csv"
    assert dqrat.batch(jobs, out)
    monkeypatch.setenv("DQRAT_LANES", "off")
    assert [dqrat.batch(jobs, out).resumed for _ in range(2)] == [0, 1]


def test_the_time_limit_holds_for_the_hashing(tmp_path):
    jobs, out = write_job(tmp_path, FALSE), tmp_path / "out.jsonl"
    assert dqrat.batch(jobs, out)
    (tmp_path / "proof").write_text("0\n" * 3_000_000)
    os.truncate(tmp_path / "proof", 1 << 40)  # a hole, which takes no room
    result = dqrat.batch(jobs, out, timeout=1)
    assert (result.counts, result.resumed) == ({"timeout": 1}, 0)
    assert rows_of(out)[0]["message"].endswith("while the files were hashed")


@pytest.mark.parametrize("suffix", ["csv", "jsonl"])
def test_a_file_whose_name_is_not_utf_8_may_change(tmp_path, suffix):
    (folder := tmp_path / "jobs").mkdir()
    formula, out = folder / os.fsdecode(b"\xe9.cnf"), tmp_path / f"out.{suffix}"
    formula.with_suffix(".drat").write_text("0\n")
    for text, status, resumed in (
        (FALSE, "verified", 0),
        (FALSE, "verified", 1),
        (TRUE, "invalid", 0),
    ):
        formula.write_text(text)
        result = dqrat.batch(folder, out)
        assert (result.counts, result.resumed, result.warnings) == ({status: 1}, resumed, ())
