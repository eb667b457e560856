"""Batches and shared proofs on a real scheduler with two workers, all on the loopback address."""

import json
import os
import random
import socket
import subprocess
import sys

import pytest

import dqrat
from dqrat.batches.shares import check_share, joined
from dqrat.certificates.checking import Request
from dqrat.checking.inputs import Effort
from dqrat.io.streams.source import Hashed
from tests.batches.test_batch import EXAMPLES, FALSE, descendants, rows_of, write_jobs
from tests.batches.test_digests import STALE_COPIES, write_job
from tests.support import needs, pigeonhole, run, started, until

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
CROSSED = [EXAMPLES / name for name in FALSE.split(",")]


class Cluster:
    def __init__(self, folder):
        self.folder, self.workers, file = folder, {}, folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", file)
        until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False)

    def start(self, role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL)

    def fill(self):
        while len(self.workers) < 2:
            options = ["--no-nanny", "--nthreads", "1", "--local-directory", self.folder]
            worker = self.start("worker", self.address, *options)
            self.workers[worker.pid] = worker
        until(lambda: len(self.client.nthreads()) == 2)

    def busy(self):
        """A worker with a supervisor, a runner and a task's process, or None."""
        return next((pid for pid in self.workers if len(descendants(pid)) > 2), None)

    def kill_a_busy_worker(self):
        worker = self.workers.pop(until(self.busy))
        worker.kill()
        worker.wait()
        until(lambda: len(self.client.nthreads()) == 1)

    def close(self):
        self.client.close()
        for process in (*self.workers.values(), self.scheduler):
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def started_cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("dask"))
    yield cluster
    cluster.close()


@pytest.fixture
def cluster(started_cluster):
    started_cluster.fill()
    return started_cluster


@pytest.fixture(scope="module")
def pigeons(tmp_path_factory):
    paths = [tmp_path_factory.mktemp("pigeons") / name for name in ("formula", "proof")]
    paths[0].write_text(pigeonhole(7))
    subprocess.run(["cadical", "-q", "--no-binary", *paths], capture_output=True)
    return paths


def in_the_background(*arguments):
    command = [sys.executable, "-m", "dqrat", *map(str, arguments), "--json"]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


def findings(path):
    costs = ("seconds", "peak_bytes", "digests", "key")
    return [{name: row[name] for name in row if name not in costs} for row in rows_of(path)]


def test_a_batch_survives_a_worker(cluster, tmp_path):
    proof, wrong = tmp_path / "proof", f"{EXAMPLES}/copy.qdimacs,{EXAMPLES}/copy-wrong.aag"
    jobs = write_jobs(tmp_path, f"{CROSSED[0]},proof", wrong, "no,file", *[wrong] * 5)
    os.mkfifo(proof)  # its job lasts until the test lets it go on
    remote, local = tmp_path / "remote.jsonl", tmp_path / "local.jsonl"
    with in_the_background("batch", jobs, "-o", remote, "--scheduler", cluster.address) as process:
        until(lambda: remote.exists() and remote.read_text().count("\n") == 7)
        victim = until(cluster.busy)
        processes = descendants(victim)
        cluster.kill_a_busy_worker()
        until(lambda: cluster.busy() and not os.path.exists(f"/proc/{processes[-1]}/fd/0"))
        proof.write_bytes(CROSSED[1].read_bytes())
        assert json.load(process.stdout)["counts"] == {"verified": 1, "invalid": 6, "error": 1}
    proof.unlink()
    proof.write_bytes(CROSSED[1].read_bytes())
    dqrat.batch(jobs, local)
    assert findings(remote) == findings(local)


@needs("cadical")
def test_a_shared_proof_survives_a_worker(cluster, pigeons):
    with in_the_background("check", *pigeons, "--scheduler", cluster.address, "-j", 24) as process:
        cluster.kill_a_busy_worker()
        result = json.load(process.stdout)
    local = dqrat.check(*pigeons)
    assert (process.returncode, result["status"]) == (0, "verified")
    assert (result["message"], result["steps"]) == (local.message, local.steps)


def test_a_share_that_read_another_file_is_caught(cluster, files):
    paths = files(*(path.read_bytes() for path in CROSSED))

    class Meddler:
        status = "running"

        def submit(self, *arguments, **options):
            changed.write_bytes(
                changed.read_bytes() + b"c\n" * 100_000
            )  # far beyond the refutation
            return cluster.client.submit(*arguments, **options)

    for changed in paths:
        assert dqrat.check(*paths, scheduler=cluster.client, jobs=2)
        with pytest.raises(dqrat.Error, match=f"other bytes than {changed}"):
            dqrat.check(*paths, scheduler=Meddler(), jobs=2)


@pytest.mark.parametrize("original, stale", STALE_COPIES)
def test_a_worker_with_another_copy_is_not_believed(cluster, tmp_path, original, stale):
    class Elsewhere:
        """A client whose worker finds another formula under the job's path."""

        status = "running"

        def submit(self, call, **options):
            call.task.arguments["formula"], ours = (
                str(tmp_path / "stale"),
                call.task.arguments["formula"],
            )
            future = cluster.client.submit(call, **options)
            future.result()
            call.task.arguments["formula"] = ours
            return future

    jobs, out = write_job(tmp_path, original), tmp_path / "out.jsonl"
    if stale is not None:
        (tmp_path / "stale").write_text(stale)
    assert dqrat.batch(jobs, out, scheduler=Elsewhere()).counts == {"error": 1}
    result = dqrat.batch(jobs, out, scheduler=cluster.client)
    assert (result.resumed, result.counts) == (0, {"invalid": 1})


def test_a_scheduler_that_dies_is_an_error_without_a_traceback(tmp_path):
    cluster = Cluster(tmp_path)
    jobs = write_jobs(tmp_path, f"{CROSSED[0]},{CROSSED[1]}")
    with started(
        "batch", jobs, "-o", tmp_path / "o.csv", "--scheduler", cluster.address
    ) as process:
        until(
            lambda: cluster.client.run_on_scheduler(
                lambda dask_scheduler: len(dask_scheduler.tasks)
            )
        )
        cluster.close()
        error = process.communicate(timeout=60)[1].decode()
    assert (process.returncode, error) == (
        2,
        "dqrat batch: error: the connection to the scheduler is lost\n",
    )


def test_a_task_ends_when_nobody_wants_it(cluster, tmp_path):
    os.mkfifo(tmp_path / "proof")
    jobs = write_jobs(tmp_path, f"{CROSSED[0]},proof")
    with in_the_background(
        "batch", jobs, "-o", tmp_path / "o.csv", "--scheduler", cluster.address
    ) as process:
        until(cluster.busy)
        process.terminate()
        assert process.wait(20) == 130
    until(lambda: cluster.busy() is None)


def test_what_cannot_be_shared(cluster):
    trace = EXAMPLES / "copy.qdimacs", EXAMPLES / "traces/copy.qrp"
    for paths, options, cause in (
        (trace, {}, "only DQRAT"),
        (CROSSED, {"backward": True}, "checks a refutation forward"),
        (CROSSED, {"audit": True}, "--audit"),
        ((CROSSED[0], "-"), {}, "regular files"),
        ((CROSSED[0], "nowhere"), {}, "nowhere: cannot read"),
    ):
        with pytest.raises(dqrat.Error, match=cause):
            dqrat.check(*paths, scheduler=cluster.client, **options)
    assert dqrat.check(*CROSSED, scheduler=cluster.client, expect="true").status == "invalid"


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert run("check", *CROSSED, "--scheduler", address, "-t", 3).returncode == 3


def shares_of(paths, count, **options):
    names = list(map(str, paths))
    shares = [
        check_share(Request(*names, effort=Effort(False, count, i, **options)), names, None, None)
        for i in range(count)
    ]
    return shares, count, [Hashed(name, name).digest() for name in names], names


def outcome(call):
    try:
        result = call()
    except dqrat.Error as error:
        return str(error)
    return result.status, result.line, result.warnings, bool(result) and result.steps


@needs("cadical")
def test_the_shares_find_what_one_job_finds(files):
    formula, proof = files(pigeonhole(5), "")
    subprocess.run(["cadical", "-q", "--no-binary", formula, proof], capture_output=True)
    lines, rng, seen = proof.read_text().splitlines(), random.Random(0), set()
    for _ in range(60):
        changed = list(lines)
        for _ in range(rng.randint(0, 2)):
            changed[rng.randrange(len(lines))] = rng.choice(["0", "c", "1 0", "d 1 0", "x"])
        proof.write_text("\n".join(changed[: rng.choice([None, None, 50])]))
        alone = outcome(lambda: dqrat.check(formula, proof))
        shared = outcome(lambda: joined(*shares_of([formula, proof], 3, section=7)).render())
        assert alone == shared
        seen.add("error" if isinstance(alone, str) else alone[0])
    assert seen == {"verified", "invalid", "incomplete", "error"}


def test_every_share_must_come_from_this_version():
    (first, second), *grounds = shares_of(CROSSED, 2)
    assert joined([second, first], *grounds)
    for shares, cause in (
        ([first], "not every share"),
        ([first, first], "not every share"),
        ([first, second._replace(of=3)], "not every share"),
        ([first, second._replace(version="0.0.9")], "by dqrat 0.0.9"),
    ):
        with pytest.raises(dqrat.Error, match=cause):
            joined(shares, *grounds)
