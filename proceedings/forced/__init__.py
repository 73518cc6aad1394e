"""Forced liquidation and settlement, and delivery distribution (Guidelines Art. 70-84)."""
