"""The trusted part: the state of a proof and the rules that change it.

Read in this order: `prefix` (with `dependencies`) and `store` are the state. `propagation`,
`units` and `implication` decide `implied(C)`. `paths` is the walk. `rules` has each rule's
condition, and `steps` its effect. The `.pxd` beside a module declares its C types.

Nothing here knows a file, a flag or a message, or imports the rest of the package.
"""
