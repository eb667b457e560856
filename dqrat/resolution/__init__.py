"""Resolution proofs: IndExtQURes and solvers' traces, checked by their own rules and translated."""
