"""Two staff record a link with another CCP, and that CCP's permanent default (Art. 42-44)."""

from datetime import datetime

from django.db import transaction
from django.db.models import TextChoices
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cases.models import Case
from cases.services import OPENED, announce, make_permanent
from groundwork import clock
from groundwork.calendar import business_days_after
from groundwork.figures import moment
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from groundwork.roles import STAFF, require_role
from losses.models import CaseRules
from members.models import ClearingService, Member, Product, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.clients.timing import local
from proceedings.linked.models import Link
from proceedings.linked.selectors import default_of
from rulebooks.losses import shch_swap_connect

LINK = Phrase("link.record", gettext_noop("Record %(ccp)s as a CCP that is linked to %(service)s."))
DECLARE = Phrase(
    "link.declare_default",
    gettext_noop(
        "Determine that %(ccp)s is in permanent default in %(service)s, and announce it. "
        "Ground: %(ground)s, since %(since)s."
    ),
)
DECLARED = Phrase(
    "link.default_declared",
    gettext_noop("%(ccp)s, a linked CCP, is in permanent default in %(service)s (Art. 42)."),
)


class Ground(TextChoices):
    NON_PAYMENT = "non-payment", gettext_lazy("A missed payment that was not made good")
    INSOLVENCY = "insolvency", gettext_lazy("Insolvency proceedings")


def _check_link(ccp: Member, service: ClearingService) -> None:
    if service.product != Product.IRS:
        raise Invalid("not_swaps", _("Only a swap service has links (Art. 42)."), field="service")
    if service.contributions.filter(member=ccp).exists():
        text = _("This institution contributes to the service's fund, so it is a clearing member.")
        raise Invalid("is_a_member", text, field="ccp")
    if ccp.links.filter(service=service).exists():
        raise OutOfOrder("already_recorded", _("This has already been recorded."))


@transaction.atomic
def propose_link(*, actor: User, ccp: Member, service: ClearingService) -> Proposal:
    _check_link(ccp, service)
    step = LINK(ccp=ccp, service=service, ccp_id=ccp.pk, service_id=service.pk)
    return approvals.propose(step, actor=actor, subject=reverse("links"))


@approvals.carries_out(LINK)
def _link(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    link = Link(ccp_id=step["ccp_id"], service_id=step["service_id"])
    _check_link(link.ccp, link.service)
    link.save()


def require_standing(link: Link) -> None:
    if link.certificates.exists():
        raise OutOfOrder("link_terminated", _("This link's contracts have been terminated."))
    if case := default_of(link):
        text = _("The linked CCP is in permanent default: see case %(case)s.")
        raise OutOfOrder("link_in_default", text % {"case": case})


@transaction.atomic
def propose_default(
    *, actor: User, link: Link, ground: str, since: datetime, reason: str
) -> Proposal:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Give the reason."))
    require_standing(link)
    if since > (now := clock.now()):
        raise Invalid("future_date", _("This date lies in the future."), field="since")
    if ground == Ground.NON_PAYMENT and now < (until := business_days_after(since, 1)):
        text = _("The linked CCP has until %(until)s to make the payment good (Art. 42).")
        raise OutOfOrder("too_early", text % {"until": moment(until)}, field="since")
    words = {"ccp": link.ccp, "service": link.service, "ground": Ground(ground).label}
    step = DECLARE(link_id=link.pk, since=since, **words)
    return approvals.propose(step, actor=actor, subject=link.get_absolute_url(), reason=reason)


@approvals.carries_out(DECLARE)
def _declare(proposal: Proposal, actor: User) -> None:
    """From here on it runs as a clearing member's default does (Art. 43), in Art. 44's order."""
    link = Link.objects.get(pk=proposal.sentence["link_id"])
    require_standing(link)
    day = local(proposal.sentence["since"]).date()
    save_valid(case := Case(service=link.service, defaulter=link.ccp, default_date=day))
    lock_case(case.pk)
    CaseRules.objects.filter(case=case).update(rulebook=shch_swap_connect.NAME)
    make_permanent(case, OPENED, actor)
    announce(case, news := DECLARED(ccp=link.ccp, service=link.service))
    notify([link.ccp_id], news, link=link.get_absolute_url())
