"""Winning strategies as circuits: their extraction, their validation, and AIGER files."""
