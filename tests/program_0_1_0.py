"""A user's program, written against the manual of release 0.1.0. It must keep running as it is.

It imports nothing from the tests, so that 0.1.0 can run it too. Start it in an empty folder, with
the path of `examples/` as its argument.
"""

import gzip
import io
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

from pysat.formula import CNF

import dqrat

EXAMPLES = Path(sys.argv[1])
CROSSED = [EXAMPLES / "crossed.dqdimacs", EXAMPLES / "crossed.dqrat"]
WRONG = [EXAMPLES / "copy.qdimacs", EXAMPLES / "copy-wrong.dqrat"]
KBKF = [EXAMPLES / "families/kbkf-3.qdimacs", EXAMPLES / "traces/kbkf-3.qrp"]
EXAMPLE_2, EXAMPLE_3 = EXAMPLES / "paper/example-2.dqdimacs", EXAMPLES / "paper/example-3.dqrat"
EXAMPLE_4 = EXAMPLES / "paper/example-4.qdimacs"
FIELDS = ["status", "message", "line", "warnings", "steps", "answer", "calculus"]


def raised(kind, function, *arguments):
    try:
        function(*arguments)
    except kind as error:
        return error
    raise AssertionError(f"{function} raised no {kind}")


def command(*arguments, code=0, stdin=b""):
    """The lines of standard output."""
    argv = [sys.executable, "-m", "dqrat", *map(str, arguments)]
    done = subprocess.run(argv, input=stdin, capture_output=True)
    assert done.returncode == code, (arguments, done)
    return done.stdout.decode().splitlines()


def report(*arguments, **options):
    (line,) = command(*arguments, "--json", **options)
    result = json.loads(line)
    assert list(result)[:7] == FIELDS
    return result


def checking():
    result = dqrat.check(*CROSSED)
    assert isinstance(result, dqrat.Result) and result
    assert (result.status, result.answer, result.line) == ("verified", "false", None)
    assert (result.calculus, result.steps["UR"], result.warnings) == ("DQRAT+D^pure", 1, ())
    assert pickle.loads(pickle.dumps(result)) == result == dqrat.check(*map(str, CROSSED))
    raised(AttributeError, setattr, result, "status", "invalid")
    result = dqrat.check(formula=WRONG[0], proof=io.StringIO(WRONG[1].read_text()))
    assert (bool(result), result.status, result.line) == (False, "invalid", 2)
    assert "3 depends on 1" in result.message
    assert dqrat.check(*CROSSED, "rrs", keep_units=True, timeout=600, jobs=2)
    assert dqrat.check(*CROSSED, scheme="rrs", backward=True).calculus == "DQRAT+D^rrs"
    assert dqrat.check(EXAMPLE_2, EXAMPLE_3, core="core", lemmas="lemmas")
    assert dqrat.check("core", "lemmas")
    assert dqrat.check(*CROSSED, timeout=1e-9).status == "timeout"
    error = raised(dqrat.InputError, dqrat.check, CROSSED[0], "nowhere")
    assert (error.file, error.line) == ("nowhere", None)
    assert error.cause == "cannot read: No such file or directory"
    raised(dqrat.Error, dqrat.check, *CROSSED, "no scheme")
    assert re.fullmatch(r"\d+\.\d+\.\d+", dqrat.__version__)


def making():
    formula = dqrat.Formula(clauses=CNF(from_clauses=[[2, 3]])).forall(1, 2)
    formula.exists(3, depends_on=[1]).exists(4).add(clause=[-2, -3]).write(target="made")
    assert Path("made").read_text() == "p cnf 4 2\na 1 0\ne 3 0\na 2 0\ne 4 0\n2 3 0\n-2 -3 0\n"

    proof = dqrat.Derivation(formula=formula)
    first, second = proof.axiom(clause=[2, 3]), proof.axiom([-2, -3])
    raised(dqrat.InvalidStepError, proof.resolve, first, second)
    proof.forall(5, 6)
    proof.exists(variable=7, depends_on=[5])
    n, *definition = proof.extend(a=3, b=7, condition=[1], variable=9)
    assert (n, sorted(proof.clause(step=definition[0])), proof.refuted) == (9, [-1, 3, 9], False)
    last = proof.resolve(first=proof.reduce(first), second=proof.reduce(second, literals=[-2]))
    assert (proof.clause(last), proof.refuted) == ([], True)
    for format in (None, "iqr", "dqrat", "binary"):
        proof.write(target="made.iqr", format=format)
        calculus = "IndExtQURes" if format in (None, "iqr") else "DQRAT+D^pure"
        assert dqrat.check(formula, "made.iqr").calculus == calculus

    with dqrat.ProofWriter("made.dqrat.gz") as writer:
        writer.forall(5, 6)
        writer.exists(variable=7, depends_on=[5, 6])
        writer.remove(variable=7, universals=[5])
        writer.add(clause=[7, 3])
        writer.delete(clause=[7, 3])
        writer.reduce(literal=2, clause=[2, 3])
    steps = gzip.decompress(Path("made.dqrat.gz").read_bytes())
    assert steps == b"a 5 6 0\ne 7 5 6 0\ne 7 -5 0\n7 3 0\nd 7 3 0\nu 2 3 0\n"
    assert dqrat.check("made", "made.dqrat.gz")
    writer = dqrat.ProofWriter(target="made.bin", binary=True)
    writer.reduce(2, [2, 3])
    writer.close()
    assert Path("made.bin").read_bytes() == b"u\4\6\0"


def check_command():
    lines = command("check", "-v", "-f", "-I", "-t", 600, "--scheme", "rrs", *CROSSED)
    assert lines[:2] == ["c line 2: u 2 3 0: UR", "c steps: 1 UR"]
    assert lines[-2:] == [
        "c the formula is false: after line 2, unit propagation forces the universal literal -2",
        "s VERIFIED",
    ]
    flags = ["-i", "-p", "-U", "-W", "--keep-units", "-j", 2]
    assert command("check", CROSSED[0], *flags, stdin=b"u\4\6\0")[-1] == "s VERIFIED"
    lines = command("check", *WRONG, code=1)
    assert f"c {WRONG[1]}: line 2 is invalid: e 3 -1 0" in lines
    assert lines[-2:] == ["c     by 2 to (-2 3)", "s NOT VERIFIED"]
    absent = b"d 1 2 0\n"
    result = report("check", CROSSED[0], "-", stdin=absent, code=1)
    assert (result["status"], len(result["warnings"])) == ("incomplete", 1)
    assert "warning" not in "".join(command("check", CROSSED[0], "-w", stdin=absent, code=1))
    assert command("check", CROSSED[0], "-W", stdin=absent, code=2) == ["s NOT VERIFIED"]
    assert report("check", CROSSED[0], "nowhere", code=2)["status"] == "error"
    assert report("check", *CROSSED, "-t", "1e-9", code=3)["status"] == "timeout"
    lines = command("check", EXAMPLE_2, EXAMPLE_3, "--backward", "-c", "c", "-l", "l.xz", "-C")
    assert lines[-2:] == ["c the core has 6 of 6 clauses", "s VERIFIED"]
    assert dqrat.check("c", "l.xz")
    assert (
        report("check", EXAMPLES / "copy.qdimacs", EXAMPLES / "traces/copy.qrp")["answer"] == "true"
    )
    assert command("--version") == [f"dqrat {dqrat.__version__}"]
    assert command("check", "--help")[0].startswith("usage: dqrat check")


def other_commands():
    result = report("convert", *KBKF, "-o", "out", "-C", "-p", "--scheme", "trv")
    assert (result["status"], result["output_bytes"]) == ("done", Path("out").stat().st_size)
    assert result["output_steps"] > 0 and dqrat.check(KBKF[0], "out")
    command("convert", *CROSSED, "-o", "out", "--binary")
    assert command("convert", CROSSED[0], "out", "-o", "-") == ["u 2 3 0"]

    result = report("extract", *KBKF, "-o", "out.aag", "--validate", "--scheme", "trv")
    assert result["validated"] is True
    assert Path("out.aag").read_text().split()[3:6] == ["0", "3", str(result["gates"])]

    pairs = ["c dependency pairs: trv 6, std 6, rrs 6, pure 3"]
    assert command("deps", EXAMPLE_4, "-o", "out", "--proof", "steps", "--dot", "graph") == pairs
    assert command("deps", EXAMPLE_4, "--proof") == ["e 4 -1 0", "e 5 -1 0", "e 3 -2 0"]
    assert command("deps", EXAMPLE_4, "--dot") == Path("graph").read_text().splitlines()
    assert report("deps", EXAMPLE_4)["pairs"] == {"trv": 6, "std": 6, "rrs": 6, "pure": 3}
    lines = command("deps", EXAMPLE_4, "--explain", 1, 4, "--scheme", "rrs")
    assert lines[:2] == ["c 4 depends on 1 under rrs", "c path from 1 to 4:"]

    assert command("generate", "chsh", 2, "-o", "f", "--proof", "p.iqr") == ["c chsh(2) is written"]
    assert dqrat.check("f", "p.iqr").calculus == "IndExtQURes"
    for family in ("qparity", "ts-lqparity", "bridged-ts-lqparity", "kbkf", "equality"):
        text = "\n".join(command("generate", family, 3, "--proof", "p", "-C"))
        assert dqrat.check(io.StringIO(text), "p")

    result = report("refute", CROSSED[0], "-o", "found", "-C", "-t", 600)
    assert {"output_steps", "output_bytes", "search_seconds", "check_seconds"} <= set(result)
    assert result["status"] == "verified" and dqrat.check(CROSSED[0], "found")
    result = report("refute", WRONG[0], "-o", "none", code=1)
    assert (result["status"], result["answer"]) == ("uncertified", "true")


for part in (checking, making, check_command, other_commands):
    part()
    print(part.__name__)
