"""Planting the bugs takes minutes. This only keeps their list in step with the code."""

import pytest

from tests.soundness.planted_bugs import BUGS
from tests.soundness.switches import with_switches
from tests.support import ROOT


@pytest.mark.parametrize("name", BUGS)
def test_each_bug_has_one_place(name):
    module, right, _ = BUGS[name]
    places = (ROOT / "dqrat" / f"{module}.py").read_text().count(right)
    assert places == 1


@pytest.mark.parametrize("bug, result", [(0, 14), (1, 16), (2, 4), (3, 10), (4, 6)])
def test_a_switch_turns_on_one_bug(bug, result):
    source = "x = 2\nif x > 1:\n    x += 5\n    x += x\n"
    changes = [("5", "6"), ("    x += 5\n", ""), ("x += 5", "x = 0\n    x += 5")]
    changes.append(("5\n    x += x", "2\n    x += 2"))
    names = {"bug": bug}
    exec(with_switches(source, [(f"bug == {i}", *c) for i, c in enumerate(changes, 1)]), names)
    assert names["x"] == result
