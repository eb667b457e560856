"""Imports flow one way, start-up stays light, and the public interface stays as it is."""

import inspect
import io
import pickle
import re
import subprocess
import sys

import pytest

import dqrat
from tests.support import ROOT

LAYERS = ["kernel", "result", "errors", "monitor", "io", "checking", "schemes", "resolution", "sat"]
LAYERS += ["strategy", "api", "families", "refute", "__init__", "cli", "__main__"]
SOURCES = sorted(path for suffix in ("py", "pxd") for path in ROOT.glob(f"dqrat/**/*.{suffix}"))


def test_imports_flow_one_way():
    upward = []
    for path in SOURCES:
        layer = path.relative_to(ROOT / "dqrat").parts[0].split(".")[0]
        imports = r"(?m)^\s*(?:from|import) (?:cython\.cimports\.)?dqrat\b\.?(\w*)"
        for imported in re.findall(imports, path.read_text()):
            if LAYERS.index(imported or "__init__") > LAYERS.index(layer):
                upward.append((path.name, imported))
    assert upward == []


def test_a_check_imports_nothing_heavy():
    paths = [ROOT / f"examples/crossed.{suffix}" for suffix in ("dqdimacs", "dqrat")]
    command = [sys.executable, "-X", "importtime", "-m", "dqrat", "check", *paths]
    imported = set(subprocess.run(command, capture_output=True, text=True).stderr.split())
    assert "dqrat.checking.forward" in imported
    assert imported.isdisjoint(
        {"dataclasses", "tqdm", "pysat", "json", "multiprocessing", "dqrat.resolution"}
    )


PUBLIC = {
    "check": "formula, proof, scheme='pure', *, keep_units=False, timeout=None, jobs=1, "
    "backward=False, core=None, lemmas=None, expect=None",
    "Formula": "clauses=()",
    "Formula.add": "self, clause",
    "Formula.forall": "self, *variables",
    "Formula.exists": "self, *variables, depends_on=None",
    "Formula.write": "self, target",
    "Derivation": "formula",
    "Derivation.axiom": "self, clause",
    "Derivation.resolve": "self, first, second",
    "Derivation.reduce": "self, premise, literals=None",
    "Derivation.extend": "self, a, b, condition=(), *, variable=None",
    "Derivation.forall": "self, *variables",
    "Derivation.exists": "self, variable, depends_on=()",
    "Derivation.clause": "self, step",
    "Derivation.write": "self, target, format=None",
    "ProofWriter": "target, *, binary=False",
    "ProofWriter.add": "self, clause",
    "ProofWriter.delete": "self, clause",
    "ProofWriter.reduce": "self, literal, clause",
    "ProofWriter.forall": "self, *variables",
    "ProofWriter.exists": "self, variable, depends_on=()",
    "ProofWriter.remove": "self, variable, universals",
    "ProofWriter.close": "self",
}


def parameters(function):
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return str(inspect.Signature(bare))[1:-1]


def test_the_public_interface():
    makers, errors = (
        ["Derivation", "Formula", "ProofWriter"],
        ["Error", "InputError", "InvalidStepError"],
    )
    assert sorted(dqrat.__all__) == sorted([*makers, *errors, "Result", "__version__", "check"])
    assert all(issubclass(getattr(dqrat, name), dqrat.Error) for name in errors)
    found = {name: getattr(dqrat, name) for name in ["check", *makers]}
    for name in makers:
        methods = inspect.getmembers(found[name], inspect.isfunction)
        found |= {f"{name}.{method}": function for method, function in methods if method[0] != "_"}
    assert {name: parameters(function) for name, function in found.items()} == PUBLIC


def test_a_result_is_frozen():
    result = dqrat.check(ROOT / "examples/crossed.dqdimacs", ROOT / "examples/crossed.dqrat")
    fields = ["status", "message", "line", "warnings", "steps", "answer", "calculus"]
    assert list(vars(result)) == fields
    assert result
    assert not dqrat.check(ROOT / "examples/copy.qdimacs", io.StringIO(""))
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(AttributeError, match="frozen"):
        result.status = "invalid"
