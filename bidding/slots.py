from collections.abc import Iterator

from django.utils.translation import gettext as _

from bidding.announcing import ANNOUNCE, bidders_of
from bidding.holdings import remaining
from bidding.models import Draft, Lot, Phase, Round
from bidding.planning import terms_of
from bidding.results import result_of
from bidding.selectors import drafts_of, hindrances
from cases.models import Case
from groundwork.clock import ClockTimestamp
from groundwork.refusals import Refusal
from groundwork.slots import AGENDA, PANELS, Panel, Task
from members.models import User
from oversight.selectors import pending_for
from portfolios.models import Portfolio


@AGENDA.add
def drafts_to_confirm(user: User) -> Iterator[Task]:
    if user.may_bid:
        waiting = drafts_of(user).filter(
            state=Draft.State.WAITING,
            round__state=Round.State.ANNOUNCED,
            round__closes_at__gt=ClockTimestamp(),
        )
        for draft in waiting:
            text = _(
                "Not a bid yet: a draft by %(sender)s in round %(round)s needs a second person"
            )
            words = {"sender": draft.sender, "round": draft.round}
            yield Task(text % words, draft.get_absolute_url(), draft.round.closes_at)


def _drafts(user: User, round: Round) -> Iterator[Panel]:
    if user.member_id and (
        waiting := drafts_of(user).filter(round=round, state=Draft.State.WAITING)
    ):
        yield Panel("bidding/waiting_drafts.html", {"drafts": waiting})


PANELS["round"].add(_drafts)


@PANELS["own-bid"].add
def drafts_in_the_round(user: User, lot: Lot) -> Iterator[Panel]:
    return _drafts(user, lot.round)


@PANELS["round"].add
def who_cannot_bid(user: User, round: Round) -> Iterator[Panel]:
    if not user.oversees or round.phase not in (Phase.DRAFT, Phase.ANNOUNCED, Phase.OPEN):
        return
    invited, guests = list(round.invitations.values_list("member", flat=True)), []
    if (
        proposal := pending_for(user)
        .filter(subject=round.get_absolute_url(), code=ANNOUNCE.code)
        .first()
    ):
        guests = proposal.sentence["guests"]
        try:
            invited = list(bidders_of(round, proposal.sentence["guest_ids"]))
        except Refusal:
            return
    yield Panel("bidding/invitees.html", {"hindered": hindrances(round, invited), "guests": guests})


@PANELS["portfolio"].add
def auction_terms(user: User, portfolio: Portfolio) -> Iterator[Panel]:
    if portfolio.can_be_offered:
        context = {
            "terms": terms_of(portfolio),
            "left": remaining(portfolio),
            "planned_for": portfolio,
        }
        yield Panel("bidding/planned_terms.html", context)


@PANELS["case"].add
def how_the_losses_arise(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and not case.is_assisted and (parts := result_of(case).parts):
        yield Panel("bidding/results.html", {"parts": parts})
