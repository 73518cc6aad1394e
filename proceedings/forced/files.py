"""The tables that staff upload. The Guidelines print none, so the layouts are the project's own."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from tables.codes import Code
from tables.columns import Column, Term
from tables.layouts import Layout, Listing
from tables.problems import gettext_noop
from tables.records import Record

# Together these keep any amount within a money column.
LOTS = range(1, 1_000_001)
PRICE_LIMIT, MULTIPLIER_LIMIT = 10**6, 10**7
PLACES = 4

CONTRACT = Code("contract", "text", Term("Contract", "合约", ("Contract code", "合约代码", "协议")))
MEMBER = Code("member", "text", Term("Member", "会员", ("Account number", "会员账号", "清算会员")))
LOT_COUNT = Column("lots", "number", Term("Lots", "手数", ("Quantity", "Volume", "数量")))
PRICE = Column("price", "number", Term("Price", "价格", ("Trade price", "成交价", "成交价格")))
TRADE_SIDE = Column(
    "side",
    "choice",
    Term("Side", "方向", ("Direction", "买卖方向")),
    choices={"buy": Term("Buy", "买入", ("B", "买")), "sell": Term("Sell", "卖出", ("S", "卖"))},
)
_CLIENT = Code("client", "text", Term("Client", "客户", ("非清算会员", "客户代码")), blank="")
_DATE = Column("date", "date", Term("Trade date", "成交日期", ("Date", "日期", "交易日")))
_ACCOUNT = Column(
    "account",
    "choice",
    Term("Account", "账户"),
    choices={"house": Term("House", "自营", ("Proprietary",)), "client": Term("Client", "代理")},
)
_POSITION_SIDE = replace(
    TRADE_SIDE,
    choices={"long": Term("Long", "多头", ("多",)), "short": Term("Short", "空头", ("空",))},
)

POSITIONS = Layout(
    Term("Positions", "持仓"),
    (
        *(CONTRACT, _ACCOUNT, _POSITION_SIDE, LOT_COUNT),
        Column("multiplier", "number", Term("Multiplier", "合约乘数")),
        Column("settled_price", "number", Term("Last settled price", "最近已结算价格")),
    ),
    ("CDB3-2703,house,long,100,100000,101.25",),
)
FILLS = Layout(
    Term("Fills", "平仓成交"),
    (
        Code("reference", "text", Term("Trade ID", "成交编号")),
        *(_DATE, CONTRACT, _ACCOUNT, TRADE_SIDE, LOT_COUNT, PRICE),
    ),
    ("T0001,2026-12-21,CDB3-2703,house,sell,60,100.85",),
)
TRADES = Layout(
    Term("Trades", "成交"),
    (MEMBER, _CLIENT, CONTRACT, _DATE, TRADE_SIDE, LOT_COUNT, PRICE),
    ("M001,,CDB3-2703,2026-12-14,sell,30,101.4", "M001,C17,CDB3-2703,2026-12-15,sell,25,100.1"),
    max_rows=50_000,
)
HOLDINGS = Layout(
    Term("Opposite positions", "反向持仓"),
    (MEMBER, _CLIENT, LOT_COUNT),
    ("M001,,25", "M001,C17,15"),
    max_rows=10_000,
)
LAYOUTS = {"positions": POSITIONS, "fills": FILLS, "trades": TRADES, "holdings": HOLDINGS}


def figure(listing: Listing, record: Record, key: str, limit: int = PRICE_LIMIT) -> Decimal:
    number = Decimal(record.values[key])
    if abs(number) >= limit or number != round(number, PLACES):
        wanted = gettext_noop("Give a number under %(limit)s, with at most four decimals.")
        listing.refuse(record, key, wanted, limit=f"{limit:,}")
        return Decimal(1)
    return number


def member_code(listing: Listing, record: Record, codes: Mapping[str, str]) -> str:
    """`codes` are the service's account numbers, by their lower case."""
    written = record.values["member"]
    if written.lower() not in codes:
        stranger = gettext_noop("“%(code)s” is not the account number of a member of this service.")
        listing.refuse(record, "member", stranger, code=written)
    return codes.get(written.lower(), written)


def read_positions(data: bytes) -> list[dict[str, Any]]:
    with POSITIONS.read(data) as listing:
        listing.refuse_repeats("contract", "account")
        rows: list[dict[str, Any]] = []
        for record in listing.records:
            if (multiplier := figure(listing, record, "multiplier", MULTIPLIER_LIMIT)) <= 0:
                listing.refuse(record, "multiplier", gettext_noop("Give a number above zero."))
            figures = {
                "lots": listing.whole(record, "lots", LOTS),
                "multiplier": multiplier,
                "settled_price": figure(listing, record, "settled_price"),
            }
            rows.append({**record.values, **figures})
    return rows


class Participants:
    """Reads who stands opposite the defaulter. A client's id is written MEMBER/CLIENT."""

    def __init__(self, codes: Mapping[str, str], defaulter: str, party: str | None) -> None:
        """With a `party`, that client is in default, and its clearing member is not."""
        self.codes, self.defaulter, self.party = codes, defaulter, party

    def _id(self, listing: Listing, record: Record) -> str:
        code, client = member_code(listing, record, self.codes), record.values["client"].upper()
        if code == self.defaulter and (self.party is None or client == self.party.upper()):
            own = gettext_noop("This is the defaulter's own row. Remove it (Art. 74, 80, 84).")
            listing.refuse(record, "member", own)
        return f"{code}/{client}" if client else code

    def trades(self, data: bytes, contract: str) -> list[dict[str, Any]]:
        """As `calculate forced-settlement` takes them. Within a day, the file's order counts."""
        trades: dict[str, list[dict[str, Any]]] = {}
        with TRADES.read(data) as listing:
            for record in sorted(listing.records, key=lambda each: each.values["date"]):
                if record.values["contract"].lower() == contract.lower():
                    trade = {
                        "side": record.values["side"],
                        "lots": listing.whole(record, "lots", LOTS),
                        "price": str(figure(listing, record, "price")),
                    }
                    trades.setdefault(self._id(listing, record), []).append(trade)
        return [
            {"id": key, "type": "client" if "/" in key else "member", "trades": trades[key]}
            for key in sorted(trades)
        ]

    def holdings(self, data: bytes) -> dict[str, int]:
        with HOLDINGS.read(data) as listing:
            listing.refuse_repeats("member", "client")
            return {
                self._id(listing, record): listing.whole(record, "lots", LOTS)
                for record in listing.records
            }
