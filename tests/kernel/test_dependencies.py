"""Sets of universals against Python's sets."""

import operator
import random
from itertools import combinations, product

import pytest

from dqrat.formula.loading import Loaded
from dqrat.runtime.monitor import Monitor
from tests.support import check, formula, stream


@pytest.mark.parametrize("count", [1, 5, 70, 1000])
def test_random_operations(count):
    rng, universals = random.Random(count), range(1, count + 1)
    text = formula("a " + " ".join(map(str, universals)))
    prefix = Loaded(stream(text), Monitor()).prefix
    sets, numbers = prefix.sets, {frozenset(): 0}
    operations = [(sets.unite, operator.or_), (sets.intersect, operator.and_)]
    operations += [(sets.subtract, operator.sub)]
    for _ in range(3000):
        low, high = sorted(rng.choices(range(count + 1), k=2))
        members = rng.choice([universals[low:high], rng.choices(universals, k=low % 9)])
        first, a = frozenset(members), prefix.set_of(members)
        assert numbers.setdefault(first, a) == a
        (first, a), (second, b) = rng.choices(list(numbers.items()), k=2)
        ours, theirs = rng.choice(operations)
        result, expected = ours(a, b), theirs(first, second)
        assert (prefix.names_in(result), sets.size(result)) == (sorted(expected), len(expected))
        assert numbers.setdefault(expected, result) == result
        assert sets.subset(a, b) == (first <= second)
        assert sets.subset(result, a) == (expected <= first)


def test_all_operations_on_all_small_sets():
    """Sets of one, two and more runs meet in every position."""
    universals = range(1, 8)
    prefix = Loaded(stream(formula("a 1 2 3 4 5 6 7")), Monitor()).prefix
    members = [frozenset(each) for size in range(8) for each in combinations(universals, size)]
    sets, numbers = prefix.sets, {each: prefix.set_of(each) for each in members}
    assert [prefix.names_in(numbers[each]) for each in members] == list(map(sorted, members))
    for (first, a), (second, b) in product(numbers.items(), repeat=2):
        found = sets.unite(a, b), sets.intersect(a, b), sets.subtract(a, b)
        assert found == (numbers[first | second], numbers[first & second], numbers[first - second])
        assert sets.subset(a, b) == (first <= second)


def test_sets_stay_right_when_the_unused_ones_are_freed():
    """The removals from 1 leave enough garbage. Then it has just the even universals."""
    universals = list(range(2, 40_002))
    removals = " ".join(str(-u) for u in universals[1::2])
    text = f"a {' '.join(map(str, universals))}; e 1; 1 2 3 20000 20001 40000 40001"
    proof = f"e 1 {removals}; " + "; ".join(
        f"{u} 1 2 3 20000 20001 40000 40001; u {u} 1 2 3 20000 20001 40000 40001"
        for u in (2, 3, 20000, 20001, 40000, 40001)
    )
    assert check(text, proof).steps["UR"] == 3
