"""The five tables of a day. The Clearing Rules print none, so the layouts are the project's own."""

from dataclasses import replace

from proceedings.forced.files import CONTRACT, LOT_COUNT, MEMBER, PRICE, TRADE_SIDE
from tables.codes import Code
from tables.columns import PERCENT, YUAN, Column, Term
from tables.layouts import Layout

_PRODUCT = Code("product", "text", Term("Product", "品种"))


def _number(key: str, english: str, chinese: str, blank: str | None = None) -> Column:
    return Column(key, "number", Term(english, chinese), blank=blank)


def _rate(key: str, english: str, chinese: str) -> Column:
    return Column(key, "number", Term(english, chinese), PERCENT)


def _amount(key: str, english: str, chinese: str, blank: str | None = "") -> Column:
    return Column(key, "amount", Term(english, chinese), YUAN, blank=blank)


def _choice(key: str, name: Term, blank: str | None = None, **choices: Term) -> Column:
    return Column(key, "choice", name, choices=choices, blank=blank)


def _tick(key: str, english: str, chinese: str) -> Column:
    yes, no = Term("Yes", "是", ("Y", "True")), Term("No", "否", ("N", "False"))
    return _choice(key, Term(english, chinese), "no", yes=yes, no=no)


CONTRACTS = Layout(
    Term("Contracts", "合约"),
    (
        *(CONTRACT, _PRODUCT, Column("delivery", "date", Term("Delivery date", "交割日"))),
        *(_number("lot_size", "Lot size", "交易单位"), _number("tick", "Tick", "最小变动价位")),
        _rate("price_limit", "Price limit", "涨跌停板幅度"),
        _rate("margin_rate", "Margin rate", "保证金比例"),
        _number("previous_settlement", "Previous settlement price", "昨结算价"),
        _number("best_bid", "Best bid", "最优买价", ""),
        _number("best_ask", "Best ask", "最优卖价", ""),
        _tick("locked_at_limit", "Locked at the limit", "单边市"),
    ),
    ("cu2703,cu,2027-03-15,5,10,5,10,70000,,,no", "cu2704,cu,2027-04-15,5,10,5,10,70200,,,no"),
)
ACCOUNTS = Layout(
    Term("Accounts", "资金"),
    (
        MEMBER,
        _choice(
            "type",
            Term("Member type", "会员类型"),
            ff=Term("Futures firm", "期货公司会员", ("FF",)),
            other=Term("Other", "非期货公司会员", ("Non-FF",)),
        ),
        _amount("clearing_deposit", "Previous clearing deposit", "上日结算准备金", None),
        _amount("previous_margin", "Previous trading margin", "上日交易保证金", None),
        _amount("usable_collateral", "Previous usable collateral", "上日有价证券可用金额", "0.00"),
        *(_amount("deposits", "Deposits", "入金"), _amount("withdrawals", "Withdrawals", "出金")),
        _amount("fees", "Fees", "手续费"),
        _amount("option_premium", "Option premium received", "权利金收支"),
        _amount("trading_margin", "Trading margin if set otherwise", "另行核定的交易保证金"),
        _number("allotting_multiplier", "Allotting multiplier", "配比乘数", ""),
        _tick("withdrawals_barred", "Withdrawals barred", "限制出金"),
    ),
    (
        "M001,ff,2500000.00,3500000.00,0.00,,,120.00,,,,no",
        "M002,other,900000.00,3500000.00,0.00,50000.00,,120.00,,,,no",
    ),
)
POSITIONS = Layout(
    Term("Previous positions", "上日持仓"),
    (
        MEMBER,
        CONTRACT,
        _number("long", "Long", "买持仓", "0"),
        _number("short", "Short", "卖持仓", "0"),
    ),
    ("M001,cu2703,100,0", "M002,cu2703,0,100"),
    max_rows=20_000,
)
TRADES = Layout(
    Term("Trades", "成交"),
    (
        *(MEMBER, CONTRACT, TRADE_SIDE),
        _choice(
            "effect",
            Term("Open or close", "开平", ("Effect", "开平标志")),
            open=Term("Open", "开仓", ("开",)),
            close=Term("Close", "平仓", ("平", "平今", "平昨")),
        ),
        *(LOT_COUNT, PRICE),
    ),
    ("M001,cu2703,sell,close,10,68000", "M002,cu2703,buy,close,10,68000"),
    max_rows=20_000,
)
COLLATERAL = Layout(
    Term("Collateral", "有价证券"),
    (
        MEMBER,
        _choice(
            "type",
            Term("Kind", "类别"),
            warrant=Term("Warrant", "标准仓单", ("仓单",)),
            security=Term("Security", "其他有价证券", ("Bond", "国债")),
        ),
        replace(_PRODUCT, blank=""),
        _number("quantity", "Quantity", "数量", ""),
        _amount("market_value", "Market value", "市值"),
        _rate("discount_rate", "Discount rate", "折扣比率"),
    ),
    ("M002,warrant,cu,25,,80", "M002,security,,,500000.00,80"),
    max_rows=20_000,
)
LAYOUTS = {
    "contracts": CONTRACTS,
    "accounts": ACCOUNTS,
    "positions": POSITIONS,
    "trades": TRADES,
    "collateral": COLLATERAL,
}
