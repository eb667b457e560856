"""The checker of IndExtQURes."""
