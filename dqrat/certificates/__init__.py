"""The formats of certificates: how each is recognised, checked and translated."""
