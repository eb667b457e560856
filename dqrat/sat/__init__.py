"""SAT solving that can be stopped. The solver is not trusted: the kernel checks its proofs."""
