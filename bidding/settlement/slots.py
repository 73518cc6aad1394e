from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.models import Lot
from bidding.settlement import collateral, selectors, terminating
from bidding.settlement.models import AwardNotice, Step
from cases.models import Case
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, FOOTER, PANELS, Link, Panel, Task
from members.models import User
from oversight.selectors import pending_for
from portfolios.models import Portfolio

CLOSE_OUT_STEPS = (
    terminating.GIVE_NOTICE.code,
    terminating.TERMINATE.code,
    collateral.SELL.code,
    collateral.RETURN.code,
)


@FOOTER.add
def links(user: User) -> Iterator[Link]:
    if user.oversees or user.member_id:
        yield Link("award-notices", _("Award notices"))
    yield Link("publications", _("Announcements to the market"))
    yield Link("calendar", _("Business calendar"))


@PANELS["sign-in"].add
def open_to_the_market(user: object, subject: None) -> Iterator[Panel]:
    yield Panel("settlement/public_link.html")


@AGENDA.add
def awards_to_honour(user: User) -> Iterator[Task]:
    if not user.member_id:
        return
    for notice in selectors.notices_for(user).filter(selectors.AWAITS_WINNER):
        if notice.next_step == Step.PAYMENT:
            text = _("Pay for your award of %(lot)s")
        elif notice.winner_delivers:
            text = _("Deliver the bonds of %(lot)s")
        else:
            text = _("Take over the positions of %(lot)s")
        yield Task(text % {"lot": notice.lot}, notice.get_absolute_url(), notice.deadline)


@AGENDA.add
def awards_to_record(user: User) -> Iterator[Task]:
    if user.role not in STAFF:
        return
    for notice in selectors.notices().filter(selectors.UNSETTLED).order_by("deadline", "id"):
        if notice.state == AwardNotice.State.OVERDUE:
            text = _("Overdue: %(member)s has not settled its award of %(lot)s")
        elif notice.next_step == Step.TRANSFER:
            text = _("Record the transfer for %(lot)s, awarded to %(member)s")
        else:
            text = _("Record the payment for %(lot)s, awarded to %(member)s")
        words = text % {"member": notice.member, "lot": notice.lot}
        yield Task(words, notice.get_absolute_url(), notice.deadline, notice.lot.round.case_id)
    for notice in selectors.awaiting_a_case():
        text = _("Open a case against %(member)s, which did not settle its award of %(lot)s")
        words = text % {"member": notice.member, "lot": notice.lot}
        yield Task(words, reverse("case-open"), case_id=notice.lot.round.case_id)


def _awards(notices: QuerySet[AwardNotice], case_id: int) -> Iterator[Panel]:
    if notices:
        yield Panel("settlement/awards.html", {"award_notices": notices, "case_id": case_id})


@PANELS["case"].add
def awards_of_the_case(user: User, case: Case) -> Iterator[Panel]:
    return _awards(selectors.notices_for(user).filter(lot__round__case=case), case.pk)


@PANELS["lot"].add
def awards_of_the_lot(user: User, lot: Lot) -> Iterator[Panel]:
    if lot.outcome:
        yield from _awards(selectors.notices_for(user).filter(lot=lot), lot.round.case_id)
    elif user.member_id and lot.round.state != lot.round.State.CANCELLED:
        yield Panel("settlement/usual_deadline.html")


@PANELS["portfolio"].add
def awards_of_the_portfolio(user: User, portfolio: Portfolio) -> Iterator[Panel]:
    return _awards(selectors.notices_for(user).filter(lot__portfolio=portfolio), portfolio.case_id)


@PANELS["case"].add
def close_outs_of_the_case(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and (done := selectors.disposals().filter(close_out__portfolio__case=case)):
        yield Panel("settlement/close_outs.html", {"disposals": done})


@PANELS["portfolio"].add
def ways_to_close_out(user: User, portfolio: Portfolio) -> Iterator[Panel]:
    if done := selectors.disposals().filter(close_out__portfolio=portfolio):
        yield Panel("settlement/close_outs.html", {"disposals": done})
    if user.role not in STAFF:
        return
    subject = portfolio.get_absolute_url()
    if pending := pending_for(user).filter(subject=subject, code__in=CLOSE_OUT_STEPS):
        yield Panel("oversight/pending.html", {"pending": pending})
    if not portfolio.can_be_offered or portfolio.case.kind == Case.Kind.CLIENT:
        return
    if portfolio.is_collateral:
        obstacle = collateral.obstacle_to_return(portfolio)
        yield Panel("settlement/collateral.html", {"obstacle": obstacle})
    elif terminating.failed_lot(portfolio):
        yield Panel("settlement/terminate.html", {"method": terminating.method_for(portfolio)})
