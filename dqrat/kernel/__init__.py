"""The trusted part: the state of a proof and the rules that change it.

Read in this order. `prefix` (with `dependencies` and `sees`) and `store` are the state.
`propagation`, `units` (with `supports`) and `implication` decide `implied(C)`. `paths` is the walk.
`rules` has each rule's condition, and `steps` its effect. The `.pxd` beside a module declares its C
types.

Other code may read the kernel's fields, but changes them only through methods: `steps.Kernel` goes
forward, `rewind.Rewinder` goes back, and a `tracer.Tracer` is told what each step used. The
assertions run in the sanitized build, and are left out of the normal one.

Nothing here knows a file, a flag or a message, or imports the rest of the package.
"""

SCHEMES = ("trv", "std", "rrs", "pure")  # the names of the constants in `types.pxd`, in their order
