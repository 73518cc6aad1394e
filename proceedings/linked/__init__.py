"""Auctions held for a linked CCP, and the default of either CCP (Guidelines Art. 42-46)."""
