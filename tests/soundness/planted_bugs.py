"""Plant plausible bugs in a copy of the trusted code. The tests must catch each on its own.

Run:  python -m tests.soundness.planted_bugs [NAME ... | --kernel]
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pytest import ExitCode

from tests.soundness import planted_in_certificates, planted_in_lanes
from tests.soundness.switches import with_switches
from tests.support import ROOT

# name: (module, the right code, the wrong code)
IN_THE_KERNEL = {
    "rat-on-universal": (
        "rules",
        " or self.prefix.is_universal(var(pivot)) or self.ata_only:\n            return ATA",
        " or self.ata_only:\n            return ATA",
    ),
    "all-literals-outer": ("rules", " and self.prefix.is_within(var(k), sees)", ""),
    "pivot-is-outer": ("rules", "k != p ^ 1 and self.prefix", "self.prefix"),
    "ur-on-tautology": ("rules", "literal == p ^ 1 or ", ""),
    "walk-on-tautology": ("rules", "if self.store.is_staged[p ^ 1]:", "if False:"),
    "blocked-by-same-sign": ("rules", "is_staged[k ^ 1] and", "is_staged[k] and"),
    "long-clause-has-all": ("rules", " and self.store.has(candidate, k ^ 1)", ""),
    "mixed-stops-early": ("rules", "walk_from_staged(p, False)", "walk_from_staged(p, True)"),
    "entered-once": ("paths", "clause.flags |= ENTERED", "clause.flags |= ENTERED | EXHAUSTED"),
    "walk-turns-back": ("paths", "if literal != entry:", "if True:"),
    "one-pair-of-signs": ("paths", "if positive & OPPOSITE and negative & SAME:", "if False:"),
    "budget-is-final": ("paths", "return complete or self.met == BOTH", "return True"),
    "survey-outlives-lemma": ("paths", "self.store.additions + self", "self"),
    "survey-outlives-gain": ("paths", " + self.prefix.gains", ""),
    "hash-is-equality": ("store", " and other.equals_staged(clause_at(self.arena, slot.ref))", ""),
    "subset-is-equality": ("store", "return clause.size == self.staged.size()", "return True"),
    "one-copy": ("store", "clause_at(self.arena, slot.ref).flags |= COPIED", "pass"),
    "copies-stay-behind": ("store", "self.extra_copies.swap(moved)", "pass"),
    "list-loses-items": ("lists", "old.size * self.width *", "(old.size - 1) * self.width *"),
    "pool-moves-unseen": (
        "propagation",
        "other, ref)\n                        watches = self.watches_of(own)",
        "other, ref)",
    ),
    "known-for-good": ("steps", "self.implication.is_known = False", "pass"),
    "evidence-by-history": ("rules", "self.store.forget_index()", "pass"),
    "path-by-history": ("rules", "self.paths.in_order = True", "pass"),
    "dead-clause-occurs": ("store", "refs[i]).flags & DEAD", "refs[i]).flags & 0"),
    "index-survives-compaction": (
        "store",
        "self.indexed = False  # the lists",
        "pass  # the lists",
    ),
    "unit-outlives-reason": ("units", "if level > 0 or self.replace_reason(literal):", "if True:"),
    "dependents-stay": ("units", "self.unassign(edge.implied)", "pass"),
    "no-rederivation": ("units", "self.rederive(lost, COLD)", "pass"),
    "forced-universal-missed": ("units", "self.forced = max(self.forced, literal)", "pass"),
    "level-outlives-reason": ("units", "max(0, level - 1)", "level"),
    "unit-waits": ("units", "if unassigned != NONE:", "if True:"),
    "waits-past-a-unit": ("units", "        self.watch_waiting()\n", ""),
    "waits-past-a-test": ("implication", "self.units.watch_waiting()", "pass"),
    "deleted-while-waiting": ("units", "if not flags & DEAD:", "if True:"),
    "waits-at-old-place": (
        "units",
        "clause.moved_to if waiting > 0 else -clause.moved_to",
        "waiting",
    ),
    "blockers-at-top-level": ("propagation", "2 if self.levels.empty() else 1", "1"),
    "stale-watch-counts": ("propagation", "clause.flags & tier != 0 and ", ""),
    "search-does-not-wrap": ("propagation", "k, size = 2, clause.search", "pass"),
    "assumption-outlives-lemma": (
        "implication",
        "if not self.store.is_staged[literal ^ 1]:",
        "if not self.store.is_staged[literal ^ 1] and level:",
    ),
    "outer-literals-stay": (
        "implication",
        "self.propagator.backtrack(level)\n        return",
        "return",
    ),
    "guide-is-deleted": ("implication", "if clause.flags & DEAD:\n                break", "pass"),
    "guide-is-not-unit": ("implication", "if not_false == 1 and ", "if "),
    "guide-is-not-false": ("implication", "if not_false == 0:", "if not_false <= 1:"),
    "hint-is-gone": ("implication", "return not clause.flags & DEAD", "return True"),
    "hint-is-not-false": ("implication", "values[literal] >= 0:", "values[literal] > 0:"),
    "hint-rests-on-assumption": ("implication", "[var(literal)].level > 0:", "[0].level > 0:"),
    "sees-misses-new-set": ("sees", "self.pending.push_back(Member(set, self.version))", "pass"),
    "sees-keeps-old-set": ("sees", "self.blocks[key].included = 0", "pass"),
    "circular-support": ("supports", " or self.times[var(k)] >= before", ""),
    "every-later-support-is-circular": (
        "supports",
        "elif self.findings[var(k)].needs_its_reason:",
        "else:",
    ),
    "new-reason-unjustified": ("implication", "0 if literal == NONE else", "0 if True else"),
    "one-sign-of-x-unreached": ("paths", " or self.is_reached[2 * x + 1]", ""),
    "subset-ignores-start": ("dependencies", "outer.low <= inner.low and ", ""),
    "subset-ignores-a-half": ("dependencies", " and self.subset(part.right, whole.right)", ""),
    "cache-ignores-operand": ("dependencies", "operation and known.a == a and", "operation and"),
    "set-in-use-is-freed": ("dependencies", "self.mark(self.nodes[a].right)", "pass"),
    "long-list-is-dropped": ("propagation", "self.long_lists.push_back(false)", "pass"),
    "long-lists-stay-skipped": ("rules", "skips_long_lists = False", "skips_long_lists = True"),
    "open-forever": ("steps", "if literal != variable.opened_as:", "if False:"),
    "reduction-keeps-premise": ("steps", "self.remove_staged(False)", "pass"),
    "premise-on-trust": (
        "steps",
        "if self.judging and not self.implication.implied():",
        "if False:",
    ),
    "universal-redeclared": ("steps", "if self.prefix.find(name) != NONE:", "if False:"),
    "deletion-on-universal": (
        "rules",
        " or self.prefix.is_universal(var(pivot)) or self.ata_only:\n            return NOT",
        " or self.ata_only:\n            return NOT",
    ),
    "deletion-sees-all": ("rules", " and self.presence.is_within_or_absent(var(k), sees)", ""),
    "universal-leaves-early": ("presence", "if self.occurrences[rank] == 0:", "if change < 0:"),
    "own-universals-are-absent": (
        "satisfaction",
        "        rule = self.judge_deletion(pivot)",
        "        self.presence.count_staged(-1)\n"
        "        rule = self.judge_deletion(pivot)\n"
        "        self.presence.count_staged(1)",
    ),
    "blocked-on-universal": ("satisfaction", "not self.prefix.is_universal(var(pivot))", "True"),
    "implied-holds-too": ("holds", "if not implied:", "if True:"),
    "doubt-is-freedom": ("holds", "if not implied:", "if False:"),
    "formula-may-grow": ("holds", "x < self.kernel.rules.first_extension or ", ""),
    "held-may-grow": ("holds", "self.states[x] = HELD", "self.states[x] = FREE"),
    "held-stays-open": ("holds", "self.prefix.variables[x].opened_as = NONE", "pass"),
    "clashing-units-satisfy": ("satisfaction", " & ~self.store.is_staged[k ^ 1]", ""),
    "universal-units-satisfy": (
        "satisfaction",
        " and not self.prefix.is_universal(var(clause.literals[0]))",
        "",
    ),
    "conflict-outlives-clause": ("satisfaction", "clause.flags & NEEDED or ", ""),
    "reduction-adds-nothing": (
        "satisfaction",
        "if self.store.find().ref == NONE:\n            self.c",
        "if False:\n            self.c",
    ),
    "removal-before-addition": (
        "steps",
        "continue\n            self.grant(x, self.prefix.gathered_set())",
        "continue",
    ),
}
BUGS = {name: (f"kernel/{bug[0]}", *bug[1:]) for name, bug in IN_THE_KERNEL.items()}
BUGS |= planted_in_lanes.BUGS | planted_in_certificates.BUGS
# The quick files come first.
TESTS = ["kernel/test_rules", "kernel/test_rare_seeds", "checking/test_growth"]
TESTS += ["checking/test_backward", "kernel/test_soundness", "kernel/test_satisfaction"]
# These bugs fall only late in their files' tests, so each names the test that catches it.
LANES, GUIDES = "checking/test_lanes.py::", "checking/test_guides.py::"
SAME_EVIDENCE = f"{LANES}test_random_proofs_get_the_same_rules_and_evidence"
CAUGHT_BY = {
    "known-for-good": SAME_EVIDENCE,
    "assumption-is-given": SAME_EVIDENCE,
    "window-outlives-unit": SAME_EVIDENCE,
    "verdict-of-next-step": SAME_EVIDENCE,
    "evidence-by-history": f"{LANES}test_the_evidence_does_not_depend_on_earlier_tests",
    "path-by-history": f"{LANES}test_the_evidence_does_not_depend_on_earlier_tests",
    "short-in-ended-lanes": f"{LANES}test_a_lane_that_has_ended_meets_no_conflict",
    "guide-is-deleted": f"{GUIDES}test_a_wrong_guide_proves_nothing",
    "guide-is-not-unit": f"{GUIDES}test_a_wrong_guide_proves_nothing",
    "new-reason-unjustified": "checking/test_lrat.py::"
    "test_a_literal_that_changes_its_reason_is_derived_from_both",
}
HANGING = ["new-reason-unjustified"]  # for any other bug, a timeout is no proof that it is caught
CHOSEN = "int(__import__('os').environ['DQRAT_PLANTED'])"  # the number of the bug that is on


def plant(copy, names):
    """Build the copy with these bugs."""
    for module in {BUGS[name][0] for name in names}:
        # Code that runs without the GIL reads a C variable, which an extension's modules share.
        chosen = CHOSEN if module in planted_in_certificates.TESTS else "PLANTED"
        numbered = enumerate(BUGS.values(), 1)
        bugs = [(f"{chosen} == {i}", *bug[1:]) for i, bug in numbered if bug[0] == module]
        path = copy / f"dqrat/{module}.py"
        path.write_text(with_switches(path.read_text(), bugs))
    for module in ("kernel/steps", "checking/lanes/window", "checking/lanes/vectors"):
        with open(copy / f"dqrat/{module}.py", "a") as file:
            file.write(f"import cython\nPLANTED = cython.declare(cython.int, {CHOSEN})\n")
    command = [sys.executable, "setup.py", "-q", "build_ext", "--build-lib", "."]
    subprocess.run(command, cwd=copy, env=os.environ | {"DQRAT_OPTIMISE": "-O0"}, check=True)


def tests_for(name):
    module, tests = BUGS[name][0], TESTS
    if name in CAUGHT_BY:
        return [f"tests/{CAUGHT_BY[name]}"]
    if module in planted_in_certificates.TESTS:
        return planted_in_certificates.TESTS[module]
    if module.endswith(("satisfaction", "presence", "holds")) or name.startswith("deletion-"):
        tests = ["kernel/test_satisfaction"]
    elif module == "kernel/dependencies":
        tests = ["kernel/test_dependencies", *TESTS]
    elif name.startswith("guide-"):
        tests = ["checking/test_guides"]
    elif name in planted_in_lanes.BUGS:
        tests = ["checking/test_lanes"]
    return [f"tests/{file}.py" for file in tests]


def passes(copy, number, tests, scale, seconds):
    """Whether the tests pass, or None after `seconds`. A number below 1 turns on no bug."""
    command = [sys.executable, "-m", "pytest", "-qx", "--tb=no", f"--scale={scale}", *tests]
    command += ["--assert=plain", "-p", "no:cacheprovider", f"--basetemp={copy}/../{number}"]
    settings = {"PYTHONPATH": str(copy), "DQRAT_CORPUS": "", "DQRAT_PLANTED": str(number)}
    settings["PYTHONDONTWRITEBYTECODE"] = ""
    try:
        done = subprocess.run(
            command, cwd=copy, env=os.environ | settings, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return None
    if done.returncode in (ExitCode.INTERRUPTED, ExitCode.INTERNAL_ERROR, ExitCode.USAGE_ERROR):
        sys.exit(f"pytest could not run {tests}: {done.stdout.decode()}")
    return done.returncode in (ExitCode.OK, ExitCode.NO_TESTS_COLLECTED)


def survives(copy, name, seconds):
    """Most bugs fall to a few seeds, so the full run comes only after those."""
    number, tests = list(BUGS).index(name) + 1, tests_for(name)
    if name in HANGING:
        seconds /= 8  # its one test takes a small part of the time of all
    outcome = passes(copy, number, tests, 0.125, seconds)
    if outcome:
        tests = ["-m", "random", *tests]
        outcome = passes(copy, number, tests, 1, 20 * seconds)
        if outcome is False and not passes(copy, -number, tests, 1, None):
            sys.exit("the full run fails without any planted bug")
    print(name, {True: "SURVIVED", False: "caught", None: "hangs"}[outcome], flush=True)
    return name not in HANGING if outcome is None else outcome


def main():
    kernel = [*IN_THE_KERNEL, *planted_in_lanes.BUGS]
    names = kernel if sys.argv[1:] == ["--kernel"] else sys.argv[1:] or list(BUGS)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy")
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "sanitized", "benchmark"))
        plant(copy, names)
        start, tests = time.monotonic(), {path for name in names for path in tests_for(name)}
        if not passes(copy, 0, ["-n", "auto", *sorted(tests)], 0.125, None):
            sys.exit("the tests fail without any planted bug")
        seconds = 2 * (time.monotonic() - start)  # a run that takes longer than this hangs
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            outcomes = pool.map(lambda name: survives(copy, name, seconds), names)
            survivors = [name for name, outcome in zip(names, outcomes, strict=True) if outcome]
    sys.exit(f"survivors: {' '.join(survivors)}" if survivors else 0)


if __name__ == "__main__":
    main()
