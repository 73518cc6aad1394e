"""Closing a defaulter's listed positions without an auction (Guidelines, Art. 70-77 and 79-84)."""
