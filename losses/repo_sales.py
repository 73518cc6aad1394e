"""RepoClear's base prices and equal bids on a case (RepoClear DMP Annex, 2.3 and 2.4)."""

from dataclasses import dataclass
from decimal import Decimal

from bidding.models import Lot
from bidding.results import result_of
from cases.models import ZERO, Case
from losses.inputs import Figures, rules_of
from losses.prices import price_at
from members.models import Product
from portfolios.models import Portfolio
from rulebooks.losses.lch import repoclear
from rulebooks.money import to_fen
from rulebooks.repo_auction import deal, sell_document


@dataclass(frozen=True)
class BasePrice:
    """`price` is None if the resources cover every price that a sale could have."""

    resources: Decimal
    price: Decimal | None


@dataclass(frozen=True)
class Share:
    """`positions` has each one's number in the portfolio, and its bond."""

    pseudonym: str
    positions: list[tuple[int, str]]
    face_value: Decimal


def _applies(case: Case) -> bool:
    return not case.is_assisted and rules_of(case).rulebook == repoclear.NAME


def base_price(portfolio: Portfolio) -> BasePrice | None:
    """The price at which the loss on what is unsold equals its part of the first resources."""
    if not portfolio.is_held or not _applies(portfolio.case):
        return None
    result = result_of(portfolio.case)
    held = (part for part in result.parts if part.portfolio == portfolio and part.estimated)
    if not (part := next(held, None)):
        return None
    case = Figures(portfolio.case).document(result)
    # At a value of zero, the base price is the resources with their sign turned.
    rows = [
        {"id": each.id, "account": each.account, "risk": each.risk, "value": ZERO}
        for each in result.parts
    ]
    sales = sell_document({"defaulter": case["defaulter"], "ccp": case["ccp"], "portfolios": rows})
    resources = ZERO - next(sale.base_price for sale in sales if sale.id == part.id)
    return BasePrice(resources, price_at(part, resources))


def equal_bids(lot: Lot) -> list[Share]:
    """How the best bidders for several bonds would share them, if they bid the same."""
    if lot.takes_volume or lot.portfolio.product != Product.BOND or not _applies(lot.round.case):
        return []
    ranking = list(lot.ranking.order_by("rank"))
    bidders = [row.pseudonym for row in ranking if row.price == ranking[0].price]
    if len(bidders) < 2:
        return []
    bonds = dict(enumerate(lot.valuation.positions.values_list("terms", flat=True), start=1))
    faces = {number: Decimal(bond["face_value"]) for number, bond in bonds.items()}
    # Padded, so that equal trades go in the order of their numbers.
    holders = deal({f"{number:09}": to_fen(faces[number], "face") for number in bonds}, bidders)
    shares = []
    for bidder in bidders:
        taken = [int(number) for number, holder in holders.items() if holder == bidder]
        positions = [(number, bonds[number]["code"]) for number in taken]
        shares.append(Share(bidder, positions, sum((faces[number] for number in taken), ZERO)))
    return shares
