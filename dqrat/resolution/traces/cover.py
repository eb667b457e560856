"""Whether a term satisfies every clause, which is the axiom rule of term resolution."""

from cython import address
from cython.cimports.dqrat.kernel.store import Store
from cython.cimports.dqrat.kernel.types import NONE, Flag, Ref


class Cover:
    """Tests one term after another against the formula's clauses.

    Each clause is filed under a literal of the last term that satisfies it. Only the clauses whose
    literal the new term lacks are read again.
    """

    def __init__(self, store: Store) -> None:
        self.store = store
        self.satisfied_by.resize(self.store.is_staged.size())
        self.previous.push_back(NONE)
        for ref in self.store.live():
            if not self.store.clause(ref).flags & Flag.TAUTOLOGY:
                self.satisfied_by[NONE].push_back(ref)

    def unsatisfied(self) -> Ref:
        """A clause that the term does not satisfy, or NONE. The negated term must be staged."""
        for negated in self.previous:
            refs = address(self.satisfied_by[negated])
            while not (self.store.is_staged[negated] or refs.empty()):
                for literal in self.store.clause(refs.back()):
                    if self.store.is_staged[literal ^ 1]:
                        self.satisfied_by[literal ^ 1].push_back(refs.back())
                        refs.pop_back()
                        break
                else:
                    return refs.back()
        self.previous = self.store.staged
        return NONE
