"""Check proofs of dependency quantified Boolean formulas.

>>> import dqrat, io
>>> formula = io.StringIO("p cnf 2 2\\na 1 0\\nd 2 0\\n1 2 0\\n-1 -2 0\\n")
>>> dqrat.check(formula, io.StringIO("u 1 2 0\\n")).status
'verified'

Only the names in `__all__` are public.
"""

from typing import TYPE_CHECKING

from dqrat.api import check
from dqrat.errors import Error, InputError, InvalidStepError
from dqrat.errors import require_build as _require_build
from dqrat.result import Result

__version__ = "0.1.0"
__all__ = [
    "Derivation",
    "Error",
    "Formula",
    "InputError",
    "InvalidStepError",
    "ProofWriter",
    "Result",
    "__version__",
    "check",
]

# These need compiled modules that a check does not, so they are imported on first use.
_LAZY = {
    "Derivation": "dqrat.resolution.builder",
    "Formula": "dqrat.io.formula",
    "ProofWriter": "dqrat.io.proof_writer",
}

if TYPE_CHECKING:
    from dqrat.io.formula import Formula
    from dqrat.io.proof_writer import ProofWriter
    from dqrat.resolution.builder import Derivation
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name not in _LAZY:
            raise AttributeError(f"module 'dqrat' has no attribute {name!r}")
        _require_build()
        return getattr(import_module(_LAZY[name]), name)
