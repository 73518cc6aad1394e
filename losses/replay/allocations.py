"""Replaying an allocation: its input from the bids and awards, and its lines from its input."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from losses.replay.exporting import LINE, Json
from losses.replay.lots import Sale
from losses.waterfall import charges_by_payer
from portfolios.quotes import cash
from rulebooks.errors import InputError
from rulebooks.losses import allocate_document

# LCH's services each have their own names for a member's two contributions.
CONTRIBUTIONS = {
    **dict.fromkeys(("fund", "swap_fund"), "fund"),
    **dict.fromkeys(("supplementary", "unfunded", "swap_unfunded"), "supplementary"),
}


@dataclass(frozen=True)
class Disposal:
    """What became of a part of a portfolio. Higher prices are better, and no proceeds is unsold."""

    volume: int
    proceeds: Decimal | None = None
    winning_price: Decimal | None = None
    bids: dict[str, Decimal] = field(default_factory=dict)


def check_lines(allocation: Json) -> Iterator[str]:
    stored = allocation["result"]
    try:
        result = allocate_document(allocation["input"])
    except InputError as error:
        yield f"its input cannot be used: {error}"
        return
    lines = [[getattr(line, name) for name in LINE] for line in result.lines]
    totals = [Decimal(stored[name]) for name in ("total_loss", "uncovered")]
    if lines != [[*line[:-1], Decimal(line[-1])] for line in stored["lines"]]:
        yield "its lines do not follow from its input"
        if result.version != stored["rulebook_version"]:
            yield f"it needs rulebook version {stored['rulebook_version']}, not {result.version}"
    if totals != [result.total_loss, result.uncovered]:
        yield "its totals do not follow from its input"
    charges = charges_by_payer(result)
    for code, charge in stored["charges"].items():
        if Decimal(charge) != charges[code]:
            yield f"the statement of {code} says {charge}, and its lines come to {charges[code]}"


def check_latest_input(given: Json, case: Json, sales: Sequence[Sale]) -> Iterator[str]:
    """Values, costs and unpaid amounts are the CCP's word. All else in a loss is worked out."""
    yield from _check_contributions(given, case)
    rows, disposals = _rows(given), _disposals(case, sales)
    if rows.keys() != {part["id"] for part in case["parts"]}:
        yield "its input lists other portfolios than the case has"
    for part in case["parts"]:
        name, disposal = part["id"], disposals.get(part["id"])
        if not part["portfolio"]:
            disposal = Disposal(part["volume"], Decimal(part["proceeds"]))
        if not disposal or disposal.volume != part["volume"] or name not in rows:
            yield f"{name}: the awards leave no such part"
            continue
        row = rows[name]
        value = Decimal(part["value"])
        loss = value - (value if disposal.proceeds is None else disposal.proceeds)
        # Under LCH the market loss is an event apart.
        if "events" not in given:
            loss += _market_loss(part)
        if Decimal(row["loss"]) != loss:
            yield f"{name}: its input has a loss of {row['loss']}, and the awards give {loss}"
        if "bids" in row and _prices(row) != (disposal.winning_price, disposal.bids):
            yield f"{name}: the prices in its input do not follow from the receipts"
    if "events" in given:
        stated = sum(Decimal(row["loss"]) for row in given["events"] if row["type"] == "market")
        if stated != (loss := sum(map(_market_loss, case["parts"]), Decimal(0))):
            yield f"its input has market losses of {stated}, and the case's figures give {loss}"


def _market_loss(part: Json) -> Decimal:
    settled, value, costs, unpaid = (
        Decimal(part[figure]) for figure in ("settled_value", "value", "costs", "unpaid")
    )
    return settled - value + costs + unpaid


def check_earlier_input(given: Json, case: Json, sales: Sequence[Sale]) -> Iterator[str]:
    """The CCP's figures of that time are in the input alone. Its prices must have been bid."""
    yield from _check_contributions(given, case)
    for name, row in _rows(given).items():
        winning_price, bids = _prices(row)
        own = [sale for sale in sales if sale.lot.portfolio.name == name.partition("/")[0]]
        made = {offer for sale in own for offer in _offers(sale)}
        if not made >= bids.items() or winning_price not in (None, *map(_winning_price, own)):
            yield f"{name}: the prices in its input do not follow from the receipts"


def _rows(given: Json) -> dict[str, Json]:
    rows = given["events" if "events" in given else "portfolios"]
    return {row["id"]: row for row in rows if row.get("type") not in ("market", "exchange")}


def _prices(row: Json) -> tuple[Decimal | None, dict[str, Decimal]]:
    price, bids = row.get("winning_price"), row.get("bids", {})
    return price and Decimal(price), {code: Decimal(bid) for code, bid in bids.items()}


def _check_contributions(given: Json, case: Json) -> Iterator[str]:
    frozen = {row["member"]: row for row in case["survivors"]}
    members = {row["id"]: row for row in given.get("members", [])}
    if "members" in given and members.keys() != frozen.keys():
        yield "its input lists other members than the survivors"
    for code in sorted(members.keys() & frozen.keys()):
        for key in members[code].keys() & CONTRIBUTIONS.keys():
            if Decimal(members[code][key]) != Decimal(frozen[code][CONTRIBUTIONS[key]]):
                yield f"the {key} of {code} in its input is not the frozen one"


def _offers(sale: Sale) -> list[tuple[str, Decimal]]:
    """A member's best ranked bid comes last."""
    late = [(row["member"], Decimal(row["price"])) for row in sale.exported["overlooked"]]
    ranked = [(bid.bidder, bid.price) for bid in reversed(sale.ranking)]
    return [(code, sale.lot.rules.direction.merit(price)) for code, price in late + ranked]


def _winning_price(sale: Sale) -> Decimal | None:
    return sale.lot.rules.direction.merit(sale.awards[-1].bid.price) if sale.awards else None


def _disposals(case: Json, sales: Sequence[Sale]) -> dict[str, Disposal]:
    survivors, disposals = {row["member"] for row in case["survivors"]}, {}
    for portfolio in case["portfolios"]:
        name, parts, bids = portfolio["name"], {}, {}
        for sale in (sale for sale in sales if sale.lot.portfolio.name == name):
            unpaid = {a["bid"]: a["member"] for a in sale.exported["awards"] if a["forfeited"]}
            counted = survivors - set(unpaid.values())
            bids = {code: price for code, price in _offers(sale) if code in counted}
            if kept := [award for award in sale.awards if award.bid.id not in unpaid]:
                paid = sum((cash(sale.lot.portfolio, a.price, a.volume) for a in kept), Decimal(0))
                volume = sum(award.volume for award in kept)
                parts[f"R{sale.round}"] = Disposal(volume, paid, _winning_price(sale), bids)
        if closed := portfolio["close_outs"]:
            paid = sum((Decimal(row["amount"]) for row in closed), Decimal(0))
            parts["closed"] = Disposal(sum(row["volume"] for row in closed), paid, None, bids)
        if left := (portfolio["volume"] or 1) - sum(part.volume for part in parts.values()):
            parts["unsold"] = Disposal(left)
        for suffix, part in parts.items():
            disposals[f"{name}/{suffix}" if len(parts) > 1 else name] = part
    return disposals
