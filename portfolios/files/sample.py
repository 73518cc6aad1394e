"""An example portfolio of each product, which serves as its template for uploads."""

from datetime import date
from decimal import Decimal

from portfolios.files.contents import PortfolioFile, Position, ValuationFile
from portfolios.files.products import PRODUCTS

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


# The swaps and the option are from Annex 13-2, with the last swap's amount corrected. The spot and
# forward trades are invented, as are all the bonds: the annexes leave their forms blank.
_FX_SWAPS = [
    ("2019-10-28", "1W", "2000000000.00", "7.0978", "7.0994"),
    ("2020-02-21", "4M", "6500000000.00", "7.0987", "7.1132"),
    ("2020-07-20", "9M", "3500000000.00", "7.0988", "7.1258"),
]
_OUTRIGHTS = [
    ("spot", "2019-10-21", "SPOT", "USD/CNY", "100000000.00", "7.0980"),
    ("forward", "2020-01-21", "3M", "EUR/CNY", "50000000.00", "7.9500"),
]
_OPTION = {
    "kind": "option",
    "direction": "long",
    "pair": "USD/CNY",
    "option_currency": "USD",
    "base_amount": "100000000.00",
    "premium_currency": "CNY",
    "premium": "3812100.00",
    "premium_rate": "381.210000",
    "premium_type": "pips",
    "strike": "6.889000",
    "settlement_style": "full",
    "option_type": "call",
    # A year later than in the annex, so that it is still open beside the swaps.
    "premium_date": "2019-10-09",
    "expiry_date": "2019-11-07",
    "delivery_date": "2019-11-11",
    "exercise_style": "european",
}
_BONDS = [
    ("009901", "Example Treasury 01", "500000000.00", "100.2500", "2029-06-15", "97.0000"),
    ("009902", "Example Policy Bank 02", "300000000.00", "99.5000", "2031-03-20", "95.0000"),
]
_REPO = {
    "repo": "1",
    "trade_type": "pledged",
    "direction": "lend",
    "start_date": "2024-12-02",
    "end_date": "2024-12-16",
    "end_amount": "730560000.00",
}


def sample_portfolio(product: str = "irs") -> PortfolioFile:
    if product == "irs":
        return _swaps()
    if product == "fx":
        rows = [{**row, "trade_id": f"FX{n:04}"} for n, row in enumerate(_fx_rows(), start=1)]
        figures = ValuationFile(Decimal("-161347.27"), Decimal("234346.33"), date(2019, 10, 17))
    else:
        keys = ("code", "name", "face_value", "fair_price", "maturity_date", "discount_rate")
        rows = [dict(zip(keys, bond, strict=True)) for bond in _BONDS]
        value = "799750000.00"
        if product == "repo":
            rows, value = [{**row, **_REPO} for row in rows], "730000000.00"
        figures = ValuationFile(Decimal(value), Decimal("8000000.00"), date(2024, 12, 2))
    return PortfolioFile(product, list(map(PRODUCTS[product].position, rows)), valuation=figures)


def _fx_rows() -> list[Position]:
    def leg(prefix: str, day: str, tenor: str, amount: str, rate: str) -> Position:
        terms = {"value_date": day, "tenor": tenor, "base_amount": amount, "rate": rate}
        terms["term_amount"] = f"{Decimal(amount) * Decimal(rate):.2f}"
        return {prefix + key: value for key, value in terms.items()}

    outrights = [
        {"kind": kind, "pair": pair, "buyer": "defaulter", "seller": "ccp"}
        | leg("", day, tenor, amount, rate)
        for kind, day, tenor, pair, amount, rate in _OUTRIGHTS
    ]
    swaps = [
        {"kind": "swap", "pair": "USD/CNY", "near_buyer": "ccp", "near_seller": "defaulter"}
        | leg("near_", "2019-10-21", "SPOT", amount, near_rate)
        | leg("far_", day, tenor, amount, far_rate)
        for day, tenor, amount, near_rate, far_rate in _FX_SWAPS
    ]
    return [*outrights, *swaps, _OPTION]


def _swaps() -> PortfolioFile:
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
