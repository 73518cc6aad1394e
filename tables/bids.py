"""A member's file of bids: one row for each price, for any of a round's lots."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tables.columns import PRICE, WAN, Column, Term
from tables.listing import read_listing
from tables.numbers import too_fine
from tables.problems import Findings, Problem, Unreadable, gettext_noop
from tables.writing import Heading, write_table

MAX_BIDS = 2_000
PRICE_PLACES = 4

_COLUMNS = (
    Column("lot", "text", Term("Lot", "标的", ("Lot name", "Portfolio", "拍卖标的", "头寸组合"))),
    Column(
        "price",
        "number",
        Term("Price", "价格", ("Bid price", "Bid", "Rate", "报价", "投标价格", "利率")),
        PRICE,
        required=False,
        blank="",
    ),
    Column(
        "volume",
        "amount",
        Term("Volume", "投标量", ("Bid volume", "Face value", "数量", "投标数量", "面额")),
        WAN,
        required=False,
        blank="",
    ),
)


@dataclass(frozen=True)
class BidRow:
    """`volume` is in 10,000s of face value. Only the lot's terms say which figures it needs."""

    row: int
    lot: str
    price: Decimal | None
    volume: int | None


def read_bid_file(data: bytes) -> list[BidRow]:
    """Raises Unreadable. A lot with neither price nor volume, as in the template, is no bid."""
    findings = Findings()
    table, records = read_listing(data, _COLUMNS, findings, max_rows=MAX_BIDS)
    bids = []
    for record in records:
        price, volume = record.values.get("price"), record.values.get("volume")
        if price and len(price.partition(".")[2]) > PRICE_PLACES:
            (problem,) = too_fine(price, PRICE_PLACES).problems
            findings.error(table.place(problem, record, "price"))
        if volume and Decimal(volume) <= 0:
            unsigned = gettext_noop("The figure must be above zero.")
            findings.error(table.place(Problem(unsigned), record, "volume"))
        if price or volume:
            bids.append(
                BidRow(
                    record.row.number,
                    record.values["lot"],
                    Decimal(price) if price else None,
                    int(Decimal(volume).scaleb(-WAN.power)) if volume else None,
                )
            )
    if records and len(records[0].values) < len(_COLUMNS):
        # The column that is missing may be the one that was not recognised.
        for warning in findings.warnings:
            findings.error(warning)
    findings.raise_errors()
    if not bids:
        raise Unreadable.because(
            gettext_noop("The file has no bids. Enter a price or a volume beside a lot.")
        )
    return bids


def write_bid_template(lots: Sequence[str], *, language: str, format: str) -> bytes:
    header = [Heading(column.heading(language)) for column in _COLUMNS]
    name = Term("Bids", "投标").in_language(language)
    return write_table({name: [header, *([lot, None, None] for lot in lots)]}, format=format)
