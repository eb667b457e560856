"""Learn Skolem functions from counterexamples, or find that there are none."""
