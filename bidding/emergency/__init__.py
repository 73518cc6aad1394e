"""Bids sent by mail when the site cannot be reached (Annex 16-3)."""
