"""What passes between the CCP and the trading centre (Art. 51(iii) and 56, Annex 15-1)."""

from portfolios.exchange.transfers import transfer_file

__all__ = ["transfer_file"]
