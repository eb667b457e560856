"""Test many lemmas at once, ahead of the kernel: each has one bit, its *lane*, of a vector.

`window` works out which clauses are live at each of the next steps, and `sweeps` propagates them.
Both are trusted: the kernel takes their word that a lemma is implied. It judges all other steps
itself. `choice` only decides where the lanes are worth their cost.
"""
