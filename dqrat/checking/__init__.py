"""Drivers over the kernel, and the words for what it finds."""
