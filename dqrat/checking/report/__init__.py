"""The result of a check: its verdict, the evidence against a step, and advice."""
