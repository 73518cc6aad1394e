"""Starts and stops the servers on one machine: see docs/running.md.

`bootstrap` runs before anything is installed, so it, and all that it imports, may use only the
standard library.
"""
