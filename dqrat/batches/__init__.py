"""Many checks at once: their jobs, the results file, and the processes or cluster that run them."""
