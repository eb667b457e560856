"""A listener that the kernel tells what each step used. CaDiCaL's `Tracer` is the model."""

from __future__ import annotations

from cython.cimports.dqrat.kernel.types import Ref


class Tracer:
    """A listener that does nothing. Subclasses override its events, and must change no clause."""

    def needed(self, ref: Ref) -> int:
        """Going back: the step being judged is the last one to use this clause."""
        return 0
