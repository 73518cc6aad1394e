"""The example portfolio of Annex 13-1, which serves as the template for uploads."""

from datetime import date
from decimal import Decimal

from portfolios.files.contents import PortfolioFile, ValuationFile

_SWAPS = [
    ("defaulter", "ccp", "2015-01-21", "2016-01-21", "2.7600", "1000000000.00"),
    ("ccp", "defaulter", "2014-05-19", "2016-05-19", "4.3400", "1000000000.00"),
    ("defaulter", "ccp", "2013-12-18", "2016-12-18", "2.1600", "2000000000.00"),
    ("defaulter", "ccp", "2012-03-28", "2017-03-28", "4.4000", "1000000000.00"),
    ("defaulter", "ccp", "2014-10-20", "2018-10-20", "3.5100", "1000000000.00"),
]

# Both editions print the same figures, the Chinese in 万元 and the English in millions. Only the
# first is possible for six billion of notional.
_DV01 = {
    "3M": "47700.00",
    "6M": "-10400.00",
    "9M": "-100.00",
    "1Y": "42500.00",
    "2Y": "99600.00",
    "3Y": "-1300.00",
    "4Y": "-38700.00",
    "5Y": "0.00",
}

# The annex leaves rates and date blank. These climb in even steps, so as not to pass for real.
_AS_OF = date(2015, 10, 21)
_STEP = Decimal("0.1000")
_CURVES = [
    ("7DRepo", "2.0", "1D 7D 1M 3M 6M 9M 1Y 2Y 3Y 4Y 5Y 7Y 10Y"),
    ("3MShibor", "3.0", "1D 3M 6M 9M 1Y 2Y 3Y 4Y 5Y 7Y 10Y"),
    ("ONShibor", "1.5", "1D 1M 3M 6M 9M 1Y 2Y 3Y"),
    ("LPR1Y", "4.0", "3M 6M 9M 1Y 2Y 3Y 4Y 5Y"),
]


def sample_portfolio() -> PortfolioFile:
    positions = [
        {
            "fixed_payer": fixed_payer,
            "floating_payer": floating_payer,
            "trade_date": start,
            "effective_date": start,
            "maturity_date": maturity,
            "product_name": "Fixed_FR007",
            "payment_frequency": "quarterly",
            "fixed_rate": rate,
            "notional": notional,
            "spread_bps": "0",
        }
        for fixed_payer, floating_payer, start, maturity, rate, notional in _SWAPS
    ]
    curves = [
        {
            "name": name,
            "points": [
                {"tenor": tenor, "rate": str(Decimal(first) + steps * _STEP)}
                for steps, tenor in enumerate(tenors.split())
            ],
        }
        for name, first, tenors in _CURVES
    ]
    valuation = ValuationFile(
        value=Decimal("-151161347.27"),
        risk=Decimal("8181871.64"),
        as_of=_AS_OF,
        dv01=[{"tenor": tenor, "amount": amount} for tenor, amount in _DV01.items()],
        curves=curves,
    )
    return PortfolioFile("irs", positions, valuation=valuation)
