"""Bond collateral: Annex 4 of the SHCH Guidelines, and the table in its application form."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from portfolios.files import bonds
from portfolios.files.contents import Doubts, Faults, Position
from tables.columns import PERCENT, WAN, YUAN, Column, Term
from tables.numbers import FEN, too_fine
from tables.problems import Problem, gettext_noop

_PLACES = 4
# Below this, the figure is more likely a haircut or a fraction than the share that counts.
_LOWEST_USUAL_RATE = 50

COLLATERAL_COLUMNS = (
    bonds.CODE,
    bonds.NAME,
    Column(
        "pledged_face_value",
        "amount",
        Term("Pledged face value", "已质押面额", ("质押面额",)),
        WAN,
    ),
    replace(
        bonds.FACE_VALUE,
        name=Term("Auction face value", "申请拍卖面额", (*bonds.FACE_VALUE.name.spellings,)),
    ),
    bonds.optional(
        Column(
            "discount_rate",
            "number",
            Term("Discount rate", "折扣率", ("折算率",)),
            PERCENT,
            places=_PLACES,
        )
    ),
    bonds.FAIR_PRICE,
    bonds.MATURITY,
)
COLLATERAL_FILE_COLUMNS = (
    *(bonds.optional(column) if column.unit == WAN else column for column in COLLATERAL_COLUMNS),
    bonds.optional(
        Column(
            "collateral_value",
            "amount",
            Term("Value of Bond Collateral", "债券保证券价值", ("Collateral value", "保证券价值")),
            YUAN,
        )
    ),
)


def collateral_position(row: Position) -> Position:
    """With only one face value given, all that is pledged is for sale."""
    position = {column.key: row.get(column.key, "") for column in COLLATERAL_COLUMNS}
    pledged, offered = position["pledged_face_value"], position["face_value"]
    if "face_value" not in row:
        offered = pledged
    return {**position, "pledged_face_value": pledged or offered, "face_value": offered}


def check_collateral(row: Position) -> Faults:
    bond = collateral_position(row)
    face_key = "face_value" if "face_value" in row else "pledged_face_value"
    if not bond["face_value"]:
        yield face_key, Problem(gettext_noop("Enter the face value that is to be sold."))
        return
    for key, problem in bonds.check_bond(bond):
        yield face_key if key == "face_value" else key, problem
    pledged = Decimal(bond["pledged_face_value"])
    if Decimal(bond["face_value"]) > pledged:
        more = gettext_noop("More is to be sold than was pledged. Correct one of the face values.")
        yield face_key, Problem(more)
    if not bond["discount_rate"]:
        return
    rate = Decimal(bond["discount_rate"])
    if rate <= 0:
        yield "discount_rate", Problem(gettext_noop("The figure must be above zero."))
    elif rate != round(rate, _PLACES):
        yield "discount_rate", too_fine(bond["discount_rate"], _PLACES).problems[0]
    elif row.get("collateral_value"):
        due = pledged * rate / 100
        if abs(Decimal(row["collateral_value"]) - due) > FEN:
            differs = gettext_noop(
                "The pledged face value at this discount rate comes to %(due)s yuan. Correct the "
                "value or the rate."
            )
            yield "collateral_value", Problem(differs, {"due": f"{due:,.2f}"})


def check_holdings(positions: list[Position]) -> Doubts:
    """The rows of one bond are sold as one lot, which has one floor."""
    first: dict[str, Position] = {}
    for index, bond in enumerate(positions):
        for key in ("discount_rate", "fair_price"):
            if first.setdefault(bond["code"], bond)[key] != bond[key]:
                differs = gettext_noop(
                    "An earlier row gives this bond another figure. Correct one."
                )
                yield index, key, Problem(differs)


def doubt_collateral(positions: list[Position], as_of: date | None) -> Doubts:
    yield from bonds.doubt_bonds(positions, as_of)
    for index, bond in enumerate(positions):
        if bond["discount_rate"] and Decimal(bond["discount_rate"]) < _LOWEST_USUAL_RATE:
            low = gettext_noop(
                "The discount rate is the percentage of face value that counts, such as 95, and "
                "not the haircut. Check it."
            )
            yield index, "discount_rate", Problem(low)
