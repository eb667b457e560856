"""Run the kernel over a proof, forward or backward, and report its verdict with evidence."""
