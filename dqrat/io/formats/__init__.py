"""What each file format adds to its records."""
