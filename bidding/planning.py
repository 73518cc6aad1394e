"""The terms on which a portfolio will be offered (Annexes 4 and 13-3)."""

from decimal import ROUND_CEILING
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.holdings import remaining
from bidding.models import Lot, Method, PlannedTerms, Terms
from bidding.offers import Offer, check_terms, read_price
from cases.services import take_case
from groundwork import figures
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from members.models import User
from oversight import audit
from portfolios.models import Portfolio
from portfolios.quotes import PRICE_STEP, collateral_floor

PLANNED = Phrase(
    "terms.planned", gettext_noop("Set the auction terms of %(portfolio)s: %(terms)s.")
)
TERM = Phrase("terms.term", gettext_noop("%(label)s: %(value)s"))
PRICES = ("fixed_price", "reserve", "tick")


def terms_of(portfolio: Portfolio) -> PlannedTerms:
    """What staff have set, or else the usual terms: for collateral, a reserve at its floor."""
    if planned := PlannedTerms.objects.filter(portfolio=portfolio).first():
        return planned
    floor = collateral_floor(portfolio.valuation)
    return PlannedTerms(
        portfolio=portfolio,
        method=Method.AMERICAN if portfolio.volume else Method.WHOLE,
        reserve=None if floor is None else floor.quantize(PRICE_STEP, ROUND_CEILING),
    )


def lot_of(portfolio: Portfolio, terms: Terms, **more: Any) -> Lot:
    """An unsaved lot of all that is left."""
    values = {name: getattr(terms, name) for name in Terms.FIELDS}
    lot = Lot(
        portfolio=portfolio,
        valuation=portfolio.valuation,
        volume=remaining(portfolio),
        **values,
        **more,
    )
    if lot.volume < lot.unit:
        text = _("%(portfolio)s has %(left)s left, which is less than its volume step.")
        raise Invalid("invalid", text % {"portfolio": portfolio, "left": lot.volume}, field="unit")
    return lot


def is_under_floor(lot: Lot) -> bool:
    floor = collateral_floor(lot.valuation)
    return floor is not None and (lot.reserve is None or lot.reserve < floor)


@transaction.atomic
def plan_terms(*, actor: User, portfolio: Portfolio, **given: Any) -> PlannedTerms:
    """Prices are text, as typed. A term that is left out is not set."""
    portfolio = take_case(portfolio.case, actor).portfolios.get(pk=portfolio.pk)
    if not portfolio.can_be_offered:
        text = _("%(portfolio)s is sold, or is in another round.") % {"portfolio": portfolio}
        raise OutOfOrder("portfolio_unavailable", text)
    for name in PRICES:
        given[name] = read_price(portfolio.quote, given.get(name) or "", field=name)
    usual = terms_of(portfolio)
    values = {name: value for name, value in given.items() if value not in (None, "")}
    values.setdefault("method", usual.method)
    values.setdefault("minimum", values.get("unit", 1))
    terms = PlannedTerms(portfolio=portfolio, **values)
    _check(portfolio, terms)
    PlannedTerms.objects.filter(portfolio=portfolio).delete()
    save_valid(terms)
    words = [
        TERM(
            label=terms._meta.get_field(name).verbose_name,  # type: ignore[union-attr]
            value=figures.price(value) if name in PRICES else str(value),
        )
        for name, value in values.items()
    ]
    audit.record(PLANNED(portfolio=portfolio, terms=words), actor=actor, case_id=portfolio.case_id)
    return terms


def _check(portfolio: Portfolio, terms: PlannedTerms) -> None:
    def require(holds: bool, field: str, message: str) -> None:
        if not holds:
            raise Invalid("invalid", message, field=field)

    if portfolio.volume:
        require(
            terms.takes_volume, "method", _("A single bond sells in parts: choose another method.")
        )
    else:
        require(not terms.takes_volume, "method", _("Only a single bond can be sold in parts."))
        require(
            terms.unit == terms.minimum == 1, "unit", _("This lot sells whole: give no volume.")
        )
    # A client's collateral may go by any method (Annex 4, II).
    if portfolio.is_collateral and not portfolio.case.is_assisted:
        rule = _("Collateral is sold by the American method with time priority (Annex 4, I).")
        require(terms.method == Method.AMERICAN, "method", rule)
        require(terms.ties == Terms.Ties.TIME, "ties", rule)
    require(
        terms.tick is None or terms.tick > 0, "tick", _("The price step must be more than zero.")
    )
    require(
        (terms.fixed_price is None) == terms.takes_price,
        "fixed_price",
        _("The quantity method needs a fixed price, and no other method takes one."),
    )
    require(terms.unit > 0, "unit", _("The volume step must be more than zero."))
    require(
        not terms.minimum % terms.unit,
        "minimum",
        _("The least volume must be a multiple of the volume step."),
    )
    lot = lot_of(portfolio, terms)
    if not lot.takes_price:
        # A fixed price that is worse than the reserve would refuse every bid.
        check_terms(lot, Offer(volume=lot.minimum))
