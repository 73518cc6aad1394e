"""Signing in: passwords, the second factor, lock-out, certificates and suspension."""
