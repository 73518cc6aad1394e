"""Portfolio files in the layouts of Annexes 4 and 13 of the SHCH Guidelines. No Django."""

from portfolios.files.contents import PortfolioFile, ValuationFile
from portfolios.files.flows import cash_flows
from portfolios.files.products import COLUMNS, position_tables
from portfolios.files.reading import read_portfolio, read_valuation
from portfolios.files.sale import SaleTerms, sale_terms, separate, stated_value, totals
from portfolios.files.sample import sample_portfolio
from portfolios.files.splitting import group_by, slices, split_fields
from portfolios.files.writing import write_portfolio

__all__ = [
    "COLUMNS",
    "PortfolioFile",
    "SaleTerms",
    "ValuationFile",
    "cash_flows",
    "group_by",
    "position_tables",
    "read_portfolio",
    "read_valuation",
    "sale_terms",
    "sample_portfolio",
    "separate",
    "slices",
    "split_fields",
    "stated_value",
    "totals",
    "write_portfolio",
]
