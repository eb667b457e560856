"""The random formulas have the answers that they claim, and every edit leaves a readable file."""

from collections import Counter
from itertools import islice

import pytest

import dqrat
from dqrat.formula.loading import Loaded
from dqrat.fuzzing.cases import KINDS, ClauseCase
from dqrat.fuzzing.circuits import CircuitCase
from dqrat.fuzzing.generation import PLAIN_START, random_cases, trivial_cases
from dqrat.fuzzing.shrinking import Shrinker
from dqrat.fuzzing.truth import answer_of
from dqrat.runtime.monitor import Monitor
from tests.oracles.truth import is_true
from tests.support import formula, stream


def loaded(text):
    return Loaded(stream(text), Monitor(), keep=True)


def plain_answer(case):
    read = dqrat.Formula.read(stream(case.text))
    return str(is_true(read.universals, read.dependencies, read.clauses)).lower()


def later_cases(kind, count, plain=False):
    return list(islice(random_cases(kind, 3, plain, skipped=PLAIN_START), count))


@pytest.mark.parametrize("kind", KINDS)
def test_the_answers(kind, scaled):
    cases = later_cases(kind, scaled(1600))
    for case, answer in [*trivial_cases(kind), *cases]:
        assert plain_answer(case) == answer == answer_of(loaded(case.text), 60), case.text
        assert not loaded(case.text).warnings or kind == "qcir"
    assert 0.4 < Counter(answer for _, answer in cases)["true"] / len(cases) < 0.6


def test_what_the_formulas_have():
    def features(case):
        sets = [set(universals) for _, universals in case.dependency_sets()]
        binary = {frozenset(clause) for clause in case.clauses if len(set(clause)) == 2}
        found = {
            "incomparable": any(a - b and b - a for a in sets for b in sets),
            "equivalence": any({-a, -b} in binary for a, b in binary if a != -b),
            "tautology": any(-k in clause for clause in case.clauses for k in clause),
            "empty block": any(not line.names for line in case.prefix),
            "gap": len(case.variables) < max(case.variables),
        }
        return {name for name, is_there in found.items() if is_there}

    plain, odd = (
        set().union(*(features(case) for case, _ in later_cases("dqbf", 200, plain)))
        for plain in (True, False)
    )
    assert plain == {"incomparable", "equivalence"}
    assert odd == plain | {"tautology", "empty block", "gap"}


@pytest.mark.parametrize("kind", KINDS)
def test_shrinking_while_the_answer_stays(kind, scaled):
    def fails(candidate):
        read = loaded(candidate.text)
        assert kind != "qbf" or read.is_qdimacs
        return answer_of(read, 60) == answer

    for case, answer in later_cases(kind, scaled(80)):
        (shrinker := Shrinker(case, fails)).run()
        assert plain_answer(shrinker.case) == answer
        assert shrinker.case.matrix_size() <= (4 if answer == "true" else 24), shrinker.case.text


@pytest.mark.parametrize("kind", KINDS)
def test_a_case_is_read_back(kind):
    for case, _ in later_cases(kind, 60):
        read = loaded(case.text)
        again = ClauseCase.read(read) if read.circuit is None else CircuitCase.read(read.circuit)
        assert dqrat.Formula.read(stream(again.text)) == dqrat.Formula.read(stream(case.text))


def test_dependencies_go_and_the_variables_are_renumbered():
    def fails(case):
        sets = dict(case.dependency_sets())
        return any(len(clause) == 3 for clause in case.clauses) and any(sets.values())

    case = ClauseCase.read(loaded(formula("a 10 20; d 30 10 20; e 40; 10 20 30; 30 40; -10 40")))
    (shrinker := Shrinker(case, fails)).run()
    assert shrinker.case.text.decode() == formula("a 1 2; d 3 1; 1 2 3")
