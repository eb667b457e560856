"""Planting the bugs takes minutes. This only keeps their list in step with the kernel."""

import pytest

from tests.soundness.planted_bugs import BUGS
from tests.support import ROOT


@pytest.mark.parametrize("name", BUGS)
def test_each_bug_has_one_place(name):
    module, right, _ = BUGS[name]
    assert (ROOT / "dqrat/kernel" / f"{module}.py").read_text().count(right) == 1
