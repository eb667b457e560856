"""Plant plausible bugs in what --via and FERAT trust, one at a time. The tests must catch each.

These modules are plain Python, so the copy needs no build.

Run:  python -m tests.soundness.planted_in_via [NAME ...]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

MATCHING, VIA, FERAT = "checking/matching", "certificates/preprocessed", "certificates/ferat"
# name: (module, the right code, the wrong code)
BUGS = {
    "any-quantifier": (MATCHING, "elif theirs != ours:", "elif False:"),
    "no-gains": (MATCHING, "if self.is_true or self.exact:", "if self.exact:"),
    "no-losses": (MATCHING, "if not self.is_true or self.exact:", "if self.exact:"),
    "no-lemmas": (MATCHING, "(self.clauses - live).elements()", "()"),
    "no-deletions": (MATCHING, "(live - self.clauses).elements()", "()"),
    "all-are-tautologies": (MATCHING, "any(-k in clause", "any(k in clause"),
    "all-universals-idle": (MATCHING, "theirs & self.universals", "frozenset()"),
    "losses-first": (MATCHING, "self.clause_steps, self.losses", "self.losses, self.clause_steps"),
    "refusal-ignored": (MATCHING, "raise self.mismatch(*self.replay.last[:2])", "return"),
    "log-always-refutes": (VIA, "_replace(satisfaction=is_true)", "_replace(satisfaction=False)"),
    "log-always-satisfies": (VIA, "_replace(satisfaction=is_true)", "_replace(satisfaction=True)"),
    "match-for-the-other-answer": (VIA, "self.formula, is_true,", "self.formula, not is_true,"),
    "proof-on-trust": (VIA, " if result else of_reduced(result)", ""),
    "translation-on-trust": (FERAT, "if not replay.refuted():", "if False:"),
}
TESTS = {VIA: "test_preprocessed.py", MATCHING: "test_preprocessed.py", FERAT: "test_ferat.py"}


def passes(copy, tests):
    command = [sys.executable, "-B", "-m", "pytest", "-qx", f"tests/certificates/{tests}"]
    environment = {**os.environ, "PYTHONPATH": str(copy), "DQRAT_CORPUS": ""}
    return subprocess.run(command, cwd=copy, env=environment, capture_output=True).returncode == 0


def main():
    survivors = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        ignored = shutil.ignore_patterns(".*", "build", "*.cpp", "__pycache__")
        shutil.copytree(ROOT, copy, ignore=ignored)
        if not all(passes(copy, tests) for tests in set(TESTS.values())):
            sys.exit("the tests fail without any planted bug")
        for name in sys.argv[1:] or BUGS:
            module, right, wrong = BUGS[name]
            path = copy / "dqrat" / f"{module}.py"
            source = path.read_text()
            path.write_text(source.replace(right, wrong))
            survived = passes(copy, TESTS[module])
            survivors += [name] * survived
            print(name, "SURVIVED" if survived else "caught", flush=True)
            path.write_text(source)
    sys.exit(f"survivors: {' '.join(survivors)}" if survivors else 0)


if __name__ == "__main__":
    main()
