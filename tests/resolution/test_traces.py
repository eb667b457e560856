"""The checker of solvers' traces."""

import random
from collections import Counter
from itertools import product

import pytest

import dqrat
from dqrat.kernel import SCHEMES
from tests.dqbf import numbers
from tests.oracles.plain import Plain
from tests.oracles.truth import is_true
from tests.support import ROOT, Trickle, check_raw, formula, lines, run, stream
from tests.traces import MERGE, MERGING, TRUE, certify, disturbed_family, qrp, random_qbf

ONE_SIGN = "a 1; e 2; 1 2; -1 2; -2 1"


@pytest.mark.parametrize(
    "text, trace, calculus",
    [
        ("e 2; a 1; 1 2; -2", qrp("1 1 2 0; 2 -2 0; 3 2 0 1; 7 9 9 0; 8 0 3 2"), "Q-Res"),
        (MERGING, qrp(MERGE), "LD-Q-Res"),
        (ONE_SIGN, qrp("1 1 2 0; 2 -1 2 0; 3 1 -2 0; 4 2 0 1 2; 5 0 4 3"), "QU-Res"),
        ("a 1; e 2; 1 2; 1 -2", qrp("1 1 2 0; 2 1 -2 0; 3 2 0 1; 4 0 3 2"), "Q(D^rrs)-Res"),
        ("a 1; d 2; 1 2; -1 -2", qrp("1 1 2 0; 2 -1 -2 0; 3 2 0 1; 4 0 3 2"), "Q-Res"),
        (TRUE, qrp("1 -1 2 0; 2 1 -2 0; 3 -1 0 1; 4 1 0 2; 5 0 3 4", "SAT"), "Q-Res"),
        (TRUE, qrp("1 -1 2 0; 2 1 -2 0; 3 0 1 2", "SAT"), "LD-Q-Res"),
        (
            MERGING,
            lines("e 1; a 2; e 3; 1 0 1 2 3 0; 2 0 -1 -2 3 0; 3 0 -3 0; 4 0 0 1 2 3"),
            "LD-Q-Res",
        ),
    ],
)
def test_accepts(text, trace, calculus):
    result = dqrat.check(stream(formula(text)), Trickle(trace))
    assert (result.status, result.calculus) == ("verified", calculus)
    assert result.answer == ("true" if text == TRUE else "false")


@pytest.mark.parametrize(
    "text, trace, cause",
    [
        (TRUE, qrp("1 0"), "not in the formula"),
        (TRUE, qrp("1 5 0; 2 0 1"), "variable 5 is not in the formula"),
        (TRUE, qrp("1 1 2 0; 2 0 3"), "no earlier step has the id 3"),
        (TRUE, qrp("1 1 2 0; 2 2 0 1"), "2 depends on it"),
        (TRUE, "p qrp 2 2\ne 2 0\na 1 0\n1 1 2 0 0\n2 2 0 1 0\nr UNSAT\n", "2 depends on it"),
        (TRUE, qrp("1 1 2 0; 2 1 0 1"), "2 is dropped"),
        (TRUE, qrp("1 1 2 0; 2 1 2 -1 0 1"), "-1 does not follow"),
        (TRUE, qrp("1 1 2 0; 2 -1 -2 0; 3 0 1 2"), "the pivot depends on it"),
        (TRUE, qrp("1 1 2 0; 3 0 1 1"), "no variable clashes"),
        ("1 2; -1 -2", qrp("1 1 2 0; 2 -1 -2 0; 3 0 1 2"), "only one may"),
        ("a 1; 1 -1", qrp("1 1 -1 0; 2 0 1"), "both signs"),
        ("a 4 2; d 1 4; d 3 2; 1 2 3; -1 -2 3; -3", qrp(MERGE), "unsound for a DQBF"),
        (MERGING + "; -2", qrp(MERGE.replace("5 0 4 3", "5 -2 0; 6 3 0 4 5")), "merged literal"),
        (TRUE, qrp("1 2 0; 2 0 1", "SAT"), "does not satisfy the clause (-1 -2)"),
        ("1; -1", qrp("1 1 -1 0; 2 0 1", "SAT"), "both signs"),
        ("e 2; a 1; 1 2; -1 -2", qrp("1 -1 2 0; 2 -1 0 1", "SAT"), "2 cannot be reduced"),
        ("e 2; a 1; 1 2; -1 -2", qrp("1 -1 2 0; 2 1 -2 0; 3 0 1 2", "SAT"), "cannot be merged"),
        ("a 1 2; d 3 1; d 4 2; 3 4", qrp("1 3 0; 2 0 1", "SAT"), "no QBF"),
        (TRUE, lines("a 1; 1 1 -1 2 0; 2 0 -1 0 1"), "the other kind"),
    ],
)
def test_rejects(text, trace, cause):
    result = check_raw(formula(text), trace)
    assert result.status == "invalid"
    assert cause in result.message


def test_annotations_bind_a_proof_with_universal_pivots():
    """3 is merged on 2, which depends on 1. Reducing 1 beside 3* needs no annotation in LD-Q."""
    text = formula("a 1; e 2; a 3; e 4; 1 2 3 4; -2 -3 4; -4; 1 -4; -1 -4")
    start = "1 1 2 3 4 0; 2 -2 -3 4 0; 3 1 3 -3 4 0 1 2; "
    plain = start + "6 -4 0; 7 3 -3 0 3 6; 8 0 7"
    mixed = start + "4 1 -4 0; 5 -1 -4 0; 6 -4 0 4 5; 7 3 -3 0 3 6; 8 0 7"
    assert check_raw(text, qrp(plain), "trv").calculus == "LD-Q-Res"
    result = check_raw(text, qrp(mixed), "trv")
    assert (result.line, "pivot 2 of a merged literal" in result.message) == (8, True)
    assert check_raw(text, qrp(mixed.replace("7 3 -3 0", "7 0")), "trv").calculus == "LQU-Res"


@pytest.mark.parametrize(
    "trace, cause",
    [
        ("p qrp 2 2\n", "--no-qbce-dynamic"),
        ("[QDPLL] qdpll_sat at line 1: Trace mode must be combined", "--dep-man=simple"),
        ("UNSAT\n", "--trace"),
        ("p qrp 2 2\n1 1 2 0 0\n", "result line is missing"),
        ("p qrp 2 2\n1 1 2 0", "truncated"),
        ("p qrp 2 2\n1 1 2 0\nr SAT\n", "second 0"),
        ("p qrp 2 2\n2 1 2 0 0\n1 0 0\n", "id above 2"),
        ("p qrp 2 2\n1 0 0\nr MAYBE\n", "r MAYBE"),
        ("a 1 0\n1 0 1 2 0 0\n2 7 1 0 0\n", "0 or 1"),
        (b"p bqrp 2 2\0\x01\x02", "truncated"),
    ],
)
def test_malformed_traces(trace, cause):
    with pytest.raises(dqrat.InputError, match=cause):
        check_raw(formula(TRUE), trace)


def saturate(rng, qbf, scheme, merging, universal_pivots, careless=0.0):
    """Random steps up to the empty clause. A careless step skips a side condition."""
    plain = Plain(*qbf, scheme)
    pairs = {
        (u, x) for x, d in plain.sets.items() for u in d if scheme == "trv" or plain.depends(x, u)
    }
    universal = plain.universals.__contains__
    steps = [(frozenset(clause), ()) for clause in qbf.clauses]
    known = {clause for clause, _ in steps}

    def shortest(candidates):
        return min(rng.choices(candidates, k=rng.choice([2, 12])), key=lambda n: len(steps[n][0]))

    for _ in range(600):
        i = shortest(range(len(steps)))
        first = steps[i][0]
        wanted = {-k for k in first if universal_pivots or not universal(abs(k))}
        j = shortest([n for n, (other, _) in enumerate(steps) if wanted & other] or [i])
        second = steps[j][0]
        clashes = [k for k in first if -k in second]
        pivots = [k for k in clashes if not universal(abs(k))] or clashes[: int(universal_pivots)]
        clause, premises = first, (i,)
        if len(pivots) == 1:
            merged = {abs(k) for k in clashes} - {abs(pivots[0])}
            legal = merging and not any((u, abs(pivots[0])) in pairs for u in merged)
            if -pivots[0] in first or pivots[0] in second:
                continue
            if not merged or legal or rng.random() < careless:
                clause, premises = first - {pivots[0]} | second - {-pivots[0]}, (i, j)
        for u in {abs(k) for k in clause if universal(abs(k))}:
            free = not any((u, abs(k)) in pairs for k in clause) or rng.random() < careless
            if free and rng.random() < 0.8:
                clause -= {u, -u} if rng.random() < 0.9 else {u}
        if clause not in known:
            known.add(clause)
            steps.append((clause, premises))
        if not clause:
            rows = [[n, *c, 0, *(p + 1 for p in ps)] for n, (c, ps) in enumerate(steps, 1)]
            return f"p qrp 0 0\n{numbers(rows)}r UNSAT\n"
    return None


@pytest.mark.parametrize("scheme", ["trv", "rrs", "pure"])
@pytest.mark.parametrize("merging, universal_pivots", list(product([False, True], repeat=2)))
def test_random_derivations(scheme, merging, universal_pivots, scaled):
    seen = Counter()
    for seed in range(scaled(120)):
        rng = random.Random(seed)
        careless = 0.5 * (seed % 3 == 0)
        while True:
            qbf, text = (
                disturbed_family(rng, 2) if seed % 4 == 0 else random_qbf(rng, rng.randint(6, 11))
            )
            if is_true(*qbf) == bool(careless):
                break
        trace = saturate(rng, qbf, scheme, merging, universal_pivots, careless)
        if trace is None:
            continue
        results = [check_raw(text, trace, each) for each in SCHEMES]
        result = results[SCHEMES.index(scheme)]
        seen[result.status] += 1
        assert not (is_true(*qbf) and any(each.status == "verified" for each in results)), seed
        if result.status == "verified":
            seen[certify(qbf, text, trace, scheme).calculus] += 1
        else:
            assert careless or (merging and universal_pivots), result.message
    assert seen["verified"] > scaled(10)
    assert seen["invalid"] >= scaled(6)


def test_mutated_traces_are_caught():
    text = (ROOT / "examples/families/kbkf-3.qdimacs").read_text()
    rows = [row.split() for row in (ROOT / "examples/traces/kbkf-3.qrp").read_text().splitlines()]
    steps = {row[0]: row for row in rows if row[0].isdigit()}
    needed = [list(steps)[-1]]
    for step in needed:
        needed += steps[step][steps[step].index("0") + 1 : -1]
    for row in map(steps.get, set(needed)):
        for k in range(1, len(row)):
            for word in () if row[k] == "0" else ("", str(-int(row[k]))):
                mutant = [[*r[:k], word, *r[k + 1 :]] if r is row else r for r in rows]
                assert check_raw(text, "\n".join(map(" ".join, mutant)), "trv").status == "invalid"


def test_a_failure_shows_the_premises_with_their_ids():
    result = check_raw(formula(TRUE), qrp("1 1 2 0; 4 -1 -2 0; 7 0 1 4"))
    assert "step 7: ()\n  premise 1: (1 2)\n  premise 4: (-1 -2)" in result.message
    assert "premise 3: missing" in check_raw(formula(TRUE), qrp("1 1 2 0; 2 0 3")).message


def test_verbose_lists_the_needed_steps_once(files):
    trace = qrp("1 1 2 0; 2 1 -2 0; 3 2 0 1; 4 9 0; 5 0 3 2")  # it holds only under D^rrs
    assert run("check", "-v", *files(formula("a 1; e 2; 1 2; 1 -2"), trace)).out.startswith(
        "c line 2: step 1 (1 2): Ax\nc line 3: step 2 (1 -2): Ax\n"
        "c line 4: step 3 (2): Red of 1\nc line 6: step 5 (): Res of 3 2\nc "
    )


def test_the_limit_holds_inside_one_step(files):
    """Each of the n reductions needs a walk along a chain of n clauses, in both signs."""
    n = 60_000
    universals, first, last = " ".join(map(str, range(1, n + 1))), n + 1, 2 * n
    chain = [f"{s * x} {-s * (x + 1)}" for x in range(first, last) for s in (1, -1)]
    ends = [f"{s * u} {first}" for u in range(1, n + 1) for s in (1, -1)]
    prefix = f"a {universals}; e {' '.join(map(str, range(first, last + 2)))}"
    text = formula("; ".join([prefix, *chain, *ends, f"{universals} {last + 1}"]))
    trace = qrp(f"1 {universals} {last + 1} 0; 2 {last + 1} 0 1")
    assert run("check", "-t", 2, *files(text, trace)).returncode == 3
