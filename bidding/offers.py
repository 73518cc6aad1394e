"""What a member offers on a lot, and whether that keeps to the lot's terms."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

from django.conf import settings
from django.utils.translation import gettext as _

from bidding.models import Lot
from bidding.units import quoted
from groundwork import figures
from groundwork.refusals import Invalid, explain
from portfolios.models import Quote
from rulebooks import winners
from tables.numbers import parse_money, parse_price, parse_whole
from tables.problems import Unreadable

Value = TypeVar("Value")

# Outside these, a figure is a slip and no override makes sense of it.
BOUNDS: dict[str, tuple[int, int]] = {Quote.PER_HUNDRED: (0, 10_000), Quote.RATE: (-10, 100)}
MOST_VOLUME = 10**9


@dataclass(frozen=True)
class Offer:
    """A whole lot takes no volume, and a lot at a fixed price takes no price."""

    price: Decimal | None = None
    volume: int | None = None

    def price_on(self, lot: Lot) -> Decimal:
        return lot.fixed_price if self.price is None else self.price


def _parsed(parse: Callable[[str], Value], text: str, field: str) -> Value | None:
    try:
        return parse(text) if text.strip() else None
    except Unreadable as error:
        raise Invalid.of_fields("invalid", {field: explain(error)}) from error


def read_price(quote: str, text: str, *, field: str = "price") -> Decimal | None:
    if quote == Quote.AMOUNT:
        return _parsed(lambda typed: parse_money(typed, currency=settings.CURRENCY), text, field)
    price = _parsed(parse_price, text, field)
    if price is not None:
        _check_bounds(quote, price, field)
    return price


def read_offer(lot: Lot, price: str, volume: str = "") -> Offer:
    offer = Offer(read_price(lot.portfolio.quote, price), _parsed(parse_whole, volume, "volume"))
    check_shape(lot, offer)
    return offer


def _check_bounds(quote: str, price: Decimal, field: str) -> None:
    if quote == Quote.AMOUNT:
        if price != round(price, 2):
            raise Invalid("invalid", _("An amount has at most two decimals."), field=field)
        return
    low, high = BOUNDS[quote]
    if not low < price < high:
        text = _("The price must be above %(low)s and below %(high)s.")
        raise Invalid("invalid", text % {"low": low, "high": high}, field=field)


def check_shape(lot: Lot, offer: Offer) -> None:
    if (offer.price is not None) != lot.takes_price:
        text = (
            _("Give a price.") if lot.takes_price else _("The price is fixed: give only a volume.")
        )
        raise Invalid("invalid", text, field="price")
    if (offer.volume is not None) != lot.takes_volume:
        text = (
            _("Give a volume.") if lot.takes_volume else _("This lot sells whole: give no volume.")
        )
        raise Invalid("invalid", text, field="volume")
    if offer.price is not None:
        _check_bounds(lot.portfolio.quote, offer.price, "price")
    if offer.volume is not None and offer.volume > MOST_VOLUME:
        text = _("This volume is too large. It is counted in 10,000s of face value.")
        raise Invalid("invalid", text, field="volume")


def check_terms(lot: Lot, offer: Offer, *, earlier: int = 0) -> None:
    """`earlier` is how many of the member's bids already count toward the lot's limit."""
    check_shape(lot, offer)
    bid = winners.Bid("", "", offer.price_on(lot), 1 if offer.volume is None else offer.volume)
    if not (reason := winners.breach(bid, lot.rules, earlier)):
        return
    text, field = {
        "below_reserve": (_("The price is under the reserve of %(reserve)s."), "price"),
        "above_reserve": (_("The price is over the reserve of %(reserve)s."), "price"),
        "off_tick": (_("The price must be a multiple of %(tick)s."), "price"),
        "under_minimum": (_("The volume must be at least %(minimum)s."), "volume"),
        "off_unit": (_("The volume must be a multiple of %(unit)s."), "volume"),
        "over_bid_limit": (_("The limit on this lot is %(limit)s bids from one member."), None),
    }[reason]
    terms = {
        "reserve": quoted(lot.reserve or Decimal(0), lot.portfolio.quote),
        "tick": figures.price(lot.tick or Decimal(0)),
        "minimum": f"{lot.minimum:,}",
        "unit": f"{lot.unit:,}",
        "limit": lot.bid_limit,
    }
    raise Invalid(str(reason), text % terms, field=field)
