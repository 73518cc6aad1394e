from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.models import Lot, Round
from cases.models import Case
from cases.slots import MILESTONES, UNFINISHED
from groundwork.figures import listing
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, FOOTER, PANELS, Link, Panel, Task
from members.models import User
from proceedings.clients import applying, confirming, results, timing
from proceedings.clients.models import AUCTIONS, Application, Measure
from proceedings.clients.selectors import assisted_cases, forced_measures, unsealed_lots
from proceedings.forced.slots import OBSTACLES

MILESTONES.update({applying.OPENED, applying.ACCEPTED, applying.ENDED})
MILESTONES.update({confirming.AGREED, confirming.DISAGREED})


def _outstanding() -> QuerySet[Application]:
    """An auction is followed in its rounds."""
    waiting = Application.objects.filter(outcome="", case__discarded_at=None)
    return waiting.exclude(measure__in=AUCTIONS).select_related("paper", "case")


@FOOTER.add
def link(user: User) -> Iterator[Link]:
    if user.oversees or user.member_id:
        yield Link("assisted-cases", _("Assisted defaults"))


@AGENDA.add
def measures_to_take(user: User) -> Iterator[Task]:
    # The timed ones are there as deadlines.
    for each in _outstanding().exclude(measure__in=applying.TIMED) if user.role in STAFF else ():
        text = _("Carry out: %(application)s") % {"application": each}
        yield Task(text, applying.page_of(each.case), case_id=each.case_id)


@AGENDA.add
def auctions_to_hold(user: User) -> Iterator[Task]:
    if user.role not in STAFF:
        return
    cases = assisted_cases(user).filter(closed_at=None)
    for case in cases.prefetch_related("applications", "portfolios__lots__round"):
        if not case.applications.all():
            text = _("Wait for %(applicant)s to apply for a measure")
            words = {"applicant": case.defaulter}
            yield Task(text % words, applying.page_of(case), case_id=case.pk)
        for measure in AUCTIONS:
            yield from _to_offer(case, measure)


def _to_offer(case: Case, measure: Measure) -> Iterator[Task]:
    """What did not sell stays the applicant's, until it applies again."""
    if not (applied := [each for each in case.applications.all() if each.measure == measure]):
        return
    latest, collateral = applied[-1], measure == Measure.COLLATERAL_AUCTION
    own = [each for each in case.portfolios.all() if each.is_collateral == collateral]
    rounds = [lot.round for each in own for lot in each.lots.all()]
    # A round opens on a whole second.
    since = latest.received_at.replace(microsecond=0)
    held = any(
        round.opens_at >= since and round.closes_at > latest.received_at
        for round in rounds
        if round.state != Round.State.CANCELLED
    )
    offerable = (each for each in own if each.can_be_offered)
    if waiting := [each for each in offerable if not held or each.status == each.Status.NEW]:
        text = _("Announce a round for %(portfolios)s") % {"portfolios": listing(waiting)}
        yield Task(text, reverse("round-announce", args=[case.pk]), latest.opens_at, case.pk)
    elif not held:
        text = _("Load the portfolio for %(application)s") % {"application": latest}
        yield Task(text, reverse("portfolio-load", args=[case.pk]), latest.opens_at, case.pk)


@AGENDA.add
def answers(user: User) -> Iterator[Task]:
    for lot in unsealed_lots(user) if user.role in STAFF else ():
        answer = confirming.answer_on(lot)
        if answer == confirming.Answer.AWAITED:
            text = _("Wait for the applicant's answer on %(lot)s")
        elif answer in (confirming.Answer.DISAGREED, confirming.Answer.SILENT):
            text = _("Fail %(lot)s, since the applicant has not agreed")
        else:
            continue
        yield Task(text % {"lot": lot}, lot.get_absolute_url(), case_id=lot.round.case_id)


@UNFINISHED.add
def measures_not_taken(case: Case) -> Iterator[str]:
    for each in _outstanding().filter(case=case):
        yield _("Record how this ended: %(application)s.") % {"application": each}


@OBSTACLES.add
def not_applied_for(case: Case) -> Iterator[str]:
    if case.is_assisted and not forced_measures(case).exists():
        text = _(
            "No approved application asks for a forced liquidation, settlement or delivery "
            "(%(article)s)."
        )
        yield text % {"article": _(timing.article_of(case))}


@PANELS["case-start"].add
def applications(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and case.is_assisted:
        rows = case.applications.select_related("paper")
        yield Panel("clients/applications.html", {"applications": rows, "linked": True})


@PANELS["decision"].add
def answer(user: User, lot: Lot) -> Iterator[Panel]:
    if lot.round.case.is_assisted and (followed := results.follow(user, lot)).answer:
        yield Panel("clients/answer.html", {"followed": followed})
