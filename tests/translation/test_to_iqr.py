"""DQRAT to IndExtQURes, judged by the compiled checker and by the auditor."""

import io
import random
import re
from collections import Counter
from itertools import product

import pytest

import dqrat
from dqrat.checking.inputs import Effort, RuleSet
from dqrat.checking.replay import Replay
from dqrat.checking.report.evidence import Explainer
from dqrat.families import FAMILIES
from dqrat.formula.loading import Loaded
from dqrat.io.records.scanning import buffers, dqrat_scanner
from dqrat.io.records.writer import Writer
from dqrat.runtime.monitor import Monitor
from dqrat.translation.to_iqr.refutation import Simulation
from dqrat.translation.to_iqr.writing import IqrWriter
from tests.checking.test_growth import GROWTH
from tests.dqbf import Dqbf, parse_steps, sample, signed, steps_text
from tests.oracles.plain import Plain
from tests.soundness.differential import Trial, layered_dqbf, refutation_of
from tests.support import audit, check_raw, formula, lines, run, stream

RULES = ["ATA", "DQRAT-exists", "UR", "Loc-pure-Red", "DQRAT-forall", "Mixed-Red"]


def translated(text, proof, to="iqr", **options):
    result = dqrat.convert(stream(text), stream(proof), out := io.StringIO(), to=to, **options)
    assert result.status == "done", result.message
    return result, out.getvalue()


def assert_refutes(text, iqr):
    result = check_raw(text, iqr)
    assert (result.status, result.answer) == ("verified", "false"), result.message
    assert audit(text, iqr) == "false"


def simulated(text, proof, output=None):
    """Translate all steps, with no trimming. Returns the simulation, and the rules that it met."""
    (kernel,) = Loaded(stream(text), Monitor()).take("pure")
    simulation = Simulation(kernel, kernel.prefix, output)
    replay = Replay(kernel, RuleSet(), Effort())
    replay.begin()
    for buffer in buffers(dqrat_scanner(""), iter([stream(proof).read()])):
        replay.run(buffer)
    assert not replay.is_invalid()
    if replay.is_refuted():
        simulation.conclude()
    removals, counts = simulation.removals, Counter(Explainer(kernel).tally(replay.counts))
    counts.update(copy=removals.copies.count, definition=removals.definitions.count)
    counts.update(single=removals.single, joint=removals.joint)
    return simulation, counts


def assert_all_lines_hold(text, proof):
    """Each witness is judged, needed or not. Returns how often each rule and witness came."""
    for plain, min_part_words in (False, -(10**9)), (True, -(10**9)), (False, 10**9):
        with Writer(iqr := io.StringIO()) as writer:
            output = IqrWriter(writer, plain, True, Monitor(), min_part_words)
            simulation, counts = simulated(text, proof, output)
            refuted = bool(simulation.dag.goals)
            simulation.dag.goals = range(len(simulation.dag))
            output.write(simulation.dag)
        result = check_raw(text, iqr.getvalue())
        assert result.status in ("verified", "incomplete"), (text, proof, result.message)
        assert result or not refuted
    return counts


def test_every_step_is_mirrored_by_valid_lines(scaled):
    counts = Counter()
    for seed in range(scaled(350)):
        if not (trial := Trial(seed, length=40)).keep_units:
            counts += assert_all_lines_hold(trial.formula.text(), steps_text(trial.steps))
    assert {name: counts[name] for name in RULES if counts[name] < scaled(10)} == {}


def part_of_a_circuit(rng):
    """Some clauses of some gates, as in a core, and a few others. Most sets have all universals."""
    universals = list(range(1, rng.randint(3, 6)))
    sets, clauses = {}, []
    for x in range(len(universals) + 1, rng.randint(12, 22)):
        a, b = signed(rng, rng.sample([*universals, *sets, *sets], 2))
        gate = rng.choice([[[-x, a], [-x, b], [x, -a, -b]], [[-x, a, b], [-x, -a, -b], [x, a, -b]]])
        clauses += rng.choice([gate[:2], gate[:2], gate[2:], gate, [], [signed(rng, [x, a, b])]])
        sets[x] = universals if rng.random() < 0.8 else sample(rng, universals, 2)
    outer = max(sets) + 1  # two more literals keep reduced clauses from becoming unit
    return Dqbf(universals, sets, [[*clause, outer, outer + 1] for clause in clauses])


def test_runs_of_removals_in_any_order(scaled):
    """The reductions that follow fail unless each substitute has lost what its variable has."""
    counts = Counter()
    for seed in range(scaled(400)):
        dqbf = part_of_a_circuit(rng := random.Random(seed))
        plain, steps = Plain(*dqbf), []
        for _ in range(2):
            pairs = [(x, u) for x in plain.sets for u in sorted(plain.sets[x])]
            pairs.sort(key=rng.choice([min, max, lambda _, rng=rng: rng.random()]))
            for x, u in pairs:
                if rng.random() < 0.05:
                    steps.append(("e", [x, rng.choice(dqbf.universals)]))
                    plain.step(*steps[-1])
                if not plain.depends(x, u):
                    steps.append(("e", [x, -u]))
                    plain.step(*steps[-1])
            for clause in plain.live():
                for p in (k for k in clause if abs(k) in plain.universals):
                    if plain.reduction(p, clause - {p}) == "UR":
                        steps.append(("u", [p, *(clause := clause - {p})]))
                        plain.step(*steps[-1])
        steps += [("", [*clause, 99]) for clause in plain.live()]  # so that each image is used
        counts += assert_all_lines_hold(dqbf.text(), steps_text(steps))
    wanted = ["UR", "copy", "definition", "single", "joint"]
    assert {name: counts[name] for name in wanted if counts[name] < scaled(50)} == {}


def test_a_dependency_that_is_added_within_a_run_of_removals():
    """It joins the components of 2 and of 4, whose copies are under opposite signs."""
    text = formula("a 1; d 2 1; d 3; d 4 1; 2 1 5; -2 1 6; -2 3; -3 4; -4 -1 7; 4 -1 8")
    assert_all_lines_hold(text, lines("e 2 -1; e 3 1; e 4 -1; -2 3 9"))


def with_all_clauses_needed(dqbf, steps):
    """The formula with a false square, and a refutation that goes on to use every live clause.

    Each clause implies a unit of its own, and the square is left only in a form that needs them
    all.
    """
    plain, steps = Plain(*dqbf), list(steps)
    for step in steps:
        plain.step(*step)
    a = max(*plain.universals, *plain.sets) + 1
    b, square = a + 1, [[a * s, (a + 1) * t] for s in (1, -1) for t in (1, -1)]
    gates = range(b + 1, b + 1 + len(plain.live()))
    for gate, clause in zip(gates, plain.live(), strict=True):
        steps += [("e", [gate]), *(("", [gate, -k]) for k in clause)]
    steps += [("", [a, b, *(-gate for gate in gates)]), ("d", [a, b])]
    # Any earlier, a unit would be blocked, and so need no clause.
    steps += [("", [unit]) for unit in (*gates, a)]
    return dqbf._replace(clauses=dqbf.clauses + square), steps


def is_one_sided(plain, x, u):
    """Whether the walk from some sign of u reaches no literal of x."""
    return any(plain.reach(p).isdisjoint({x, -x}) for p in (u, -u))


def kinds_of_removal(dqbf, trimmed):
    plain, kinds = Plain(*dqbf), Counter()
    for letter, numbers in parse_steps(trimmed):
        if letter == "e" and numbers[-1] < 0:
            kinds["one-sided" if is_one_sided(plain, numbers[0], -numbers[1]) else "two-sided"] += 1
        plain.step(letter, numbers)
    return kinds


def rare_steps(rng, wanted):
    """A random formula with a reduction by a rare rule, or with a two-sided removal before one."""
    while True:
        dqbf = layered_dqbf(rng)
        plain = Plain(*dqbf)
        for clause in () if plain.refuted() else plain.live():
            for p in (k for k in clause if abs(k) in plain.universals):
                reduction = ("u", [p, *clause - {p}])
                if plain.reduction(p, clause - {p}) == wanted:
                    return dqbf, [reduction]
                inner = plain.inner(p).intersection(map(abs, clause))
                if wanted == "two-sided" and len(inner) == 1:
                    x, u = min(inner), abs(p)
                    if not (plain.depends(x, u) or is_one_sided(plain, x, u)):
                        return dqbf, [("e", [x, -u]), reduction]


def random_refutations(scaled):
    for seed in range(scaled(120)):
        trial = Trial(seed, length=25, false=True)
        options = {"scheme": trial.scheme, "keep_units": trial.keep_units}
        if steps := refutation_of(trial):
            yield trial.formula, steps, options
        if not (trial.refuted or trial.keep_units):
            yield *with_all_clauses_needed(trial.formula, trial.steps), options
    for seed, wanted in product(range(scaled(30)), ["DQRAT-forall", "Mixed-Red", "two-sided"]):
        yield *with_all_clauses_needed(*rare_steps(random.Random(seed), wanted)), {}


def test_random_refutations_in_which_each_rule_is_needed(scaled):
    counts = Counter()
    for dqbf, steps, options in random_refutations(scaled):
        text, proof = dqbf.text(), steps_text(steps)
        result, iqr = translated(text, proof, **options)
        assert_refutes(text, iqr)
        _, plain = translated(text, proof, "plain-iqr", **options)
        assert re.fullmatch(r"p iqr\n([xae\d][-\d ]*\n)*", plain)
        assert_refutes(text, plain)
        check_raw(text, proof, lemmas=(trimmed := io.StringIO()), **options)
        counts += Counter(result.steps) + kinds_of_removal(dqbf, trimmed.getvalue())
    wanted = [*RULES, "D-pure", "EUR", "D-rrs", "one-sided", "two-sided"]
    assert {name: counts[name] for name in wanted if counts[name] < scaled(5)} == {}


@pytest.mark.large
@pytest.mark.parametrize("name", FAMILIES)
def test_the_families_translate_in_linear_size(name):
    sizes = []
    for n in (8, 80) if name == "chsh" else (20, 200):
        dqrat.generate(name, n, text := stream(""), proof=(proof := stream("")))
        _, iqr = translated(text.getvalue(), proof.getvalue())
        assert_refutes(text.getvalue(), iqr)
        sizes.append(len(iqr.split()))
    assert sizes[1] <= 13 * sizes[0]


def test_a_long_run_of_removals_shares_one_witness():
    """Each removal alone would rewrite the rest of the chain."""
    sizes = []
    for n in (100, 400):
        links = [[-x, x + 1] for x in range(2, n)]
        dqbf = Dqbf(
            [1], {x: [1] for x in range(2, n + 1)}, [[1, 2], *links, [-n, n + 1], [-n, -n - 1]]
        )
        steps = [*(("e", [x, -1]) for x in range(2, n + 1)), ("u", [1, 2])]
        _, iqr = translated(dqbf.text(), steps_text(steps))
        assert_refutes(dqbf.text(), iqr)
        sizes.append(len(iqr.split()))
    assert sizes[1] < 5 * sizes[0]


@pytest.mark.parametrize("both_signs", [False, True])
def test_all_universals_of_a_run_share_one_witness(both_signs):
    text, proof = GROWTH["files"](GROWTH["freed_gates"](30, 40, both_signs))
    counts = assert_all_lines_hold(text, proof)
    assert (counts["copy"], counts["definition"]) == ((0, 30) if both_signs else (1, 0))
    assert translated(text, proof)[1].count("\nx ") <= 30


def test_an_expansion_takes_one_extension_for_each_copy():
    dqrat.generate("chsh", 3, text := stream(""))
    dqrat.solve(stream(text.getvalue()), proof := io.StringIO())
    copies = re.findall(r"(?m)^e \d+ \d+ 0$", proof.getvalue())
    _, iqr = translated(text.getvalue(), proof.getvalue())
    assert_refutes(text.getvalue(), iqr)
    assert 0 < iqr.count("\nx ") <= len(copies)


def test_memory_follows_the_proof_and_not_its_translation():
    """Each of n reductions repairs a chain of n variables."""
    sizes = []
    for n in (30, 120):
        universals, chain = range(1, n + 1), range(n + 1, 2 * n + 1)
        clauses = [[*universals, chain[0]], *([-x, x + 1, 3 * n] for x in chain)]
        dqbf = Dqbf(list(universals), dict.fromkeys(chain, universals), clauses)
        steps = [("u", [*universals[i:], chain[0]]) for i in range(n)]
        with Writer(io.StringIO()) as writer:
            output = IqrWriter(writer, False, True, Monitor())
            dag = simulated(dqbf.text(), steps_text(steps), output)[0].dag
        sizes.append((writer.records, len(dag) + len(dag.prefix)))
    assert sizes[1][0] > 10 * sizes[0][0]
    assert sizes[1][1] < 40 * 120


def test_a_definition_collapses_to_one_gate():
    text = formula("1 3; 1 -3; 2 3; 2 -3; -1 -2 4; -1 -2 -4")
    proof = "5 -1 -2; -5 1; -5 2; -5 4; -5 -4; d -1 -2 4; d -1 -2 -4; -5; 1"
    _, iqr = translated(text, lines(proof))
    assert_refutes(text, iqr)
    assert iqr.count("\nx ") <= 1


def test_a_wrong_or_incomplete_proof_leaves_no_output(files, tmp_path):
    text, out = formula("a 1; e 2; 1 2; -1 -2"), tmp_path / "out.iqr"
    for proof in ("u 1 2", "d 1 2"):
        done = run("convert", *files(text, lines(proof)), "-o", out)
        assert (done.returncode, out.exists()) == (1, False)


def test_the_suffix_chooses_the_format(files, tmp_path):
    paths = files(formula("a 1; d 2; 1 2; -1 -2"), lines("u 1 2"))
    assert run("convert", *paths, "-o", tmp_path / "a.iqr.gz").returncode == 0
    assert dqrat.check(paths[0], tmp_path / "a.iqr.gz").calculus == "IndExtQURes"
    assert "no binary form" in run("convert", *paths, "-C", "-o", tmp_path / "b.iqr").err
