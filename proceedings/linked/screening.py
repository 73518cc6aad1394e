"""Each bidder's resources are checked before the unsealing (Art. 45(iv)1).

If a named member's bid left the ranking afterwards, staff would learn its pseudonym and price.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.models import Phase, Round
from bidding.progress import progress_of
from bidding.signals import about_to_unseal
from bidding.steps import admit_to_round, approved_round, propose_step, require_phase, take_round
from bidding.unsealing import DISQUALIFIED
from cases.models import Case
from groundwork.figures import listing
from groundwork.phrases import Phrase
from groundwork.refusals import OutOfOrder
from members.models import Member, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.linked.bidders import Row, match
from proceedings.linked.models import Screening

SCREEN = Phrase(
    "link.screen", gettext_noop("Record the check on the bidders in %(round)s: %(bidders)s.")
)
FINDING = Phrase(
    "link.screened_bidder",
    gettext_noop(
        "%(member)s needs %(requirement)s, has a tolerance of %(tolerance)s and has paid %(paid)s "
        "(short by %(owed)s)"
    ),
)
SHORT = Phrase(
    "link.special_margin_owed",
    gettext_noop(
        "Your bids in round %(round)s are invalid unless you pay %(owed)s of special margin "
        "before the CCP unseals it (Art. 45)."
    ),
)


def bidders_in(round: Round) -> list[Member]:
    bidders = [each.member for each in progress_of(round).bidders if any(each.has_bid.values())]
    return sorted(bidders, key=lambda member: member.code)


def screenings_of(round: Round) -> dict[int, Screening]:
    return {each.member_id: each for each in round.screenings.select_related("member")}


def unscreened(round: Round) -> list[Member]:
    screened = screenings_of(round)
    return [member for member in bidders_in(round) if member.pk not in screened]


def _require_closed(round: Round) -> None:
    rule = _("Bidders are checked between the close and the unsealing (Art. 45).")
    require_phase(round, Phase.CLOSED, rule=rule)


@transaction.atomic
def propose_screening(*, actor: User, round: Round, bidders: Sequence[Row]) -> Proposal:
    """It can be done again, as when a special margin arrives."""
    round = take_round(round, actor)
    _require_closed(round)
    findings = [
        FINDING(member=member, member_id=member.pk, owed=Screening(**amounts).owed, **amounts)
        for member, amounts in match(bidders_in(round), bidders)
    ]
    return propose_step(SCREEN, round, actor, bidders=findings)


@approvals.carries_out(SCREEN, admit=admit_to_round)
def _screen(proposal: Proposal, actor: User) -> None:
    round = approved_round(proposal)
    _require_closed(round)
    for finding in proposal.sentence["bidders"]:
        made = round.screenings.create(
            **{name: finding[name] for name in ("member_id", *Screening.AMOUNTS)}
        )
        if made.owed:
            news = SHORT(round=round, owed=made.owed)
            notify([made.member_id], news, link=round.get_absolute_url())


@receiver(about_to_unseal)
def _require_screening(round: Round, **_kwargs: Any) -> None:
    if round.case.kind == Case.Kind.LINKED and (missing := unscreened(round)):
        text = _("Check the risk resources of these bidders first: %(members)s (Art. 45).")
        raise OutOfOrder("not_screened", text % {"members": listing(missing)})


@DISQUALIFIED.add
def short_of_resources(round: Round) -> Iterator[int]:
    return (member_id for member_id, each in screenings_of(round).items() if each.owed)
