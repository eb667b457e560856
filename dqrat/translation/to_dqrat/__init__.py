"""Other certificates as DQRAT."""
