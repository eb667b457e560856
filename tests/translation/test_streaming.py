"""The translation to IndExtQURes that goes on beside the forward check, without trimming."""

import io
import os
import random
import signal
import sys
import threading
from collections import Counter
from pathlib import Path

import pytest

import dqrat
from dqrat.checking.inputs import Effort, RuleSet
from dqrat.checking.lanes.window import supported_vectors
from dqrat.checking.replay import Replay
from dqrat.io.records.scanning import buffers, dqrat_scanner
from dqrat.io.records.writer import Writer
from dqrat.result import replace
from dqrat.runtime.monitor import Monitor
from dqrat.translation.to_iqr import driver
from dqrat.translation.to_iqr.refutation import Simulation
from dqrat.translation.to_iqr.writing import IqrWriter
from tests.checking.test_growth import GROWTH
from tests.checking.test_lanes import random_window, spoilt
from tests.dqbf import Dqbf, steps_text
from tests.soundness.differential import Trial, loaded
from tests.support import check_raw, formula, lines, run
from tests.translation.test_to_iqr import assert_refutes, random_refutations

AUDITOR = Path(sys.executable).with_name("dqrat-audit")


@pytest.fixture
def simulations(monkeypatch):
    """One for each start of a translation."""
    made = []
    monkeypatch.setattr(
        driver, "Simulation", lambda *args: made.append(Simulation(*args)) or made[-1]
    )
    return made


def converted(paths, **options):
    result = dqrat.convert(*paths, out := io.StringIO(), to="iqr", **options)
    assert result.status == "done", result.message
    return result, out.getvalue()


def assert_all_lines_hold(dqbf, steps, rules, rng):
    """Translate valid steps in random pieces. Returns counts of what happened."""
    kernel = loaded(dqbf, rules.scheme, stressed=rng.random() < 0.7)
    with Writer(iqr := io.StringIO()) as writer:
        output = IqrWriter(writer, False, True, Monitor(), rng.choice([-(10**9), 0, 10**9]))
        simulation = Simulation(kernel, kernel.prefix, output)
        simulation.start_untrimmed(10**9)
        (replay := Replay(kernel, rules, Effort())).begin()
        size = rng.choice([3, 20, 1000])
        pieces = [steps_text(steps[i : i + size]).encode() for i in range(0, len(steps), size)]
        for buffer in buffers(dqrat_scanner(""), iter(pieces)):
            replay.run(buffer)
        if replay.is_refuted():
            simulation.conclude()
        simulation.dag.goals = range(len(simulation.dag))
        output.write(simulation.dag)
    result = check_raw(dqbf.text(), iqr.getvalue())
    assert result.status in ("verified", "incomplete"), (dqbf, steps, result.message)
    assert result or not replay.is_refuted()
    return Counter(
        verbatim=simulation.verbatim,
        mended=replay.lanes_implied - simulation.verbatim,
        compactions=kernel.collections,
    )


@pytest.mark.parametrize("vectors", supported_vectors())
def test_the_lanes_chains_hold_among_all_other_rules(vectors, monkeypatch, scaled):
    monkeypatch.setenv("DQRAT_LANES", f"{vectors},always")
    counts = Counter()
    for seed in range(scaled(200)):
        trial = Trial(seed, length=60)
        rules = RuleSet(trial.scheme, trial.keep_units)
        counts += assert_all_lines_hold(trial.formula, trial.steps, rules, trial.rng)
    assert min(counts[name] for name in ("verbatim", "mended", "compactions")) > scaled(40), counts


def test_chains_of_long_clauses_hold(monkeypatch, scaled):
    monkeypatch.setenv("DQRAT_LANES", "baseline,always")
    counts = Counter()
    for seed in range(scaled(200)):
        dqbf, steps, is_implied = random_window(seed, 70, False)
        valid = [step for step, ok in zip(steps, is_implied, strict=True) if ok or step[0] == "d"]
        counts += assert_all_lines_hold(dqbf, valid, RuleSet(), random.Random(seed))
    assert counts["verbatim"] > scaled(200)


def with_definitions(text, proof):
    """The proof with some lemmas that are not implied, as a solver adds for a new variable."""
    steps, first = proof.splitlines(keepends=True), Dqbf.parse(text).clauses[0]
    for i, x in zip(range(500, len(steps), 300), range(1000, 2000), strict=False):
        a, b = first[i % 3], first[3 + i % 4]
        steps[i] += lines(f"{x} {a}; {x} {b}; -{x} -{a} -{b}")
    return "".join(steps)


@pytest.mark.parametrize("setting", ["", "off", *(f"{v},always" for v in supported_vectors())])
def test_a_solver_s_proof(pigeons, files, setting, simulations, monkeypatch, parts):
    monkeypatch.setenv("DQRAT_LANES", setting)
    paths = files(pigeons[0], with_definitions(*pigeons))
    result, iqr = converted(paths)
    assert check_raw(pigeons[0], iqr).status == "verified"
    assert result.steps == dqrat.check(*paths).steps
    (simulation,) = simulations
    assert (simulation.verbatim > result.steps["ATA"] / 4) == (setting != "off")
    axioms = sum(line[0].isdigit() and line.endswith(" 0 0") for line in iqr.splitlines())
    assert f"the core has {axioms} of" in result.message


@pytest.mark.large
def test_windows_shrink_so_that_long_chains_fit(files, simulations, monkeypatch):
    """Only the first window overflows, and leaves some of its lemmas to the kernel."""
    monkeypatch.setenv("DQRAT_LANES", "baseline,always")
    # In one chunk, the proof fills the first window however far the reader is ahead.
    monkeypatch.setattr("dqrat.io.streams.source.CHUNK", 1 << 20)
    monkeypatch.setattr("dqrat.io.head.CHUNK", 1 << 20)
    chain = [[-v, v + 1] for v in range(1, 1000)]
    dqbf = Dqbf([], {}, [*chain, *([x, x + 1] for x in range(2000, 2400, 2))])
    proof = "".join(f"-1 1000 {x} 0\nd -1 1000 {x} 0\n" for x in [*range(2000, 2400)] * 40)
    result = dqrat.convert(*files(dqbf.text(), proof), os.devnull, to="iqr")
    assert result.status == "incomplete"
    assert simulations[0].verbatim > 10_000  # of 16,000


def test_random_refutations(files, scaled):
    for dqbf, steps, options in random_refutations(scaled):
        paths = files(dqbf.text(), steps_text(steps))
        assert_refutes(dqbf.text(), converted(paths, **options)[1])
        for path in paths:
            path.unlink()


def test_the_auditor_holds_few_of_the_lemmas(files, monkeypatch):
    monkeypatch.setattr("dqrat.certificates.certificate.MIN_PART_WORDS", 1000)
    monkeypatch.setenv("DQRAT_LANES", "baseline,always")
    churn = "".join(f"1 2 {3 + i % 50} 0\nd 1 2 {3 + i % 50} 0\n" for i in range(20_000))
    text = formula(f"1 2; 1 -2; -1 2; -1 -2; {' '.join(map(str, range(3, 53)))}")
    live = most = 0
    for line in converted(files(text, f"{churn}1 0\n"))[1].splitlines()[1:]:
        live += 2 - len(line.split()) if line[0] == "d" else 1
        most = max(most, live)
    assert 20 < most < 20_000 / 8


def test_further_copies_of_a_lemma_add_no_lines(files, monkeypatch):
    monkeypatch.setenv("DQRAT_LANES", "baseline,always")
    proof = lines("1 3") + lines("1 3; d 1 3") * 2000 + lines("1")
    iqr = converted(files(formula("1 2; 1 -2; -1 2; -1 -2; 3 4"), proof))[1]
    assert len(iqr.splitlines()) < 20


def test_convert_reads_its_inputs_before_it_waits_for_a_reader(tmp_path):
    os.mkfifo(pipe := tmp_path / "out.iqr")
    with pytest.raises(dqrat.InputError, match="cannot read"):
        dqrat.convert(tmp_path / "formula", tmp_path / "proof", pipe, timeout=20)


@pytest.mark.parametrize("allowance, starts", [(10**9, 1), (0, 2)])
def test_costly_witnesses_lead_to_trimming(
    files, allowance, starts, simulations, monkeypatch, parts
):
    """In parts, the first start has written gates already, whose names must not come again."""
    monkeypatch.setattr(driver, "LEAST_ALLOWANCE", allowance)
    dqrat.generate("chsh", 3, text := io.StringIO())
    dqrat.solve(io.StringIO(text.getvalue()), proof := io.StringIO())
    paths = files(text.getvalue(), proof.getvalue())
    assert_refutes(text.getvalue(), converted(paths)[1])
    result = dqrat.check(*paths, auditor=AUDITOR)
    assert (result.audited, result.steps) == (True, dqrat.check(*paths).steps)
    assert len(simulations) == 2 * starts


def test_unneeded_removals_are_not_translated(files):
    text, proof = GROWTH["files"](GROWTH["removals_of_many_universals"](2000))
    assert len(converted(files(text, proof))[1].splitlines()) < 20


def test_convert_passes_over_a_wrong_step_that_nothing_needs(pigeons, files):
    steps = pigeons[1].splitlines(keepends=True)
    paths = files(f"{pigeons[0]}900 901 0\n", "".join([*steps[:5000], "-900 0\n", *steps[5000:]]))
    assert dqrat.check(*paths, auditor=AUDITOR).line == 5001
    assert check_raw(paths[0].read_text(), converted(paths)[1]).status == "verified"


def test_a_wrong_proof_is_rejected_as_without_a_translation(pigeons, files, tmp_path):
    paths, out = files(pigeons[0], spoilt(pigeons[1])), tmp_path / "out.iqr"
    plain, audited = (dqrat.check(*paths, auditor=auditor) for auditor in (None, AUDITOR))
    assert replace(audited, seconds=plain.seconds, peak_bytes=plain.peak_bytes) == plain
    result = dqrat.convert(*paths, out)
    assert (result.message, out.exists()) == (dqrat.check(*paths, backward=True).message, False)


def test_when_convert_trims_first(pigeons, files):
    paths = files(*pigeons)
    trimmed, piped = converted(paths, backward=True)[1], [paths[0], "--to", "iqr", "-o", "-"]
    assert run("convert", *piped[:1], "-", *piped[1:], stdin=pigeons[1].encode()).out == trimmed
    assert len(trimmed) < len(converted(paths)[1])


def test_backward_is_for_indextqures(pigeons, files):
    with pytest.raises(dqrat.Error, match="--backward is for"):
        dqrat.convert(*files(*pigeons), io.StringIO(), backward=True)


def test_shown_steps_come_once(files, monkeypatch):
    monkeypatch.setattr(driver, "LEAST_ALLOWANCE", 0)
    dqrat.generate("kbkf", 20, text := io.StringIO(), proof=(proof := io.StringIO()))
    paths, shown = files(text.getvalue(), proof.getvalue()), []
    assert dqrat.check(*paths, auditor=AUDITOR, verbose=shown.append).audited
    assert len(shown) == len(set(shown)) > 20


@pytest.fixture
def stuck(files, pigeons, monkeypatch):
    """The arguments of an audit whose translation has to wait, since the auditor never reads."""
    monkeypatch.setattr("dqrat.io.streams.sender.MOST_WRITES", 1)
    *paths, program = files(*pigeons, "#!/bin/sh\nsleep 600\n")
    program.chmod(0o755)
    return {"formula": paths[0], "proof": paths[1], "auditor": program}


def test_the_time_limit_holds_while_the_translation_waits(stuck):
    result = dqrat.check(**stuck, timeout=3)
    assert (result.status, result.evidence["stage"]) == ("timeout", "proof")


def test_ctrl_c_holds_while_the_translation_waits(stuck):
    usual, threads = signal.signal(signal.SIGINT, signal.default_int_handler), threading.enumerate()
    (timer := threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT])).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            dqrat.check(**stuck)
    finally:
        timer.join()
        signal.signal(signal.SIGINT, usual)
    assert threading.enumerate() == threads
