from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from cases.models import Case
from cases.slots import MILESTONES
from groundwork.roles import STAFF
from groundwork.slots import AGENDA, PANELS, Panel, Task
from members.models import User
from oversight.selectors import pending_for
from proceedings.determination import curing, letters, permanence, selectors, services

MILESTONES.update(
    (services.MISSED, services.MEASURE_TAKEN, services.PAID, letters.COMMITS, letters.GRACE),
    (curing.CURE, permanence.DETERMINE, permanence.DETERMINED),
)


@AGENDA.add
def decisions(user: User) -> Iterator[Task]:
    if user.role not in STAFF:
        return
    proposed = set(pending_for(user).values_list("subject", flat=True))
    for case in selectors.operational().prefetch_related("missed_payments__payments", "deadlines"):
        if selectors.page_of(case) in proposed:
            continue
        missed = case.missed_payments.all()
        if not any(each.outstanding for each in missed):
            text, url = _("Confirm that the default is cured"), reverse("cure", args=[case.pk])
        elif len(missed) > 1 or any(deadline.is_missed for deadline in case.deadlines.all()):
            text = _("Decide whether the default is permanent")
            url = reverse("case-permanent", args=[case.pk])
        else:
            text, url = _("Record measures, and payments as they arrive"), selectors.page_of(case)
        yield Task(text, url, case_id=case.pk)


@PANELS["case-start"].add
def determination_of_the_case(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and not case.is_assisted:
        yield Panel("determination/panel.html", {"arrears": selectors.Arrears(case)})


@PANELS["home"].add
def own_defaults(user: User, subject: None) -> Iterator[Panel]:
    if user.member_id and (cases := selectors.defaults_for(user).filter(closed_at=None)):
        yield Panel("determination/own.html", {"own_cases": cases})
