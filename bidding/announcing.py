"""Drafting a round, and announcing it once a second staff member approves (Art. 35, 36(iv))."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from django.db import connection, transaction
from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding.holdings import restate
from bidding.locks import lock_round
from bidding.models import Invitation, Lot, Round
from bidding.planning import is_under_floor, lot_of, terms_of
from bidding.signals import about_to_announce
from bidding.telling import tell_invited
from cases.models import Case
from cases.selectors import members_in_default
from cases.services import take_case
from groundwork import clock
from groundwork.calendar import business_days_after, is_business_day
from groundwork.figures import moment
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.slots import Slot
from members.models import Member, Product, User
from oversight import approvals
from oversight.models import Proposal
from portfolios.models import Portfolio

USUAL_ROUNDS = 3
FURTHEST_AHEAD = timedelta(days=60)
# When a case's next round should open and close, if its applicant has asked for a window.
APPLIED_WINDOW: Slot[[Case], tuple[datetime, datetime]] = Slot()

ANNOUNCE = Phrase(
    "round.announce",
    gettext_noop("Announce round %(round)s for %(portfolios)s, %(opening)s, %(closing)s."),
)
OPENS_AT = Phrase("window.opens_at", gettext_noop("to open at %(at)s"))
OPENS_AT_ONCE = Phrase("window.opens_at_once", gettext_noop("to open on approval"))
CLOSES_AT = Phrase("window.closes_at", gettext_noop("to close at %(at)s"))
CLOSES_AS_USUAL = Phrase("window.closes_as_usual", gettext_noop("to close one business day later"))
INVITED = Phrase(
    "notice.invited",
    gettext_noop(
        "%(defaulter)s has defaulted. You are invited and obliged to bid in round %(round)s, "
        "which is open from %(opens_at)s until %(closes_at)s."
    ),
)
INVITED_FREELY = Phrase(
    "notice.invited_freely",
    gettext_noop(
        "%(defaulter)s has defaulted. You are invited, but not obliged, to bid in round %(round)s, "
        "which is open from %(opens_at)s until %(closes_at)s."
    ),
)
INVITED_FOR_APPLICANT = Phrase(
    "notice.invited_for_applicant",
    gettext_noop(
        "%(defaulter)s has defaulted. You are invited, but not obliged, to bid in round %(round)s, "
        "which is open from %(opens_at)s until %(closes_at)s. The CCP holds it for another "
        "institution, and your default fund is not at stake."
    ),
)


def barred_from(case: Case) -> QuerySet[Member]:
    """An applicant is not in default, but it is shown the result of its own auction."""
    in_default = members_in_default(case.service)
    return Member.objects.filter(Q(pk__in=in_default) | Q(pk=case.defaulter_id))


def invitees(case: Case) -> QuerySet[Member]:
    members = case.service.contributions if case.is_assisted else case.survivors
    ids = members.values_list("member", flat=True)
    return Member.objects.filter(pk__in=ids).exclude(pk__in=barred_from(case))


def check_ahead(when: datetime, now: datetime, *, field: str) -> None:
    if when <= now:
        text = _("This time has passed: it is now %(now)s.") % {"now": moment(now)}
        raise Invalid("time_passed", text, field=field)
    if when > now + FURTHEST_AHEAD:
        text = _("This time is more than %(days)s days away. Check the date.")
        raise Invalid("too_far_ahead", text % {"days": FURTHEST_AHEAD.days}, field=field)


def check_not_overtaken(now: datetime, *proposed: datetime | None) -> None:
    if any(when and when <= now for when in proposed):
        raise OutOfOrder(
            "proposal_outdated",
            _("A time in this proposal has passed. Reject it and propose anew."),
        )


def whole_seconds(when: datetime) -> datetime:
    """So that the time that people read is the time that counts."""
    return when.replace(microsecond=0)


@transaction.atomic
def propose_round(
    *,
    actor: User,
    case: Case,
    portfolios: Sequence[int],
    opens_at: datetime | None = None,
    closes_at: datetime | None = None,
    invited: Sequence[int] = (),
    reason: str = "",
) -> tuple[Round, Proposal]:
    """`invited` are institutions that may bid without being obliged to (Art. 62)."""
    case = take_case(case, actor)
    offered = _offerable(case, portfolios)
    guests = _guests(case, invited)
    now = clock.now()
    if opens_at:
        opens_at = whole_seconds(opens_at)
        check_ahead(opens_at, now, field="opens_at")
    if closes_at:
        closes_at = whole_seconds(closes_at)
    opens, closes = _window(opens_at or now, closes_at)
    number = case.rounds.aggregate(last=Max("number", default=0))["last"] + 1
    round = Round.objects.create(case=case, number=number, opens_at=opens, closes_at=closes)
    lots = [_add_lot(round, portfolio) for portfolio in offered]
    bidders_of(round, invited)
    about_to_announce.send(Round, round=round, reason=reason)
    if any(is_under_floor(lot) for lot in lots):
        approvals.require_reason(
            reason,
            _("The reserve of this collateral is under the floor of Annex 4. Give a reason."),
        )
    if any(lot.attempt > USUAL_ROUNDS for lot in lots):
        approvals.require_reason(
            reason,
            _("A portfolio here has had three rounds. Give a reason to go on (Art. 36(iv))."),
        )
    step = ANNOUNCE(
        round=round,
        round_id=round.pk,
        portfolios=offered,
        guests=guests,
        guest_ids=[member.pk for member in guests],
        valuation_ids=[lot.valuation_id for lot in lots],
        opens_at=opens_at,
        closes_at=closes_at,
        opening=OPENS_AT(at=opens_at) if opens_at else OPENS_AT_ONCE(),
        closing=CLOSES_AT(at=closes_at) if closes_at else CLOSES_AS_USUAL(),
    )
    subject = round.get_absolute_url()
    return round, approvals.propose(
        step, actor=actor, subject=subject, case_id=case.pk, reason=reason
    )


def _drop_draft(proposal: Proposal, actor: User) -> None:
    round = lock_round(proposal.sentence["round_id"])
    portfolios = [lot.portfolio for lot in round.lots.select_related("portfolio")]
    round.lots.all().delete()
    # Django's cascade would send a DELETE to append-only tables, though a draft has no row there.
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {Round._meta.db_table} WHERE id = %s", [round.pk])
    for portfolio in portfolios:
        restate(portfolio)


@approvals.carries_out(ANNOUNCE, abandon=_drop_draft)
def _announce(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    round = lock_round(step["round_id"])
    case = round.case
    if [lot.valuation_id for lot in round.lots.all()] != step["valuation_ids"]:
        raise OutOfOrder(
            "proposal_outdated",
            _("A portfolio has been revalued since this was proposed. Reject it and propose anew."),
        )
    check_not_overtaken(round.now, step["opens_at"], step["closes_at"])
    bidders = bidders_of(round, step["guest_ids"])
    round.opens_at, round.closes_at = _window(step["opens_at"] or round.now, step["closes_at"])
    round.state = Round.State.ANNOUNCED
    round.save()
    Case.objects.filter(pk=case.pk, first_announced_at=None).update(first_announced_at=round.now)
    Invitation.objects.bulk_create(
        Invitation(round=round, member_id=member_id, obliged=obliged)
        for member_id, obliged in bidders.items()
    )
    failed = case.party or case.defaulter
    words = {"defaulter": failed, "opens_at": round.opens_at, "closes_at": round.closes_at}
    freely = INVITED_FOR_APPLICANT if case.is_assisted else INVITED_FREELY
    for phrase, obliged in ((INVITED, True), (freely, False)):
        others = [member_id for member_id, duty in bidders.items() if duty != obliged]
        tell_invited(round, phrase(round=round, **words), but=others)


def one_business_day_from(opens_at: datetime) -> datetime:
    """Days off do not count: a window that opens on one runs to the end of the next business day.

    Otherwise one that opened at 01:00 on a Sunday would close before anybody came to work.
    """
    local = timezone.localtime(opens_at, timezone.get_default_timezone())
    if is_business_day(local.date()):
        return business_days_after(local, 1)
    midnight = local.replace(hour=0, minute=0, second=0, microsecond=0)
    return business_days_after(midnight, 1) + timedelta(days=1)


def _window(opens_at: datetime, closes_at: datetime | None) -> tuple[datetime, datetime]:
    opens_at = whole_seconds(opens_at)
    latest = one_business_day_from(opens_at)
    if closes_at is None:
        return opens_at, latest
    if closes_at <= opens_at:
        raise Invalid("empty_window", _("The window must close after it opens."), field="closes_at")
    if closes_at > latest:
        text = _("A window is at most one business day, here until %(latest)s (Art. 36(iv)).")
        raise Invalid("long_window", text % {"latest": moment(latest)}, field="closes_at")
    return opens_at, closes_at


def _offerable(case: Case, ids: Sequence[int]) -> list[Portfolio]:
    found = list(case.portfolios.filter(pk__in=ids))
    if not found or len(found) < len(set(ids)):
        raise Invalid(
            "unknown_portfolio",
            _("Choose one or more portfolios of this case."),
            field="portfolios",
        )
    for portfolio in found:
        if not portfolio.can_be_offered:
            text = _("%(portfolio)s is sold, or is in another round.") % {"portfolio": portfolio}
            raise OutOfOrder("portfolio_unavailable", text, field="portfolios")
    return found


def _guests(case: Case, ids: Sequence[int]) -> list[Member]:
    guests = list(Member.objects.filter(pk__in=ids).exclude(pk__in=barred_from(case)))
    if len(guests) < len(set(ids)):
        text = _("Invite only members that are not in default.")
        if case.is_assisted and case.defaulter_id in ids:
            text = _("The applicant cannot bid in the auction that is held for it.")
        raise Invalid("unknown_member", text, field="invited")
    return guests


def bidders_of(round: Round, guest_ids: Sequence[int]) -> dict[int, bool]:
    """Who is invited, and whether it is obliged.

    Nobody is obliged to buy collateral, and the CCP may choose whom to ask (Annex 4, I(iii)1).
    Nor is anybody obliged in an auction that is held for an applicant (Art. 41, 45).
    """
    positions = round.lots.exclude(portfolio__product=Product.COLLATERAL).exists()
    obliged = positions and not round.case.is_assisted
    survivors: Iterable[int] = (
        invitees(round.case).values_list("pk", flat=True) if positions or not guest_ids else []
    )
    if not (bidders := dict.fromkeys(guest_ids, False) | dict.fromkeys(survivors, obliged)):
        raise OutOfOrder("no_bidders", _("This case has no surviving member to invite."))
    return bidders


def _add_lot(round: Round, portfolio: Portfolio) -> Lot:
    attempt = portfolio.lots.exclude(outcome="").count() + 1
    lot = lot_of(portfolio, terms_of(portfolio), round=round, attempt=attempt)
    lot.save()
    restate(portfolio)
    return lot
