"""The checker of LRAT. It follows the hints, and so needs no unit propagation of its own."""
