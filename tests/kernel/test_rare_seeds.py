"""Seeds that reach what the short random runs miss. Each is the first to catch a planted bug."""

import pytest

from tests.soundness.differential import Trial
from tests.soundness.satisfaction import SatisfactionTrial

SEEDS = {
    "open-forever": (Trial, 96),
    "outer-literals-stay": (Trial, 122),
    "copies-stay-behind": (Trial, 1002),
    "one-sign-of-x-unreached": (Trial, 1133),
    "sees-misses-new-set": (Trial, 1126),
    "waits-at-old-place": (SatisfactionTrial, 140),
    "blockers-at-top-level": (SatisfactionTrial, 196),
}


@pytest.mark.parametrize("trial, seed", SEEDS.values(), ids=SEEDS)
def test_the_kernel_agrees_with_the_oracles(trial, seed):
    assert trial(seed).compare()["refused"] > 0
