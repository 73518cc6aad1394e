"""Portfolio files in the layouts of Annex 13 of the SHCH Guidelines. No Django, no models."""

from portfolios.files.contents import PortfolioFile, ValuationFile
from portfolios.files.products import COLUMNS
from portfolios.files.reading import read_portfolio, read_valuation
from portfolios.files.sample import sample_portfolio
from portfolios.files.writing import write_portfolio

__all__ = [
    "COLUMNS",
    "PortfolioFile",
    "ValuationFile",
    "read_portfolio",
    "read_valuation",
    "sample_portfolio",
    "write_portfolio",
]
