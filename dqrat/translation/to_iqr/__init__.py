"""DQRAT as IndExtQURes."""
