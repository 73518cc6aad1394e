"""The columns of FX contracts: section II of Annex 13-2 of the SHCH Guidelines.

The annex shows swaps and options. Spot and forward trades take a swap's headings less the leg.
"""

import re
from dataclasses import replace

from portfolios.files.currencies import Currency, Pair
from portfolios.files.parties import PARTIES
from tables.characters import fold, plain
from tables.codes import Code
from tables.columns import FOREIGN, Column, Term

KINDS = {
    "spot": Term("FX Spot", "外汇即期", ("Spot", "即期", "RMB FX Spot")),
    "forward": Term("FX Forward", "外汇远期", ("Forward", "Outright", "远期", "RMB FX Forward")),
    "swap": Term("FX Swap", "外汇掉期", ("Swap", "掉期", "RMB FX Swap", "人民币外汇掉期询价")),
    "option": Term("FX Option", "外汇期权", ("Option", "期权", "RMB FX Option")),
}
_MARKET = re.compile(
    "rmb|cny|fx|foreignexchange|foreigncurrency(?:pairs?)?|currencypairs?|g10|transactions?|trades?"
    "|人民币|外汇|外币对|询价|竞价|撮合|交易|s$"
)
_SIDES = {**PARTIES, "defaulter": Term("Defaulter", "违约方", (*PARTIES["defaulter"].spellings,))}


class _Description(Column):
    """Only the kind of trade is kept: the pair says whether it is an RMB trade."""

    def normalise(self, text: str) -> str:
        kind = _MARKET.sub("", fold(text))
        known = any(kind in term.spellings for term in KINDS.values())
        return super().normalise(kind if known else text)


class _TenorLabel(Column):
    def normalise(self, text: str) -> str:
        return plain(text).upper().replace(" ", "")


def _on_leg(column: Column, leg: str, chinese: str) -> Column:
    names = (column.name.english, column.name.chinese, *column.name.also)
    prefixes = (f"{leg} leg", leg, chinese)
    spellings = tuple(f"{prefix} {name}" for prefix in prefixes for name in names)
    english = f"{leg.title()} leg {column.name.english[0].lower()}{column.name.english[1:]}"
    name = Term(english.replace("fX", "FX"), chinese + column.name.chinese, spellings)
    return replace(column, key=f"{leg}_{column.key}", name=name)


KIND = _Description(
    "kind",
    "choice",
    Term("Product Description", "清算品种", ("Product", "Product type", "产品", "交易品种")),
    choices=KINDS,
)
PAIR = Pair("pair", "text", Term("Currency pairs", "货币对", ("Currency pair", "Pair", "Ccy pair")))
TRADE_ID = Code(
    "trade_id", "text", Term("Trade ID", "成交编号", ("Deal ID", "交易编号")), required=False
)
_BUYER = Column(
    "buyer",
    "choice",
    Term("Base currency buyer", "基准货币买方", ("Buyer", "买方")),
    choices=_SIDES,
)
_SELLER = Column(
    "seller",
    "choice",
    Term("Base currency seller", "基准货币卖方", ("Seller", "卖方")),
    choices=_SIDES,
)
VALUE_DATE = Column("value_date", "date", Term("Value date", "起息日"))
_TENOR = _TenorLabel("tenor", "text", Term("Maturity", "交易期限", ("Tenor",)), required=False)
_BASE_AMOUNT = Column(
    "base_amount",
    "amount",
    Term(
        "Base currency amount",
        "基准币种成交量",
        ("Base amount", "Notional", "Notional amount", "基准货币金额", "名义本金"),
    ),
    FOREIGN,
)
_RATE = Column(
    "rate",
    "number",
    Term("FX Rate", "交易价格", ("Rate", "Exchange rate", "汇率", "成交汇率")),
    places=4,
)
_TERM_AMOUNT = Column(
    "term_amount",
    "amount",
    Term("Term currency amount", "非基准货币的成交金额", ("Term amount", "非基准货币成交金额")),
    FOREIGN,
)


def _legs(column: Column) -> tuple[Column, Column]:
    return _on_leg(column, "near", "近端"), _on_leg(column, "far", "远端")


_OUTRIGHT = (
    *(KIND, VALUE_DATE, _TENOR, _BUYER, _SELLER, PAIR),
    *(_BASE_AMOUNT, _RATE, _TERM_AMOUNT, TRADE_ID),
)
_SWAP = (
    KIND,
    *_legs(VALUE_DATE),
    *_legs(_TENOR),
    _legs(_BUYER)[0],
    _legs(_SELLER)[0],
    PAIR,
    *_legs(_BASE_AMOUNT),
    *_legs(_RATE),
    *_legs(_TERM_AMOUNT),
    TRADE_ID,
)
_OPTION = (
    KIND,
    Column(
        "direction",
        "choice",
        Term("Option direction (defaulter)", "违约方买卖方向", ("Option direction", "Direction")),
        choices={
            "long": Term("Long", "买", ("Buy", "Bought", "Buyer", "买入", "买方")),
            "short": Term("Short", "卖", ("Sell", "Sold", "Seller", "卖出", "卖方")),
        },
    ),
    PAIR,
    Currency("option_currency", "text", Term("Base Currency", "期权货币", ("Option currency",))),
    replace(_BASE_AMOUNT, required=False),
    Currency(
        "premium_currency",
        "text",
        Term("Premium Currency", "费用币种", ("Option premium currency", "期权费币种")),
    ),
    Column("premium", "amount", Term("Option premium", "期权费", ("Premium",)), FOREIGN),
    Column(
        "premium_rate",
        "number",
        # The last is the annex's own spelling.
        Term(
            "Option premium rate",
            "期权费率",
            ("Premium rate", "Premium rates", "Option premium rates", "Option preium rates"),
        ),
        places=6,
        required=False,
    ),
    Column(
        "premium_type",
        "choice",
        Term("Option premium Type", "期权费类型", ("Premium type",)),
        choices={
            "pips": Term("Pips", "Pips", ("Pip", "点", "基点")),
            "percent": Term("Percent", "百分比", ("%", "Term%", "Percentage")),
        },
        required=False,
    ),
    Column("strike", "number", Term("Strike Price", "行权价格", ("Strike", "执行价格")), places=6),
    Column(
        "settlement_style",
        "choice",
        Term("Settlement style", "期权交割方式", ("Delivery type", "交割方式")),
        choices={
            "full": Term("Full Delivery", "全额交割", ("Full", "Physical", "Gross", "全额")),
            "net": Term(
                "Net Delivery", "差额交割", ("Net", "Cash", "Net settlement", "Cash settlement")
            ),
        },
    ),
    Column(
        "option_type",
        "choice",
        Term("Option type", "交易方式", ("Call/Put", "期权类型")),
        choices={
            "call": Term("Call", "看涨期权", ("Call option", "Call options", "看涨")),
            "put": Term("Put", "看跌期权", ("Put option", "Put options", "看跌")),
        },
    ),
    Column(
        "premium_date",
        "date",
        Term("Fee Payment Date", "费用支付日期", ("Premium date", "Premium payment date")),
    ),
    Column("expiry_date", "date", Term("Option Expiry Date", "期权到期日", ("Expiry date",))),
    Column("delivery_date", "date", Term("Option Delivery Date", "期权交割日", ("Delivery date",))),
    Column(
        "exercise_style",
        "choice",
        Term("Exercise Style", "行权类型", ("行权方式",)),
        choices={
            style.lower(): Term(
                style,
                f"{chinese}期权",
                (chinese, *(f"{style} {w}" for w in ("style", "style option", "style options"))),
            )
            for style, chinese in [("European", "欧式"), ("American", "美式")]
        },
    ),
    TRADE_ID,
)

COLUMNS_BY_KIND = {"spot": _OUTRIGHT, "forward": _OUTRIGHT, "swap": _SWAP, "option": _OPTION}

# One table may mix the kinds, so what a row needs is judged row by row.
FX_COLUMNS = tuple(
    column if column in (KIND, PAIR) else replace(column, required=False, blank="")
    for column in {c.key: c for c in (*_SWAP, *_OUTRIGHT, *_OPTION)}.values()
)
