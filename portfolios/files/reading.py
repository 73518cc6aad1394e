"""Portfolio and valuation files, from bytes to their contents."""

from portfolios.files.contents import PortfolioFile, ValuationFile


def read_portfolio(data: bytes) -> PortfolioFile:
    raise NotImplementedError


def read_valuation(data: bytes) -> ValuationFile:
    raise NotImplementedError
