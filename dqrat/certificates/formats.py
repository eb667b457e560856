"""Tell a certificate's format from its content.

A new format is one module with a subclass of `Certificate`, and one line in `FORMATS`.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dqrat.certificates.certificate import Certificate
    from dqrat.checking.problem import Problem

# Each format's module and class. They are tried in this order, and DQRAT takes whatever is left.
FORMATS = (
    ("traces", "BinaryQrp"),
    ("strategies", "Aiger"),
    ("strategies", "ValueLines"),
    ("iqr", "Iqr"),
    ("traces", "Qrp"),
    ("traces", "Qute"),
    ("ferat", "Ferat"),
    ("dqrat", "Dqrat"),
)


def recognise(problem: Problem) -> Certificate:
    formats = (getattr(import_module(f"{__package__}.{module}"), name) for module, name in FORMATS)
    certificate: Certificate = next(each for each in formats if each.recognises(problem))(problem)
    return certificate
