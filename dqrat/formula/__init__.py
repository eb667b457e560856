"""The formula: as a Python object, loaded into kernels, and under a dependency scheme."""
