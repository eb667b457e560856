"""Check proofs of dependency quantified Boolean formulas.

>>> import dqrat, io
>>> formula = io.StringIO("p cnf 2 2\\na 1 0\\nd 2 0\\n1 2 0\\n-1 -2 0\\n")
>>> dqrat.check(formula, io.StringIO("u 1 2 0\\n")).status
'verified'

Only the names in `__all__` are public.
"""

from dqrat.api import check
from dqrat.errors import Error, InputError
from dqrat.result import Result

__version__ = "0.1.0"
__all__ = ["Error", "InputError", "Result", "__version__", "check"]
