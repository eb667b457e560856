"""The winner's functions, extracted from a checked proof."""
