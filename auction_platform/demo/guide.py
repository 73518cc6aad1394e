"""The demo's bar: the role switch, and the next step from a bid to a loss statement."""

from dataclasses import dataclass
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from auction_platform.demo import cast
from bidding.locks import rounds_now
from bidding.models import Bid, Phase, Round
from cases.confidentiality import has_undertaken
from losses.models import Statement
from members.models import User
from oversight.models import Proposal


@dataclass(frozen=True)
class Hint:
    """`url` is opened as `username`; with no username, it is a shortcut to post to."""

    text: str
    button: str
    url: str
    username: str = ""


def demo_bar() -> dict[str, Any] | None:
    order = [account[0] for account in cast.playable()]
    people = User.objects.filter(is_demo=True, username__in=order)
    if not people:
        return None
    round = rounds_now().first()
    return {
        "people": sorted(people, key=lambda user: order.index(user.username)),
        "password": cast.PASSWORD,
        "hint": _hint(round) if round else None,
        "finished": round is None or round.phase in (Phase.DECIDED, Phase.CANCELLED),
    }


def _hint(round: Round) -> Hint | None:
    if proposal := Proposal.objects.filter(case_id=round.case_id, state="pending").last():
        other = "staff1" if proposal.proposer.username == "staff2" else "staff2"
        text = _("Nobody acts alone: a second officer has to approve.")
        return Hint(text, _("Go as the other officer"), proposal.subject, other)
    url = round.get_absolute_url()
    if round.phase == Phase.OPEN:
        if Bid.objects.filter(lot__round=round, member__code=cast.PLAYER.code).exists():
            text = _("You have bid. There is no need to wait for the deadline.")
            return Hint(text, _("Close the window now"), reverse("demo-close", args=[round.pk]))
        text = _("A round is open. Bid for Teapot Bank.")
        return Hint(text, _("Go as the trader"), url, "trader1")
    if round.phase == Phase.CLOSED:
        return Hint(
            _("The window has closed. Unseal the bids."), _("Go as an officer"), url, "staff1"
        )
    if round.phase == Phase.UNSEALED and (lot := round.lots.filter(outcome="").first()):
        if lot.advice.exists():
            text = _("The DMG has advised. Accept a bid.")
            return Hint(text, _("Go as an officer"), lot.get_absolute_url(), "staff1")
        text = _("The DMG reviews the bids under pseudonyms.")
        if not has_undertaken(cast.person("dmg1"), round.case_id):
            terms = reverse("case-undertaking", args=[round.case_id])
            return Hint(text, _("Go as the DMG"), terms, "dmg1")
        return Hint(text, _("Go as the DMG"), lot.get_absolute_url(), "dmg1")
    if round.phase == Phase.DECIDED:
        own = Statement.objects.filter(
            allocation__case=round.case_id, member__code=cast.PLAYER.code
        )
        url = statement.get_absolute_url() if (statement := own.first()) else reverse("statements")
        text = _("The round is decided. See what Teapot Bank is charged, and why.")
        return Hint(text, _("Go as the trader"), url, "trader1")
    return None
