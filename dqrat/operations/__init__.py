"""One module for each public function. A command only parses its arguments and calls one."""

from dqrat.kernel import SCHEMES

ANSWERS = ("false", "true")

__all__ = ["ANSWERS", "SCHEMES"]
