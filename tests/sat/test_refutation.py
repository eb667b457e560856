"""The SAT solver's checked answers."""

import tempfile

import pytest

import dqrat
from dqrat.runtime import children
from dqrat.runtime.monitor import Monitor
from dqrat.sat.refutation import refutation


def test_a_solver_without_a_file_for_its_proof(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(dqrat.Error, match=r"temporary folder .*gone: No such file"):
        children.race([lambda _: refutation([[1], [-1]])], Monitor())
