"""The search for certificates. It is not trusted: whatever it finds is checked."""
