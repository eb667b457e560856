"""The check that a strategy is legal and wins."""
