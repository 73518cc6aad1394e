"""Servers, sites and a browser for the tests: see docs/development.md."""
