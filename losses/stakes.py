"""What is at stake for a member on a lot, at a winning price that it supposes.

It reads no bid, no other lot's price, and of other members only totals that two staff chose to
tell. Whatever it leaves out, such as another portfolio's gain, can only lower the charge.
"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import Count, Sum
from django.utils.translation import gettext as _

from bidding.models import Lot
from bidding.results import result_of
from cases.models import ZERO
from groundwork.refusals import OutOfOrder
from losses.inputs import most_chargeable, rules_of
from losses.models import USUAL_RULEBOOK
from losses.prices import proceeds, typed_price
from members.models import User
from portfolios.quotes import fair_price
from rulebooks.foresight.ceilings import Contribution, assured_cover, ceilings
from rulebooks.money import Fen, from_fen, to_fen


@dataclass(frozen=True)
class AtStake:
    """`loss`, the most that reaches the members, is None where the CCP does not tell its cover."""

    price: Decimal
    quote: str
    loss: Decimal | None
    no_bid: Decimal
    short_bid: Decimal
    winning_bid: Decimal


def _fen(amount: Decimal) -> Fen:
    return to_fen(amount, "amount")


def at_stake(user: User, lot: Lot, typed: str = "") -> AtStake:
    case, portfolio = lot.round.case, lot.portfolio
    if lot.outcome or lot.round.state == lot.round.State.CANCELLED:
        raise OutOfOrder("lot_decided", _("This lot has been decided."))
    if (price := typed_price(typed, portfolio.quote)) is None:
        price = fair_price(lot.valuation)
    supposed = {portfolio.name: proceeds(portfolio, price, portfolio.volume or 1)}
    rules, own = rules_of(case), case.survivors.filter(member=user.institution).first()
    if not own or portfolio.is_collateral:
        return AtStake(price, portfolio.quote, None, ZERO, ZERO, ZERO)
    told = rules.tells_cover and rules.rulebook == USUAL_RULEBOOK
    parts = result_of(case, supposed=supposed).parts if told else []
    offered = [part for part in parts if part.portfolio == portfolio]
    # A lot that sells in parts is split anew by its awards, so no share of the risk is assured.
    if len(offered) != 1 or portfolio.volume:
        whole = most_chargeable(case, rules, own)
        return AtStake(price, portfolio.quote, None, whole, whole, whole)

    part = offered[0]
    share = Fraction(part.risk) / Fraction(sum(each.risk for each in parts))
    in_account = sum(each.risk for each in parts if each.account == part.account)
    cover = assured_cover(
        margin=_fen(getattr(case, f"{part.account}_margin")),
        share_of_account=Fraction(part.risk) / Fraction(in_account),
        fund=_fen(case.default_fund),
        tranche=_fen(case.first_tranche),
        share=share,
    )
    loss = max(_fen(part.loss) - cover, 0)
    # A member with no fund has no weight, and is charged nothing in two of the three classes.
    others = (
        case.survivors.filter(fund__gt=0)
        .exclude(pk=own.pk)
        .aggregate(
            funds=Sum("fund", default=ZERO),
            more=Sum("supplementary", default=ZERO),
            count=Count("pk"),
        )
    )
    most = ceilings(
        loss=loss,
        share=share,
        fund=Contribution(_fen(own.fund), _fen(others["funds"])),
        supplementary=Contribution(_fen(own.supplementary), _fen(others["more"])),
        members=others["count"] + 1,
    )
    amounts = map(from_fen, (loss, most.no_bid, most.short_bid, most.winning_bid))
    return AtStake(price, portfolio.quote, *amounts)
