"""Rounds, sealed bids and their receipts, unsealing, advice and decisions."""
