"""What a price means for each kind of portfolio, and the money that it comes to."""

from decimal import ROUND_HALF_UP, Decimal

from portfolios.models import Portfolio, Quote, Valuation

# Volumes are in the Guidelines' unit of 10,000 yuan of face value (Annexes 4 and 13-3).
FACE_UNIT = 10_000
DAYS_A_YEAR = 365
FEN = Decimal("0.01")
PRICE_STEP = Decimal("0.0001")


def cash(portfolio: Portfolio, price: Decimal, volume: int = 1) -> Decimal:
    """What the bidder pays the CCP. It is negative when the CCP pays."""
    if portfolio.quote == Quote.PER_HUNDRED:
        amount = price * volume * FACE_UNIT / 100
        amount = -amount if portfolio.lowest_wins else amount
    elif portfolio.quote == Quote.RATE:
        # The start leg that grows to the end leg at this rate. A bidder that lends pays it.
        assert portfolio.repo_amount
        assert portfolio.repo_days
        amount = portfolio.repo_amount / (1 + price / 100 * portfolio.repo_days / DAYS_A_YEAR)
        amount = amount if portfolio.lowest_wins else -amount
    else:
        amount = price
    return amount.quantize(FEN, ROUND_HALF_UP)


def fair_price(valuation: Valuation) -> Decimal:
    """The mark-to-market value, as a price. A valuation is always of the whole portfolio."""
    portfolio, value = valuation.portfolio, valuation.value
    if portfolio.quote == Quote.PER_HUNDRED:
        assert portfolio.volume
        return (abs(value) * 100 / (portfolio.volume * FACE_UNIT)).quantize(PRICE_STEP)
    if portfolio.quote == Quote.RATE:
        assert portfolio.repo_amount
        assert portfolio.repo_days
        growth = portfolio.repo_amount / abs(value) - 1 if value else Decimal(0)
        return (growth * 100 * DAYS_A_YEAR / portfolio.repo_days).quantize(PRICE_STEP)
    return value


def collateral_floor(valuation: Valuation) -> Decimal | None:
    """The lesser of 80% of the fair price and the discounted face value (Annex 4, I(iii)3).

    With no discount rate it is the first, which cannot be under the true floor.
    """
    portfolio = valuation.portfolio
    if not portfolio.is_collateral:
        return None
    floor = fair_price(valuation) * Decimal("0.8")
    return floor if portfolio.discount_rate is None else min(floor, portfolio.discount_rate)
