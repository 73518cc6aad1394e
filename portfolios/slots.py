from collections.abc import Iterator

from django.utils.translation import gettext as _

from cases.models import Case
from groundwork.roles import Role
from groundwork.slots import AGENDA, PANELS, Panel, Task
from members.models import Product, User
from portfolios.models import Plan
from portfolios.plans.services import in_words
from portfolios.selectors import collateral_of, plans_for, uploads_for


@AGENDA.add
def waiting(user: User) -> Iterator[Task]:
    if user.role != Role.STAFF:
        return
    for upload in uploads_for(user):
        words = {"upload": upload, "state": upload.get_state_display()}
        text = _("Portfolio file %(upload)s: %(state)s") % words
        yield Task(text, upload.get_absolute_url(), case_id=upload.case_id)
    for plan in plans_for(user).filter(state=Plan.State.PENDING).exclude(proposer=user):
        text = _("Approve or reject: %(step)s") % {"step": in_words(plan)}
        yield Task(text, plan.get_absolute_url(), case_id=plan.portfolio.case_id)


@PANELS["case"].add
def collateral(user: User, case: Case) -> Iterator[Panel]:
    if bonds := collateral_of(case):
        yield Panel("portfolios/collateral.html", {"bonds": bonds})


@PANELS["case"].add
def plans(user: User, case: Case) -> Iterator[Panel]:
    if found := plans_for(user).filter(portfolio__case=case).select_related("proposer"):
        yield Panel("portfolios/plans.html", {"plans": found})


@PANELS["case"].add
def trading_centre(user: User, case: Case) -> Iterator[Panel]:
    if user.oversees and case.service.product == Product.FX:
        yield Panel("portfolios/trading_centre_link.html")
