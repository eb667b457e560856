"""What a run needs from the system: limits, progress, signals and child processes."""
