"""Test many lemmas at once: each has one bit, its *lane*, of a vector register.

A `window` holds some lemmas, with the clauses that are live at each. Forward checking fills it from
the next steps (`ahead`), and `propagation` finds the lemmas that are implied. `sweeps` orders its
visits to the clauses, and `choice` decides where the lanes are worth their cost. All of this is
trusted, since the kernel takes its word on those lemmas. The kernel judges all other steps itself.

For backward checking, `firings` finds each lemma's chain, which the kernel then checks.
"""
