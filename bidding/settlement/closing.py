"""What every close-out of a portfolio has in common, from its proposal to its record."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding import holdings
from bidding.settlement.models import Disposal
from cases.services import take_case
from groundwork import clock
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from oversight import approvals
from oversight.models import Proposal
from portfolios.models import Portfolio

PART = Phrase("close_out.part", gettext_noop("%(volume)s (10,000s of face) of %(portfolio)s"))


def today() -> date:
    return timezone.localdate(clock.now(), timezone.get_default_timezone())


def take_portfolio(portfolio: Portfolio, actor: User) -> Portfolio:
    take_case(portfolio.case, actor)
    held = Portfolio.objects.filter(pk=portfolio.pk).first()
    if not held or not held.can_be_offered:
        text = _("%(portfolio)s is sold, or is in another round.") % {"portfolio": portfolio}
        raise OutOfOrder("portfolio_unavailable", text)
    return held


def _holding(portfolio: Portfolio) -> list[int]:
    """A sale changes the first figure, and a hedge the second."""
    return [holdings.remaining(portfolio), portfolio.position_count]


def take_proposed(proposal: Proposal, actor: User) -> Portfolio:
    step = proposal.sentence
    portfolio = Portfolio.objects.filter(pk=step["portfolio_id"]).first()
    if not portfolio or _holding(take_portfolio(portfolio, actor)) != step["holding"]:
        text = _("The portfolio has changed since this was proposed. Reject it and propose anew.")
        raise OutOfOrder("proposal_outdated", text)
    return portfolio


def check_date(day: date, *, earliest: date) -> None:
    """Prices are those of the day itself, so it cannot lie ahead."""
    if not earliest <= day <= today():
        text = _("The date must be from %(earliest)s to today.") % {"earliest": earliest}
        raise Invalid("invalid_date", text, field="date")


def propose(
    phrase: Phrase,
    portfolio: Portfolio,
    *,
    actor: User,
    reason: str,
    volume: int | None = None,
    **values: Any,
) -> Proposal:
    """By default, for all that the CCP still holds."""
    approvals.require_reason(reason, _("Give the reason."))
    held = holdings.remaining(portfolio)
    if (volume := volume or held) > held:
        text = _("The volume must be from 1 to %(left)s, which is what is left.")
        raise Invalid("invalid", text % {"left": f"{held:,}"}, field="volume")
    what = PART(volume=f"{volume:,}", portfolio=portfolio) if portfolio.volume else portfolio
    return approvals.propose(
        phrase(
            what=what,
            portfolio_id=portfolio.pk,
            holding=_holding(portfolio),
            volume=volume,
            **values,
        ),
        actor=actor,
        subject=portfolio.get_absolute_url(),
        case_id=portfolio.case_id,
        reason=reason,
    )


def dispose(
    portfolio: Portfolio, step: Sentence, *, kind: str, amount: Decimal, **terms: Any
) -> Disposal:
    closed = holdings.close_out(portfolio, kind=kind, amount=amount, volume=step["volume"])
    return Disposal.objects.create(close_out=closed, **terms)
