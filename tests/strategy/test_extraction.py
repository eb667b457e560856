"""Strategies from traces: they win, they are validated, and other tools read them."""

import json
import re
import subprocess

from tests.support import ROOT, formula, needs, run
from tests.traces import TRUE, qrp


@needs("berkeley-abc")
def test_abc_reads_the_circuit(tmp_path):
    paths = [ROOT / "examples/families/kbkf-3.qdimacs", ROOT / "examples/traces/kbkf-3.qrp"]
    done = run("extract", *paths, "-o", tmp_path / "s.aig", "--validate", "--json")
    result = json.loads(done.out)
    assert (result["status"], result["validated"], result["answer"]) == ("done", True, "false")
    script = "read s.aig; print_stats; print_io"
    out = subprocess.check_output(["berkeley-abc", "-c", script], cwd=tmp_path, text=True)
    assert re.search(rf"i/o = +9/ +3 .* and = +{result['gates']} ", out)
    assert "0=3 1=6 2=9" in out


def test_commands_leave_nothing_after_a_refusal(files, tmp_path):
    paths = files(
        formula(TRUE), qrp("1 1 2 0; 2 0 1"), qrp("1 -1 2 0; 2 1 -2 0; 3 0 1 2", "SAT"), "1 0"
    )
    out = tmp_path / "out"
    assert run("extract", paths[0], paths[1], "-o", out).returncode == 1
    assert run("convert", paths[0], paths[1], "-o", out).returncode == 1
    assert "no trace" in run("extract", paths[0], paths[3], "-o", out).err
    assert not out.exists()
    assert run("extract", paths[0], paths[2], "-o", "-").out == "aag 1 1 0 1 0\n2\n3\ni0 1\no0 2\n"
    assert "check it with -S" in run("convert", paths[0], paths[2], "-o", out).out
    assert run("check", paths[0], out, "-S").returncode == 0


def test_a_refutation_gets_no_advice_on_the_flag_s(files, tmp_path):
    paths = files(formula("1 2; 1 -2; -1 2; -1 -2"), "1 0")
    for flags in ([], ["-S"]):
        done = run("extract", *paths, "-o", tmp_path / "out", *flags)
        assert "strategy" in done.out + done.err
        assert "add -S" not in done.err and "leave -S out" not in done.out
    assert "add -S" in run("extract", *files(formula("1"), "d 1 0"), "-o", tmp_path / "out").err
