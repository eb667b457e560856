"""Test many lemmas at once: each has one bit, its *lane*, of a vector register.

A `window` holds some lemmas, with the clauses that are live at each. Forward checking fills it from
the next steps (`ahead`), and `propagation` finds the lemmas that are implied. These three are
trusted, since the kernel takes their word. It judges all other steps itself.

The rest only affects speed. `sweeps` orders the visits to the clauses, and `choice` decides where
the lanes are worth their cost. For backward checking, `firings` finds each lemma's chain.
"""
