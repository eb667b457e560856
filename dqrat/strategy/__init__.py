"""Winning strategies from checked traces: as circuits, validated, and as a way to DQRAT."""
