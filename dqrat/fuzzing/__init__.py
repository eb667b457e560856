"""Test another program, the *tool*: run it on random formulas, judge it, and shrink its failure."""
