"""The files that staff load in a drill. Values and risks are made up, and not those of the rows."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from auction_platform.drills.figures import FACE_UNIT, Bond, Collateral, Portfolio, Repo
from portfolios.files import PortfolioFile, ValuationFile, write_portfolio
from portfolios.files.contents import Position
from portfolios.files.products import PRODUCTS


def _day(days_ahead: int) -> str:
    return (timezone.localdate() + timedelta(days=days_ahead)).isoformat()


def _file(product: str, rows: Sequence[Position], portfolio: Portfolio) -> bytes:
    valuation = ValuationFile(portfolio.value, portfolio.risk, timezone.localdate())
    positions = [PRODUCTS[product].position(row) for row in rows]
    content = PortfolioFile(product, positions, valuation=valuation)
    return write_portfolio(content, language="en", format="csv")


def forward(pair: str, amount: Decimal, rate: str, *, months: int) -> Position:
    """The defaulter buys the base currency, or sells a negative amount."""
    buyer, seller = ("defaulter", "ccp") if amount > 0 else ("ccp", "defaulter")
    return {
        "kind": "forward",
        "pair": pair,
        "buyer": buyer,
        "seller": seller,
        "value_date": _day(30 * months),
        "tenor": f"{months}M",
        "base_amount": str(abs(amount)),
        "rate": rate,
        "term_amount": f"{abs(amount) * Decimal(rate):.2f}",
    }


def fx_file(portfolio: Portfolio, *trades: Position) -> bytes:
    return _file("fx", trades, portfolio)


def bond_file(bond: Bond) -> bytes:
    row = {"code": bond.code, "name": bond.name, "face_value": f"{bond.volume * FACE_UNIT}.00"}
    if isinstance(bond, Collateral):
        return _file("collateral", [row | {"discount_rate": str(bond.discount_rate)}], bond)
    return _file("bond", [row], bond)


def repo_file(repo: Repo, *, against: Bond) -> bytes:
    row = {
        "direction": "lend",
        "start_date": _day(0),
        "end_date": _day(repo.days),
        "end_amount": str(repo.end_amount),
        "code": against.code,
        "face_value": f"{against.volume * FACE_UNIT}.00",
    }
    return _file("repo", [row], repo)
