"""Invented swap portfolios, as the files that staff would load."""

import random
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from portfolios.files import PortfolioFile, sample_portfolio, write_portfolio


def swap_file(*, seed: int, swaps: int, value: Decimal, risk: Decimal) -> bytes:
    """The figures are made up: the value and risk are not those of the swaps."""
    draw, today = random.Random(seed), timezone.localdate()
    positions = []
    for _ in range(swaps):
        start = today - timedelta(days=draw.randint(30, 700))
        payers = draw.choice([("defaulter", "ccp"), ("defaulter", "ccp"), ("ccp", "defaulter")])
        positions.append(
            {
                "fixed_payer": payers[0],
                "floating_payer": payers[1],
                "trade_date": start.isoformat(),
                "effective_date": (start + timedelta(days=1)).isoformat(),
                "maturity_date": (start + timedelta(days=365 * draw.randint(3, 5))).isoformat(),
                "product_name": "Fixed_FR007",
                "payment_frequency": "quarterly",
                "fixed_rate": f"{Decimal(draw.randint(210, 440)) / 100:.4f}",
                "notional": f"{draw.randint(2, 15)}00000000.00",
                "spread_bps": "0",
            }
        )
    valuation = replace(sample_portfolio().valuation, value=value, risk=risk, as_of=today)
    content = PortfolioFile("irs", positions, valuation=valuation)
    return write_portfolio(content, language="en", format="csv")
