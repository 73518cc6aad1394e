"""The DMG advises; one staff member proposes to sell or fail a lot, and another approves."""

from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.announcing import check_ahead, check_not_overtaken
from bidding.locks import rounds_now
from bidding.models import Advice, Award, Lot, Phase, RankedBid, Round
from bidding.signals import taking_part
from bidding.steps import approved_round, require_phase, take_round
from bidding.telling import tell_invited
from cases.confidentiality import require_undertaking
from cases.selectors import members_in_default
from cases.services import record_figures
from groundwork import live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import DMG, require_role
from members.models import User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from portfolios.models import Portfolio

ADVISED = Phrase("lot.advised", gettext_noop("Recorded advice on %(lot)s."))
# One code for both decisions, so that only one of them can be waiting for approval.
DECIDE = Phrase("lot.decide", gettext_noop("Decide %(lot)s: %(decision)s"))
ACCEPT = Phrase(
    "decision.accept",
    gettext_noop("accept the bid of %(pseudonym)s at %(price)s, ranked %(rank)s of %(bids)s."),
)
FAIL = Phrase(
    "decision.fail", gettext_noop("accept no bid, and offer it again at %(next_round_at)s.")
)
SOLD = Phrase("lot.sold", gettext_noop("Sold %(lot)s to %(member)s at %(price)s."))
FAILED = Phrase("lot.failed", gettext_noop("Failed %(lot)s."))
WON_AND_PAYS = Phrase(
    "notice.won_and_pays",
    gettext_noop("Your bid on %(lot)s is accepted. You pay the CCP %(amount)s for the portfolio."),
)
WON_AND_IS_PAID = Phrase(
    "notice.won_and_is_paid",
    gettext_noop(
        "Your bid on %(lot)s is accepted. The CCP pays you %(amount)s to take the portfolio."
    ),
)
SOLD_TO_ANOTHER = Phrase("notice.sold", gettext_noop("%(lot)s is sold, to another member."))
NOT_SOLD = Phrase(
    "notice.failed",
    gettext_noop("%(lot)s did not sell. Its next round is planned for %(next_round_at)s."),
)


def _undecided(lot_id: int, round: Round) -> Lot:
    lot = round.lots.select_related("portfolio").get(pk=lot_id)
    if lot.outcome:
        raise OutOfOrder("lot_decided", _("This lot has been decided."))
    require_phase(round, Phase.UNSEALED, rule=_("The bids have to be unsealed first."))
    return lot


def _check_bidder_survives(ranked: RankedBid, round: Round) -> None:
    if members_in_default(round.case.service).filter(pk=ranked.bid.member_id).exists():
        raise OutOfOrder(
            "bidder_in_default",
            _("This bidder has since defaulted. Accept another bid, or fail the lot."),
        )


@transaction.atomic
def advise(*, actor: User, lot: Lot, recommendation: str, comment: str = "") -> Advice:
    require_role(actor, DMG)
    case_id = lot.round.case_id
    require_undertaking(actor, case_id)
    lock_case(case_id)
    if lot.round.case.recusals.filter(person=actor).exists():
        raise NotPermitted("recused", _("You are recused from this case."))
    lot = _undecided(lot.pk, rounds_now().get(pk=lot.round_id))
    if recommendation != Advice.Recommendation.FAIL and not lot.ranking.exists():
        raise Invalid("no_bids", _("This lot has no bid to accept."), field="recommendation")
    if recommendation == Advice.Recommendation.OTHER and not comment.strip():
        raise Invalid("reason_required", _("Say which bid, and why."), field="comment")
    advice = lot.advice.create(author=actor, recommendation=recommendation, comment=comment)
    audit.record(ADVISED(lot=lot), actor=actor, case_id=case_id)
    live.tell(live.REVIEWERS, case_id=case_id)
    return advice


@transaction.atomic
def propose_sale(*, actor: User, lot: Lot, pseudonym: str, reason: str = "") -> Proposal:
    lot = _undecided(lot.pk, take_round(lot.round, actor))
    if not (ranked := lot.ranking.filter(pseudonym=pseudonym).first()):
        raise Invalid("unknown_bid", _("No bid on this lot has that pseudonym."), field="pseudonym")
    _check_bidder_survives(ranked, lot.round)
    if ranked.rank != 1:
        approvals.require_reason(reason, _("This is not the best bid. Say why it should be taken."))
    decision = ACCEPT(
        pseudonym=pseudonym, price=ranked.price, rank=ranked.rank, bids=lot.ranking.count()
    )
    return _propose(lot, decision, actor, reason)


@transaction.atomic
def propose_failure(
    *, actor: User, lot: Lot, next_round_at: datetime, reason: str = ""
) -> Proposal:
    round = take_round(lot.round, actor)
    lot = _undecided(lot.pk, round)
    check_ahead(next_round_at, round.now, field="next_round_at")
    if lot.ranking.exists():
        approvals.require_reason(reason, _("This lot has bids. Say why none should be taken."))
    return _propose(lot, FAIL(next_round_at=next_round_at), actor, reason)


def _propose(lot: Lot, decision: Sentence, actor: User, reason: str) -> Proposal:
    taking_part.send(Round, round=lot.round, actor=actor)
    step = DECIDE(lot=lot, lot_id=lot.pk, round_id=lot.round_id, decision=decision)
    return approvals.propose(
        step, actor=actor, subject=lot.get_absolute_url(), case_id=lot.round.case_id, reason=reason
    )


@approvals.carries_out(DECIDE)
def _decide(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    round = approved_round(proposal, actor)
    lot = _undecided(step["lot_id"], round)
    decision = step["decision"]
    if decision.code == ACCEPT.code:
        change = _sell(lot, decision["pseudonym"])
    else:
        check_not_overtaken(round.now, decision["next_round_at"])
        change = _fail(lot, decision["next_round_at"])
    lot.save(update_fields=["outcome", "next_round_at"])
    lot.portfolio.save(update_fields=["status"])
    if not round.lots.filter(outcome="").exists():
        round.state = Round.State.DECIDED
        round.save(update_fields=["state"])
    record_figures(round.case, change, actor)


def _sell(lot: Lot, pseudonym: str) -> Sentence:
    ranked = lot.ranking.select_related("bid__member").get(pseudonym=pseudonym)
    _check_bidder_survives(ranked, lot.round)
    winner, price = ranked.bid.member, ranked.price
    Award.objects.create(lot=lot, ranked=ranked, member=winner, price=price)
    lot.outcome, lot.portfolio.status = Lot.Outcome.SOLD, Portfolio.Status.SOLD
    won = WON_AND_IS_PAID if price < 0 else WON_AND_PAYS
    notify([winner.pk], won(lot=lot, amount=abs(price)), link=lot.get_absolute_url())
    tell_invited(lot.round, SOLD_TO_ANOTHER(lot=lot), but=[winner.pk])
    return SOLD(lot=lot, member=winner, price=price)


def _fail(lot: Lot, next_round_at: datetime) -> Sentence:
    lot.outcome, lot.portfolio.status = Lot.Outcome.FAILED, Portfolio.Status.UNSOLD
    lot.next_round_at = next_round_at
    tell_invited(lot.round, NOT_SOLD(lot=lot, next_round_at=next_round_at))
    return FAILED(lot=lot)
