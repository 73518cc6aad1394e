"""Institutions, their people and tokens, their fund contributions, and notices to them."""
