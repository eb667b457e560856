"""A listener that the kernel tells what each step used. CaDiCaL's `Tracer` is the model."""

from cython.cimports.dqrat.kernel.chains import Chain
from cython.cimports.dqrat.kernel.types import Lit, Ref, Var


class Tracer:
    """This base class ignores everything. A subclass overrides what it wants to hear.

    A tracer may read the kernel's state during a call, and must not change it.
    """

    def implied(self, candidate: Ref, chain: Chain) -> int:
        """The staged clause is implied, with the outer literals of a candidate unless that is NONE.

        This is called only if `wants_chains` is set.
        """
        return 0

    def accepted(self, rule: int, pivot: Lit, premise: Ref) -> int:
        """Going forward: the staged clause holds by this rule, and is about to be added."""
        return 0

    def added(self, ref: Ref) -> int:
        """Going forward: the accepted clause is stored here. Not called for a further copy."""
        return 0

    def removing(self, x: Var, u: Var) -> int:
        """Going forward: u is about to leave D(x)."""
        return 0

    def compacting(self) -> int:
        """Going forward: each live clause is about to move to its `Store.new_place`."""
        return 0

    def needed(self, ref: Ref) -> int:
        """Going back: the step being judged is the last one to use this clause."""
        return 0

    def justified(self, literal: Lit, reason: Ref) -> int:
        """Going back: the step being judged is the last to use this top-level literal's reason."""
        return 0
