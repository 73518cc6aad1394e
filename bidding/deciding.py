"""The DMG advises; one staff member proposes to sell or fail a lot, and another approves."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.announcing import check_ahead, check_not_overtaken
from bidding.awarding import Allotment, allot, award_to
from bidding.holdings import restate
from bidding.locks import rounds_now
from bidding.models import Advice, Award, Lot, Phase, RankedBid, Round
from bidding.signals import about_to_award, awarded, decided, taking_part
from bidding.steps import admit_to_round, approved_round, require_phase, take_round
from bidding.telling import tell_of_decision
from cases.confidentiality import require_undertaking
from cases.selectors import members_in_default
from cases.services import record_figures
from groundwork import figures, live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import DMG, require_role
from members.models import User
from oversight import approvals, audit
from oversight.models import Proposal
from portfolios.models import Quote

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
GIVE_UP = Phrase(
    "decision.give_up", gettext_noop("accept no bid. The portfolio stays with the applicant.")
)
LAST_ROUND = Phrase(
    "decision.last_round", gettext_noop("accept no bid, and plan no further round.")
)
SOLD = Phrase("lot.sold", gettext_noop("Sold %(lot)s to %(member)s at %(price)s."))
FAILED = Phrase("lot.failed", gettext_noop("Failed %(lot)s."))
AWARD = Phrase(
    "decision.award",
    gettext_noop(
        "award %(volume)s (10,000s of face) to %(bids)s bids, as far as %(marginal)s, "
        "for %(amount)s in all. %(rest)s"
    ),
)
NOTHING_LEFT = Phrase("decision.nothing_left", gettext_noop("Nothing stays unsold."))
REST = Phrase(
    "decision.rest", gettext_noop("The other %(unsold)s are offered again at %(next_round_at)s.")
)
SOLD_IN_PARTS = Phrase(
    "lot.sold_in_parts",
    gettext_noop("Awarded %(volume)s (10,000s of face) of %(lot)s, for %(amount)s."),
)
REST_STAYS = Phrase(
    "decision.rest_stays", gettext_noop("The other %(unsold)s stay with the applicant.")
)
REST_UNPLANNED = Phrase(
    "decision.rest_unplanned", gettext_noop("No further round is planned for the other %(unsold)s.")
)
QUOTED: dict[str, Phrase] = {
    Quote.PER_HUNDRED: Phrase("price.per_hundred", gettext_noop("%(price)s per 100 of face")),
    Quote.RATE: Phrase("price.rate", gettext_noop("%(price)s per cent a year")),
}


def undecided(lot_id: int, round: Round) -> Lot:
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
def advise(
    *, actor: User, lot: Lot, recommendation: str, cutoff: Decimal | None = None, comment: str = ""
) -> Advice:
    """On a lot that sells in parts, `other` is to refuse the bids worse than `cutoff`."""
    require_role(actor, DMG)
    case_id = lot.round.case_id
    require_undertaking(actor, case_id)
    lock_case(case_id)
    if lot.round.case.recusals.filter(person=actor).exists():
        raise NotPermitted("recused", _("You are recused from this case."))
    lot = undecided(lot.pk, rounds_now().get(pk=lot.round_id))
    if recommendation != Advice.Recommendation.FAIL and not lot.ranking.exists():
        raise Invalid("no_bids", _("This lot has no bid to accept."), field="recommendation")
    if recommendation not in Advice.choices_for(lot):
        text = _("The price is fixed: advise to award the bids, or to fail the lot.")
        raise Invalid("invalid", text, field="recommendation")
    departs = recommendation == Advice.Recommendation.OTHER
    _check_advised_cutoff(lot, cutoff, wanted=departs and lot.takes_volume)
    if departs and not comment.strip():
        text = _("Give the reason.") if lot.takes_volume else _("Say which bid, and why.")
        raise Invalid("reason_required", text, field="comment")
    advice = lot.advice.create(
        author=actor, recommendation=recommendation, cutoff=cutoff, comment=comment
    )
    audit.record(ADVISED(lot=lot), actor=actor, case_id=case_id)
    live.tell(live.REVIEWERS, case_id=case_id)
    return advice


def _check_advised_cutoff(lot: Lot, cutoff: Decimal | None, *, wanted: bool) -> None:
    if not wanted:
        if cutoff is not None:
            text = _("This price belongs to other advice. Leave it empty.")
            raise Invalid("invalid", text, field="cutoff")
    elif cutoff is None:
        raise Invalid("invalid", _("Give a price."), field="cutoff")
    elif not allot(lot, cutoff=cutoff).awards:
        text = _("No bid would be awarded. Fail the lot instead.")
        raise Invalid("no_bids", text, field="cutoff")


@transaction.atomic
def propose_sale(*, actor: User, lot: Lot, pseudonym: str, reason: str = "") -> Proposal:
    lot = undecided(lot.pk, take_round(lot.round, actor))
    if lot.takes_volume:
        raise Invalid("sells_in_parts", _("This lot sells in parts: award its bids together."))
    if not (ranked := lot.ranking.filter(pseudonym=pseudonym).first()):
        raise Invalid("unknown_bid", _("No bid on this lot has that pseudonym."), field="pseudonym")
    _check_bidder_survives(ranked, lot.round)
    if ranked.rank != 1:
        approvals.require_reason(reason, _("This is not the best bid. Say why it should be taken."))
    decision = ACCEPT(
        pseudonym=pseudonym,
        price=_stored(ranked.price, lot),
        rank=ranked.rank,
        bids=lot.ranking.count(),
    )
    return _propose(lot, decision, actor, reason)


def _stored(price: Decimal, lot: Lot) -> Decimal | Sentence:
    quote = lot.portfolio.quote
    return price if quote == Quote.AMOUNT else QUOTED[quote](price=figures.price(price))


@transaction.atomic
def propose_awards(
    *,
    actor: User,
    lot: Lot,
    cutoff: Decimal | None = None,
    next_round_at: datetime | None = None,
    reason: str = "",
) -> Proposal:
    """Award a lot that sells in parts, by its method. A `cutoff` refuses the bids worse than it."""
    round = take_round(lot.round, actor)
    lot = undecided(lot.pk, round)
    if not lot.takes_volume:
        raise Invalid("sells_whole", _("This lot sells whole: accept one bid."))
    allotment = allot(lot, cutoff=cutoff)
    if allotment.marginal_price is None:
        raise Invalid(
            "no_bids", _("No bid would be awarded. Fail the lot instead."), field="cutoff"
        )
    if allotment.volume < allot(lot).volume:
        approvals.require_reason(reason, _("This leaves out valid bids. Say why."))
    rest = NOTHING_LEFT()
    if allotment.unsold:
        _check_next_round(round, next_round_at, reason)
        otherwise = REST_STAYS if round.case.is_assisted else REST_UNPLANNED
        phrase = REST if next_round_at else otherwise
        rest = phrase(unsold=f"{allotment.unsold:,}", next_round_at=next_round_at)
    decision = AWARD(
        volume=f"{allotment.volume:,}",
        bids=len(allotment.awards),
        marginal=_stored(allotment.marginal_price, lot),
        amount=abs(allotment.amount),
        rest=rest,
        cutoff=str(allotment.marginal_price),
        next_round_at=next_round_at if allotment.unsold else None,
        awards=allotment.outline,
    )
    return _propose(lot, decision, actor, reason)


def _check_next_round(round: Round, at: datetime | None, reason: str) -> None:
    """Whether there is another round for an applicant is that applicant's choice."""
    if at:
        check_ahead(at, round.now, field="next_round_at")
    elif not (round.case.is_assisted or reason.strip()):
        text = _("Say when what is unsold is offered again, or give the reason why it is not.")
        raise Invalid("next_round_required", text, field="next_round_at")


@transaction.atomic
def propose_failure(
    *, actor: User, lot: Lot, next_round_at: datetime | None = None, reason: str = ""
) -> Proposal:
    round = take_round(lot.round, actor)
    lot = undecided(lot.pk, round)
    _check_next_round(round, next_round_at, reason)
    if lot.ranking.exists():
        approvals.require_reason(reason, _("This lot has bids. Say why none should be taken."))
    otherwise = GIVE_UP if round.case.is_assisted else LAST_ROUND
    phrase = FAIL if next_round_at else otherwise
    return _propose(lot, phrase(next_round_at=next_round_at), actor, reason)


def _propose(lot: Lot, decision: Sentence, actor: User, reason: str) -> Proposal:
    taking_part.send(Round, round=lot.round, actor=actor)
    _awards(lot, decision)
    step = DECIDE(lot=lot, lot_id=lot.pk, round_id=lot.round_id, decision=decision)
    return approvals.propose(
        step, actor=actor, subject=lot.get_absolute_url(), case_id=lot.round.case_id, reason=reason
    )


@approvals.carries_out(DECIDE, admit=admit_to_round)
def _decide(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    round = approved_round(proposal)
    lot = undecided(step["lot_id"], round)
    decision = step["decision"]
    lot.next_round_at = None if decision.code == ACCEPT.code else decision["next_round_at"]
    check_not_overtaken(round.now, lot.next_round_at)
    conclude(lot, _awards(lot, decision), actor)


def conclude(lot: Lot, awards: list[Award], actor: User) -> None:
    """Carry out what two staff have decided. The caller holds the round's lock."""
    round = lot.round
    Award.objects.bulk_create(awards)
    if not awards:
        lot.outcome = Lot.Outcome.FAILED
    else:
        lot.outcome = Lot.Outcome.PARTLY_SOLD if Allotment(lot, awards).unsold else Lot.Outcome.SOLD
    lot.save(update_fields=["outcome", "next_round_at"])
    restate(lot.portfolio)
    if not round.lots.filter(outcome="").exists():
        round.state = Round.State.DECIDED
        round.save(update_fields=["state"])
    tell_of_decision(lot, awards)
    if awards:
        awarded.send(Lot, lot=lot, awards=awards)
    decided.send(Lot, lot=lot)
    approvals.lapse(subject=lot.get_absolute_url(), actor=actor)
    record_figures(round.case, _change(lot, awards), actor)


def _awards(lot: Lot, decision: Sentence) -> list[Award]:
    if decision.code in (FAIL.code, GIVE_UP.code, LAST_ROUND.code):
        return []
    awards = _accepted(lot, decision)
    about_to_award.send(Lot, lot=lot, awards=awards)
    return awards


def _accepted(lot: Lot, decision: Sentence) -> list[Award]:
    if decision.code == ACCEPT.code:
        ranked = lot.ranking.select_related("bid").get(pseudonym=decision["pseudonym"])
        _check_bidder_survives(ranked, lot.round)
        return [award_to(ranked, lot, ranked.price, 1)]
    allotment = allot(lot, cutoff=Decimal(decision["cutoff"]))
    if allotment.outline != decision["awards"]:
        text = _("A bidder has defaulted since this was proposed. Reject it and propose anew.")
        raise OutOfOrder("proposal_outdated", text)
    return allotment.awards


def _change(lot: Lot, awards: list[Award]) -> Sentence:
    if not awards:
        return FAILED(lot=lot)
    if not lot.takes_volume:
        return SOLD(lot=lot, member=awards[0].member, price=_stored(awards[0].price, lot))
    allotment = Allotment(lot, awards)
    return SOLD_IN_PARTS(lot=lot, volume=f"{allotment.volume:,}", amount=abs(allotment.amount))
