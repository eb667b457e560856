"""The table of formats. A new format is one module with a `Certificate`, and one line here."""

from collections.abc import Iterator
from importlib import import_module

from dqrat.certificates.certificate import Certificate
from dqrat.errors import Error

# Each format's module and class. They are tried in this order, and DQRAT takes whatever is left.
FORMATS = (
    ("traces", "BinaryQrp"),
    ("strategies", "Aiger"),
    ("strategies", "ValueLines"),
    ("iqr", "Iqr"),
    ("traces", "Qrp"),
    ("traces", "Qute"),
    ("ferat", "Ferat"),
    ("lrat", "Lrat"),
    ("dqrat", "Dqrat"),
)


def formats() -> Iterator[type[Certificate]]:
    return (getattr(import_module(f"{__package__}.{module}"), name) for module, name in FORMATS)


def format_called(name: str) -> type[Certificate]:
    """A format also goes by its suffixes, so `drat` is DQRAT."""
    for format in formats():
        if str(name).lower() == format.name or f".{name}".lower() in format.suffixes:
            return format
    names = ", ".join(sorted(format.name for format in formats()))
    raise Error(f"unknown format {name!r}: choose from {names}")
