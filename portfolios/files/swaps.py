"""Interest rate swaps: section I of Annex 13-1 of the SHCH Default Management Guidelines."""

import re
from datetime import date
from decimal import Decimal

from portfolios.files.contents import Doubts, Faults, Position
from portfolios.files.parties import PARTIES
from portfolios.files.rates import doubt_rates
from tables.characters import fold, plain
from tables.columns import BASIS_POINTS, PERCENT, YUAN, Column, Term
from tables.problems import Problem, gettext_noop

FREQUENCIES = {
    "weekly": Term("Weekly", "周", ("1W", "7D", "每周")),
    "monthly": Term("Monthly", "月", ("1M", "M", "Month", "每月", "按月", "月度")),
    "quarterly": Term("Quarterly", "季", ("3M", "Q", "Quarter", "每季", "按季", "季度", "每季度")),
    "semiannual": Term("Semi-annual", "半年", ("6M", "Semi-annually", "Half-yearly", "每半年")),
    "annual": Term("Annual", "年", ("1Y", "12M", "Annually", "Yearly", "每年", "按年", "年度")),
    "at_maturity": Term("At maturity", "到期", ("Bullet", "到期支付", "到期一次性")),
}

_FIXED_AGAINST = re.compile(r"(?:fixed|固息|固定)[-_ ]+(.+)", re.IGNORECASE)
_INDICES = {
    fold(spelling): spellings[0]
    for spellings in [
        ("FR007",),
        ("FDR001",),
        ("FDR007",),
        ("Shibor3M", "3MShibor"),
        ("ShiborON", "ONShibor"),
        ("LPR1Y", "1YLPR"),
        ("LPR5Y", "5YLPR"),
    ]
    for spelling in spellings
}


class ProductName(Column):
    """Free text, except that a fixed-against-index name has one form in each language."""

    def normalise(self, text: str) -> str:
        match = _FIXED_AGAINST.fullmatch(plain(text))
        return f"Fixed_{_INDICES.get(fold(match[1]), match[1])}" if match else text

    def show(self, value: str, language: str) -> str:
        return re.sub("^Fixed_", Term("Fixed_", "固息_").in_language(language), value)


SWAP_COLUMNS = (
    Column(
        "fixed_payer",
        "choice",
        Term("Fixed Leg", "固息支付方", ("Fixed payer", "Fixed rate payer", "固定利率支付方")),
        choices=PARTIES,
    ),
    Column(
        "floating_payer",
        "choice",
        Term(
            "Floating Leg",
            "浮息支付方",
            ("Floating payer", "Floating rate payer", "浮动利率支付方"),
        ),
        choices=PARTIES,
    ),
    Column("trade_date", "date", Term("Trade date", "交易成交日", ("成交日", "交易日"))),
    Column(
        "effective_date", "date", Term("Effective Date", "交易起息日", ("Start date", "起息日"))
    ),
    Column("maturity_date", "date", Term("Maturity Date", "交易到期日", ("End date", "到期日"))),
    ProductName("product_name", "text", Term("Product Name", "产品名称", ("Product",))),
    Column(
        "payment_frequency",
        "choice",
        Term("Payment Frequency", "利息支付周期", ("Frequency", "支付周期", "付息频率")),
        choices=FREQUENCIES,
    ),
    Column("fixed_rate", "number", Term("Fixed rate", "固定利率"), PERCENT, places=4),
    Column(
        "notional",
        "amount",
        Term("Notional Value", "名义本金", ("Notional", "Notional amount", "Notional principal")),
        YUAN,
    ),
    Column(
        "spread_bps",
        "number",
        Term("Floating rate Index spread", "浮息利差", ("Spread", "Floating rate spread", "利差")),
        BASIS_POINTS,
        blank="0",
    ),
)

# It follows from the maturity and valuation dates, so it is written but not read.
TIME_TO_MATURITY = Term(
    "Time to maturity (yearly)", "剩余期限(年)", ("Time to maturity", "剩余期限")
)


def swap_position(row: Position) -> Position:
    return {column.key: row[column.key] for column in SWAP_COLUMNS}


def check_swap(swap: Position) -> Faults:
    """What contradicts itself in one swap, with the key of the column to look at."""
    if swap["fixed_payer"] == swap["floating_payer"]:
        same = gettext_noop(
            "One party pays both legs. The defaulter must pay one leg and the CCP the other."
        )
        yield "floating_payer", Problem(same)
    dates = {key: swap[f"{key}_date"] for key in ("trade", "effective", "maturity")}
    if dates["effective"] < dates["trade"]:
        early = gettext_noop(
            "The swap takes effect on %(effective)s, before it was traded on %(trade)s. "
            "Correct one of the dates."
        )
        yield "effective_date", Problem(early, dates)
    if dates["maturity"] <= dates["effective"]:
        short = gettext_noop(
            "The swap matures on %(maturity)s, which is not after it takes effect on "
            "%(effective)s. Correct one of the dates."
        )
        yield "maturity_date", Problem(short, dates)
    if Decimal(swap["notional"]) <= 0:
        unsigned = gettext_noop(
            "The notional must be above zero. The two payer columns give the swap's direction."
        )
        yield "notional", Problem(unsigned)


def doubt_swaps(swaps: list[Position], as_of: date | None) -> Doubts:
    """What is possible but unlikely, with the index of the swap and the key of the column."""
    if doubt := doubt_rates(swap["fixed_rate"] for swap in swaps):
        yield 0, "fixed_rate", doubt
    for index, swap in enumerate(swaps):
        if as_of and date.fromisoformat(swap["maturity_date"]) < as_of:
            matured = gettext_noop(
                "The swap matured before the valuation date, %(date)s. Check that it still belongs "
                "in the portfolio."
            )
            yield index, "maturity_date", Problem(matured, {"date": as_of.isoformat()})
