"""Bytes to records and back: decompression, the scanners, and what each format adds to them."""
