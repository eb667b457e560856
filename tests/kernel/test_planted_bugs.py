"""Planting the bugs takes minutes. This only keeps their list in step with the code."""

import pytest

from tests.soundness.planted_bugs import BUGS
from tests.support import ROOT


@pytest.mark.parametrize("name", BUGS)
def test_each_bug_has_one_place(name):
    module, right, _ = BUGS[name]
    assert (ROOT / "dqrat" / f"{module}.py").read_text().count(right) == 1
