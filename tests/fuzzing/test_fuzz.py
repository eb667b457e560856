"""fuzz finds and shrinks planted bugs, passes right tools, and leaves nothing behind."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import dqrat
from tests.support import ROOT, formula, interrupt, needs, pigeonhole, run, started, stream, until

FILES = ["{formula}", "{reduced}", "{log}"]


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


def preprocessor(bug, files=FILES):
    return [sys.executable, "-S", "-m", "tests.fuzzing.recipes", bug, *files]


def shell(script, *words):
    return ["sh", "-c", script, "sh", *words]


def fuzz(command, **options):
    return dqrat.fuzz(command, "bug", **{"seed": 1, "tool_timeout": 60, **options})


def commands_of_the_note():
    paragraphs = Path("bug/note.txt").read_text().split("\n\n")
    return paragraphs[3].splitlines(), paragraphs[5]


@pytest.mark.parametrize(
    "bug, files, finding",
    [
        ("blocked", FILES, "rejected log"),
        ("order", FILES, "rejected log"),
        ("equivalence", ["{formula}", "{reduced}", os.devnull], "wrong reduced formula"),
        ("reduction", ["{formula}", os.devnull, os.devnull], "wrong answer"),
        ("reduction", ["{formula}", os.devnull, "{proof}"], "rejected proof"),
        ("crash", FILES, "crash"),
    ],
)
def test_a_planted_bug(bug, files, finding):
    result = fuzz(preprocessor(bug, files))
    assert (result.status, result.finding) == ("invalid", finding), result.message
    small = dqrat.Formula.read("bug/formula.dqdimacs")
    assert len(small) <= 10
    assert {*small.universals, *small.dependencies} == set(range(1, 1 + max(small.dependencies)))
    reproduction, confirmation = commands_of_the_note()
    shown = subprocess.run(confirmation, shell=True, capture_output=True, text=True).stdout
    assert f"the formula is {result.answer}" in shown and shown.endswith("s VERIFIED\n")
    for path in Path("bug").glob("tool-*"):
        path.unlink()
    codes = [
        subprocess.run(line, shell=True, capture_output=True).returncode for line in reproduction
    ]
    wrong = {"true": 20, "false": 10}[result.answer]
    assert (
        codes[-1] in {"crash": (-6, 134), "rejected": (1,), "wrong": (wrong,)}[finding.split()[0]]
    )


def test_a_hang():
    command = shell('grep -q "^-1 -2 0" "$1" && sleep 99; cp "$1" "$2"', *FILES[:2])
    Path("large").write_text(formula("1 2 3; -1 -2; 2 -3"))
    assert dqrat.shrink("large", command, "small", tool_timeout=1).finding == "hang"
    assert Path("small").read_text() == formula("-1 -2")
    result = fuzz(
        shell('[ $(wc -l < "$1") -gt 8 ] && sleep 99; cp "$1" "$2"', *FILES[:2]),
        tool_timeout=0.5,
        timeout=6,
    )
    assert (result.status, result.finding) == ("invalid", "hang")


def test_a_slow_run_is_not_shrunk_to_a_hang():
    script = 'n=$(wc -l < "$1"); [ $n -gt 40 ] && sleep 99; [ -e hung -a $n -gt 5 ] && sleep 0.7'
    script = f'[ $(wc -l < "$1") -gt 40 ] && touch hung; {script}; cp "$1" "$2"'
    assert fuzz(shell(script, *FILES[:2]), tool_timeout=1.5, timeout=8).finding == "hang"
    assert Path("bug/formula.dqdimacs").read_text().count("\n") > 40


def test_a_right_preprocessor(scaled):
    result = fuzz(preprocessor("none"), count=scaled(320), jobs=2)
    assert (result.status, result.formulas, result.finding) == ("done", scaled(320), None)
    assert not Path("bug").exists()


@pytest.mark.parametrize(
    "kind, command",
    [
        pytest.param("qbf", ["depqbf"], marks=needs("depqbf")),
        pytest.param("cnf", ["cadical", "{formula}", "{proof}"], marks=needs("cadical")),
        ("dqbf", ["cp", "{formula}", "{reduced}"]),
    ],
)
def test_a_right_tool(kind, command, scaled):
    result = fuzz(command, kind=kind, count=200 + scaled(800), plain=kind == "qbf")
    assert result.status == "done", result.message


def test_circuits():
    result = fuzz(shell("echo s UNSAT"), kind="qcir")
    assert (result.finding, result.answer) == ("wrong answer", "true")
    assert dqrat.check("bug/formula.qcir", "bug/certificate.aag")
    assert Path("bug/formula.qcir").read_text().count("=") == 1


@pytest.mark.parametrize(
    "script, finding, says",
    [
        ("echo s cnf 1 0 0", "wrong answer", "says true"),
        ("echo s FALSE; exit 10", None, "every formula"),  # it gives both answers
        (
            "echo 'p cnf 1 1' > $2; echo 0 >> $2",
            "wrong reduced formula",
            "reduced formula is false",
        ),
        ("[ $(wc -l < $1) -gt 9 ] || cp $1 $2", "wrong reduced formula", "writes no reduced"),
        ("cp $1 $2; [ $(wc -l < $1) -lt 9 ] || echo x >> $2", "wrong reduced formula", "found 'x'"),
        (
            "cp $1 $2; [ $(wc -l < $1) -lt 9 ] || { echo oh >&2; exit 7; }",
            "crash",
            "code 7.*\n.*oh",
        ),
    ],
)
def test_findings(script, finding, says):
    done = run("fuzz", "-o", "bug", "--seed=1", "--json", "--", *shell(script, *FILES[:2]))
    result = json.loads(done.out)
    assert (done.returncode, result.get("finding")) == (1 if finding else 2, finding)
    assert re.search(says, result["message"])


@needs("cadical")
def test_proofs_of_truth_are_demanded_only_with_the_flag():
    command = ["cadical", "{formula}", "{proof}"]
    assert "without a complete proof" in fuzz(command, kind="cnf", count=20).warnings[0]
    assert fuzz(command, kind="cnf", satisfaction=True).finding == "rejected proof"
    assert shlex.split(commands_of_the_note()[0][1])[-1] == "-S"


@needs("cadical")
def test_a_tool_may_leave_the_proof_of_one_answer_empty():
    command = shell("cadical -q $1 | grep ^v > $2; cadical -q $1", "{formula}", "{proof}")
    result = fuzz(command, kind="cnf", count=30)
    assert result and "answers 'false' came without" in result.warnings[0]
    command = shell("cadical -q $1 $2; code=$?; [ $code = 10 ] && rm $2; exit $code", *command[-2:])
    assert "writes no proof" in fuzz(command, kind="cnf", satisfaction=True).message


def test_the_users_files_stay():
    Path("bug").mkdir()
    Path("bug/certificate.aag").write_text("exit 10")
    with pytest.raises(dqrat.Error, match="would replace bug/certificate"):
        fuzz(shell("exit 10"))
    with pytest.raises(dqrat.Error, match="would be overwritten"):
        dqrat.shrink([[1], [-1]], ["sh", "bug/certificate.aag"], "bug/certificate.aag")
    assert Path("bug/certificate.aag").read_text() == "exit 10"


def test_a_seed_repeats_a_run_with_any_number_of_jobs():
    command, outcomes = shell("grep -q '^-3 -4 0' $1 && exit 5; cp $1 $2", *FILES[:2]), []
    first = fuzz(command, seed=None, count=10_000)
    for jobs in (1, 3):
        outcomes.append(fuzz(command, seed=first.seed, jobs=jobs).message)
    assert first.finding == "crash" and outcomes == [first.message] * 2


def test_a_new_finding_replaces_the_files_of_an_old_one():
    fuzz(shell("exit 10"))
    Path("bug/mine").touch()
    fuzz(shell("exit 20"))
    assert sorted(os.listdir("bug")) == ["certificate.aag", "formula.dqdimacs", "mine", "note.txt"]


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ([], "command is missing"),
        (["--", "nowhere"], "cannot start the tool nowhere"),
        (["--", "false"], "fails on every formula of the kind dqbf"),
        (["--tool-timeout=0.05", "--", "sleep", "9"], "fails on every formula"),
        (["--", "true"], "gave no answer"),
        (["-n40", "--", "true", "{proof}"], "never had a complete proof"),
        (["-n40", "--", "touch", "{proof}"], "never had a complete proof"),
        (["--", ""], "command is missing"),
        (["--", "mkdir", "{log}"], "writes no log"),
        (["--", "true", "{log}"], "writes no log"),
        (["--kind=sat", "--", "true"], "one of dqbf"),
        (["-n", "0", "--", "true"], "positive"),
        (["-j", "0", "--", "true"], "from 1 to 256"),
        (["--scheme=std", "--", "true"], "pure or rrs"),
        (["-o", "/dev/null/bug", "--", "true"], "cannot make the folder"),
    ],
)
def test_wrong_calls(arguments, cause):
    done = run("fuzz", "-o", "new/bug", *arguments)
    assert done.returncode == 2 and cause in done.err
    assert os.listdir() == []


def test_the_time_limit():
    result = fuzz(["cp", *FILES[:2]], timeout=3)
    assert result.status == "done" and result.formulas > 0
    assert fuzz(["sleep", "99"], timeout=0.5).status == "timeout"


def test_ctrl_c_at_the_progress_bar():
    assert interrupt(["fuzz", "-o", "bug", "-t", "99", "--", "cp", *FILES[:2]], b"formulas") == 130
    assert os.listdir() == []


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_nothing_that_the_tool_starts_survives(ending, tmp_path):
    command = shell("setsid sleep 99 & echo $! > pid.new; mv pid.new pid; wait")
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with started(
        "fuzz", "-o", "bug", "--tool-timeout=99", "--", *command, env=environment
    ) as process:
        until(Path("pid").exists)
        process.send_signal(ending)
        until(lambda: not Path("/proc", Path("pid").read_text().strip()).exists())


def test_shrink(files):
    (large,) = files("c a comment\n" + pigeonhole(5))
    done = run("shrink", large, "-o", "-", "--", *shell("exit 10"))
    assert (done.returncode, done.out) == (0, formula("1; -1"))
    assert "wrong answer, shrunk from 81 clauses and 30 variables to 2 clauses" in done.err


def test_shrink_takes_circuits_and_python_objects():
    command = shell(
        'case $1 in *.qcir) grep -q xor "$1" && exit 3;; esac; cp "$1" "$2"', *FILES[:2]
    )
    circuit = (
        "forall(a)\nexists(b, c)\noutput(o)\ng = xor(a, b)\nh = exists(d; d)\no = or(g, c, h)\n"
    )
    assert dqrat.shrink(stream(circuit), command, "small").finding == "crash"
    assert Path("small").read_text().count("=") == 1
    assert dqrat.shrink([[1, 2], [3]], shell("exit 20"), "small").finding == "wrong answer"
    assert Path("small").read_text() == formula("1")


def test_shrink_leaves_its_best_after_a_signal(files):
    script = '[ $(wc -l < "$1") -gt 90 ] && exit 3; [ -e small ] && sleep 99; cp "$1" "$2"'
    (large,) = files(pigeonhole(7))
    with started("shrink", large, "-o", "small", "--", *shell(script, *FILES[:2])) as process:
        until(Path("small").exists)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert 90 <= len(dqrat.Formula.read("small")) < 204


def test_shrink_writes_its_best_at_the_time_limit():
    slow = shell('[ $(wc -l < "$1") -gt 50 ] && exit 3; sleep 1; cp "$1" "$2"', *FILES[:2])
    result = dqrat.shrink(stream(pigeonhole(7)), slow, "small", timeout=5)
    assert result and "time limit ended the shrinking" in result.message
    assert 50 <= len(dqrat.Formula.read("small")) < 204


@pytest.mark.parametrize(
    "command, cause",
    [
        (["cp", *FILES[:2]], "does not fail on this formula"),
        (["false"], "fails on every formula"),
        (shell("! grep -q comment"), "its comments, its header or its layout"),
    ],
)
def test_what_cannot_be_shrunk(command, cause):
    with pytest.raises(dqrat.Error, match=cause):
        dqrat.shrink(stream("c a comment\n" + formula("1 2")), command, "small")
    assert os.listdir() == []
