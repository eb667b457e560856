"""Take each side condition out of the verified checker in turn, and see that Coq then refuses it.

Run `make -C verified` first, and then:  python -m tests.verified.side_conditions
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

FOLDER = Path(__file__).parent.parent.parent / "verified"
CONDITION = r"(?s)\brequire (.*?)\s+otherwise"
# These conditions are cases of a `match`. Each has its right code and its wrong code.
CASES = {
    "Prefix.v": [],
    "Rules.v": [
        ('| [] => Fault "the chain does not end in a false clause" 0', "| [] => Ok marks"),
        ('| [] => Fault "a premise before the last is not unit" 0', "| [] => Ok marks"),
    ],
    "Chains.v": [
        ("| [] => (stamps, false)", "| [] => (stamps, true)"),
        ("| Unknown => (stamps, false)", "| Unknown => (stamps, true)"),
        ("if ones lxor zeros =? max_int", "if true || (ones lxor zeros =? max_int)"),
        ("if ones lor zeros =? 0", "if true || (ones lor zeros =? 0)"),
        ("[] => true | _ => false end)", "[] => true | _ => true end)"),
        ("forallb (fun k => is_declared p (var k)) rest", "true"),
        ("if get_int stamps (negation l) =? stamp", "if true"),
        ("if confirmed then", "if true then"),
    ],
    "Checker.v": [
        ('None => Fault "clause % is not live" (id << 1)', "None => Ok (End :: found)"),
        ('_ => Fault "Res: more than two premises" 0', "_ => Ok tt"),
    ],
}


def mutants():
    for name, cases in CASES.items():
        text = (FOLDER / name).read_text()
        for found in re.finditer(CONDITION, text):
            start, end = found.span(1)
            yield name, found[1], f"{text[:start]}true || ({found[1]}){text[end:]}"
        for right, wrong in cases:
            assert text.count(right) == 1, right
            yield name, right, text.replace(right, wrong)


def failing_lemma(name, text):
    """The lemma whose proof Coq refuses. None if there is no fault, or if it is not in a proof."""
    with tempfile.TemporaryDirectory() as folder:
        for path in FOLDER.glob("build/*.vo"):
            shutil.copy(path, folder)
        Path(folder, name).write_text(text)
        command = ["coqc", "-noglob", "-Q", ".", "Dqrat", name]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode == 0:
        return None
    line = int(re.findall(r'File ".*", line (\d+)', done.stderr)[-1])
    before = "\n".join(text.split("\n")[:line])
    kind, title = re.findall(r"(?m)^(Lemma|Definition|Fixpoint|From) (\w+)", before)[-1]
    return title if kind == "Lemma" else None


def main():
    changes = list(mutants())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        lemmas = list(pool.map(lambda change: failing_lemma(change[0], change[2]), changes))
    for (name, condition, _), lemma in zip(changes, lemmas, strict=True):
        print(f"{name}: without `{condition}`:", f"{lemma} fails" if lemma else "NO PROOF FAILS")
    return 0 if all(lemmas) and len(changes) > 25 else 1


if __name__ == "__main__":
    sys.exit(main())
