"""The search for refutations by universal expansion. It is not trusted: the kernel checks it."""
