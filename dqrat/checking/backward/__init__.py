"""Backward checking: mark what the refutation needs, judge that, and write it out."""
