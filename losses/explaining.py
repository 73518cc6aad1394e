"""Each charge on a statement as a sentence, with its article and its figures."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from bidding.units import quoted
from groundwork.figures import money
from losses.models import Line
from losses.shares import DAY_BY_DAY
from losses.wording import TIERS, citation
from portfolios.models import Quote
from rulebooks.losses import RULEBOOKS, BidderClass, Step


@dataclass(frozen=True)
class Charge:
    """With all three totals, the line is `paid_by_all` x `own_weight` / `total_weight`."""

    line: Line
    citation: str
    sentence: str
    paid_by_all: Decimal | None
    total_weight: Decimal | None
    own_weight: Decimal | None


def why(standing: dict[str, Any]) -> str:
    """Where the member stood in a portfolio's order."""
    match standing["bidder_class"]:
        case BidderClass.NON_BIDDER:
            return _(
                "You had no bid standing at the close. Non-bidders pay first, each up to its pool."
            )
        case BidderClass.SHORT_BIDDER:
            return _(
                "Your bid fell short of the winning price. Short bidders pay after the "
                "non-bidders, in proportion to their gaps, each up to its pool."
            )
        case BidderClass.BEST_BIDDER if standing["winning_price"] is None:
            return _("You bid in the last round before the close-out, so your class pays last.")
        case BidderClass.BEST_BIDDER:
            return _(
                "You won, or bid as well as the winner. This class pays last, each up to its pool."
            )
    return _("Bids play no part in how this loss is shared.")


def explain(
    line: Line, rulebook: str, standing: dict[str, Any], own: dict[str, Any], told: dict[str, Any]
) -> Charge:
    """`own` has the member's own figures, and `told` the totals of the line's step, if any."""
    step, called = Step(line.step), line.tier in RULEBOOKS[rulebook].callable_tiers
    pool = standing["supplementary_pool" if called else "fund_pool"]
    paid = Decimal(told["paid"]) if told else None
    words = {"article": citation(step), "tier": TIERS[line.tier], "amount": money(line.amount)}
    if step.from_surplus:
        what = _(
            "%(tier)s, %(article)s: you pay %(amount)s from what other portfolios left of yours."
        )
    elif step.bidder_class:
        what = _("%(tier)s, %(article)s: you pay %(amount)s from your pool of %(pool)s.")
        words["pool"] = money(Decimal(pool))
    else:
        what = _("%(tier)s, %(article)s: you pay %(amount)s.")

    total = weight = None
    if basis := told.get("basis"):
        total = Decimal(told["weight"])
        left = {(portfolio, code): amount for portfolio, code, amount in own["left"]}
        here = {"gap": standing["gap"], "pool": pool, "left": left.get((line.portfolio, line.step))}
        weight = Decimal({**own["inputs"], **own, **here}[basis])
        quote = standing["quote"] if basis == "gap" else Quote.AMOUNT
        words |= {"own": quoted(weight, quote), "total": quoted(total, quote)}
        how = {
            "gap": _("Short bidders paid %(paid)s here, by gap. Yours is %(own)s of %(total)s."),
            "fund": _(
                "Members paid %(paid)s at this step, by fund. Yours is %(own)s of %(total)s."
            ),
            "pool": _(
                "Members paid %(paid)s at this step, by pool. Yours is %(own)s of %(total)s."
            ),
            "gains": _("Members gave up %(paid)s, by gains. Yours are %(own)s of %(total)s."),
            "left": _(
                "Members paid %(paid)s at this step, by what each had left in this tier. "
                "Yours was %(own)s of %(total)s."
            ),
            "inter_ccp_margin": _(
                "Members paid %(paid)s at this step, by margin. Yours is %(own)s of %(total)s."
            ),
            "weight": _(
                "Members paid %(paid)s at this step, by weight. Yours is %(own)s of %(total)s."
            ),
        }[basis]
    elif "open" in told:
        figures = {"open": told["open"], "own": own["gains"], "total": told["weight"]}
        words |= {name: money(Decimal(figure)) for name, figure in figures.items()}
        how = _(
            "%(open)s was left to share by gains, and yours are %(own)s of %(total)s. You give up "
            "at most your gains, and at most twice your fund less earlier haircuts."
        )
    elif step in DAY_BY_DAY:
        how = _(
            "Members gave up %(paid)s in all, day by day. If the days came to more than the loss "
            "needed, each member's total was reduced in proportion."
        )
    elif told:
        how = _("Members paid %(paid)s at this step, each within what it had left.")
    elif not step.from_surplus and line.amount == Decimal(pool):
        how = _("The loss used up that pool.")
    else:
        how = _("Your class's totals are left out, because they could give another's bid away.")
    if paid is not None:
        words["paid"] = money(paid)
    return Charge(line, citation(step), f"{what} {how}" % words, paid, total, weight)
