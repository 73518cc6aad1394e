from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bidding.models import Lot
from cases.models import Case
from cases.slots import MILESTONES, UNFINISHED
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, FOOTER, PANELS, Link, Panel, Task
from members.models import User
from proceedings.clients import applying, confirming, results, timing
from proceedings.clients.models import AUCTIONS, FORCED, Application, Measure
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


@UNFINISHED.add
def measures_not_taken(case: Case) -> Iterator[str]:
    for each in _outstanding().filter(case=case):
        yield _("Record how this ended: %(application)s.") % {"application": each}


@OBSTACLES.add
def not_applied_for(case: Case) -> Iterator[str]:
    asked = case.applications.filter(measure__in=(*FORCED, Measure.DELIVERY), outcome="")
    if case.is_assisted and not asked.exists():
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
