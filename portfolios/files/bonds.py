"""Cash bonds (Annex 13-3 of the SHCH Guidelines), and what repos and collateral share with them."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from portfolios.files.contents import Doubts, Faults, Position
from tables.codes import Code
from tables.columns import PERCENT, PRICE, WAN, Column, Term
from tables.problems import Problem, gettext_noop

_SHORTEST_CODE = 6
# A nine-digit code of short-term paper begins with a zero, and eight digits is no usual length.
_CUT_CODE = 8
_HIGHEST_PRICE = 1000


class _BondCode(Code):
    def normalise(self, text: str) -> str:
        return super().normalise(text).upper()


def optional(column: Column) -> Column:
    return replace(column, required=False, blank="")


CODE = _BondCode(
    "code",
    "text",
    Term("Bond ID", "债券代码", ("Bond code", "Code", "Product code", "ISIN", "产品代码", "代码")),
)
NAME = optional(
    Column(
        "name",
        "text",
        Term(
            "Bond abbreviation",
            "债券简称",
            (
                *("Bond Name abbreviation", "Bond abbreviation Name", "Bond name", "Name"),
                *("Product abbreviation", "Abbreviation", "产品简称", "债券名称", "简称"),
            ),
        ),
    )
)
FACE_VALUE = Column(
    "face_value",
    "amount",
    Term(
        "Auction volume",
        "债券面额",
        (
            *("Face value", "Bond face value", "Volume", "Total volume", "Name Auction volume"),
            *("Auction face value", "Application for auction face value"),
            *("面额", "券面总额", "拍卖量", "拍卖面额", "拍卖总量", "申请拍卖面额"),
        ),
    ),
    WAN,
)
FAIR_PRICE = optional(
    Column(
        "fair_price",
        "number",
        Term(
            "Fair price per 100",
            "每百元公允价格",
            ("Fair price", "Fair value", "Market fair value", "公允价格", "公允价值", "估值全价"),
        ),
        PRICE,
        places=4,
    )
)
MATURITY = optional(Column("maturity_date", "date", Term("Maturity date", "到期日", ("兑付日",))))
DIRECTION = optional(
    Column(
        "direction",
        "choice",
        Term("Bidder direction", "拍卖方角色", ("Direction", "Bidder role", "投标方向", "方向")),
        choices={
            "buy": Term("Buy", "买方", ("Buyer", "买", "买入")),
            "sell": Term("Sell", "卖方", ("Seller", "卖", "卖出")),
        },
    )
)
CCP_ROLE = replace(
    DIRECTION, key="ccp_role", name=Term("CCP role", "上海清算所角色", ("SHCH role", "清算所角色"))
)
TRADE_TYPE = optional(
    Column(
        "trade_type",
        "choice",
        Term("Trading type", "交易类型", ("Trade type",)),
        choices={
            "cash": Term("Cash bond", "现券交易", ("Cash", "Bond", "Spot", "Cash bonds", "现券"))
        },
    )
)
SETTLEMENT = optional(
    Column(
        "settlement_date",
        "date",
        Term("Settlement date", "结算日", ("Settlement/Initial settlement date",)),
    )
)
_COUPON = optional(
    Column("coupon_rate", "number", Term("Coupon Rate", "票面利率", ("Coupon",)), PERCENT, places=4)
)

BOND_COLUMNS = (CODE, NAME, FACE_VALUE, DIRECTION, SETTLEMENT, MATURITY, _COUPON, FAIR_PRICE)

POSITION_NUMBER = Term("Position No.", "头寸编号", ("Position", "Position ID", "Position number"))
# Terms of the lot, which staff set for each round, and what the annex leaves for bidders to fill.
LEFT_TO_THE_ROUND = (
    Term("Basic bidding unit", "基本投标单位"),
    Term("Settlement clean price", "结算净价"),
    Term("Acceptable volume", "可接受成交量"),
    Term("Repo rate", "成交利率"),
)


def bond_position(row: Position) -> Position:
    position = {column.key: row.get(column.key, "") for column in BOND_COLUMNS}
    return {**position, "direction": bidder_direction(row, DIRECTION) or "buy"}


def bidder_direction(row: Position, column: Column) -> str:
    """As stated, or else the opposite of the CCP's role, or else empty."""
    if row.get("direction") or not row.get("ccp_role"):
        return row.get("direction", "")
    return next(side for side in column.choices or () if side != row["ccp_role"])


def check_bond(row: Position) -> Faults:
    if row.get("face_value") and Decimal(row["face_value"]) <= 0:
        yield "face_value", Problem(gettext_noop("The figure must be above zero."))
    if row.get("direction") and row["direction"] == row.get("ccp_role"):
        same = gettext_noop("The bidder and the CCP have the same role. Correct one of them.")
        yield "ccp_role", Problem(same)
    if row.get("fair_price") and not 0 < Decimal(row["fair_price"]) < _HIGHEST_PRICE:
        price = gettext_noop("This is no price per 100 of face value. Write one such as 99.1250.")
        yield "fair_price", Problem(price)
    if "" < row.get("maturity_date", "") < row.get("settlement_date", ""):
        matured = gettext_noop("The bond matures before it settles. Correct one of the dates.")
        yield "maturity_date", Problem(matured)


def doubt_bonds(positions: list[Position], as_of: date | None) -> Doubts:
    for index, position in enumerate(positions):
        code = position["code"]
        short = len(code) < _SHORTEST_CODE or len(code) == _CUT_CODE
        if short and code.isdigit() and not code.startswith("0"):
            cut = gettext_noop(
                "The code %(code)s may have lost its leading zeros in a spreadsheet. Check it."
            )
            yield index, "code", Problem(cut, {"code": code})
        if as_of and "" < position.get("maturity_date", "") < as_of.isoformat():
            matured = gettext_noop("The bond matured before the valuation date. Check it.")
            yield index, "maturity_date", Problem(matured)


def face_total(positions: list[Position]) -> Decimal:
    return sum((Decimal(position["face_value"]) for position in positions), Decimal("0.00"))
