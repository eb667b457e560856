"""Strategies as AIGER files."""
