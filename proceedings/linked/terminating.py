"""On either CCP's default, all contracts end in one net sum (OTC Clear's Rules, Chapter 21J)."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from proceedings.clients.timing import local
from proceedings.linked.models import Certificate, Link
from proceedings.linked.selectors import default_of
from rulebooks.net_sum import LinkedCcp, Payment

Side = Certificate.Side

TERMINATE = Phrase(
    "link.terminate",
    gettext_noop(
        "Record that all contracts with %(ccp)s ended on %(terminated_on)s. In default: %(side)s. "
        "Close-out value %(close_out_value)s, other amounts %(other_amounts)s, margin "
        "%(margin_balance)s, cash held %(collateral_account)s. Net sum: %(net_sum)s"
    ),
)
CERTIFIED = Phrase(
    "link.certified",
    gettext_noop(
        "All contracts of the link ended on %(terminated_on)s. Certificate %(certificate)s has "
        "the net sum: %(net_sum)s"
    ),
)
PAYMENTS = {
    LinkedCcp.OTC_CLEAR: Phrase("link.it_pays", gettext_noop("%(ccp)s pays this CCP %(amount)s.")),
    LinkedCcp.SHCH: Phrase("link.it_is_paid", gettext_noop("This CCP pays %(ccp)s %(amount)s.")),
    None: Phrase("link.nothing_payable", gettext_noop("Nothing is payable by either CCP.")),
}


def in_words(link: Link, payment: Payment) -> Sentence:
    return PAYMENTS[payment.payer](ccp=link.ccp, amount=payment.amount)


def _check(draft: Certificate) -> None:
    case = default_of(draft.link)
    if draft.terminated_on > local(clock.now()).date():
        raise Invalid("future_date", _("This date lies in the future."), field="terminated_on")
    if draft.defaulting == Side.OWN:
        if draft.other_amounts:
            text = _("On this CCP's default only the contracts and its margin count (Rule 21J06).")
            raise Invalid("not_netted", text, field="other_amounts")
    elif not case:
        text = _("Determine the linked CCP's permanent default first (Art. 42; Rule 21J13).")
        raise OutOfOrder("not_in_default", text, field="defaulting")
    elif draft.terminated_on < case.default_date:
        text = _("The date must be from %(earliest)s to today.") % {"earliest": case.default_date}
        raise Invalid("invalid_date", text, field="terminated_on")


@transaction.atomic
def propose_termination(*, actor: User, link: Link, reason: str, **values: Any) -> Proposal:
    """Once there is a certificate, this corrects it with a new one."""
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Give the reason."))
    _check(draft := Certificate(link=link, **values))
    step = TERMINATE(
        ccp=link.ccp,
        link_id=link.pk,
        side=Side(draft.defaulting).label,
        net_sum=in_words(link, draft.close_out.net_sum),
        **values,
    )
    return approvals.propose(step, actor=actor, subject=link.get_absolute_url(), reason=reason)


@approvals.carries_out(TERMINATE)
def _terminate(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    certificate = Certificate(**{name: step[name] for name in ("link_id", *Certificate.FIELDS)})
    _check(certificate)
    certificate.save()
    link = certificate.link
    news = CERTIFIED(
        certificate=certificate, terminated_on=step["terminated_on"], net_sum=step["net_sum"]
    )
    case = default_of(link)
    audit.record(news, actor=actor, case_id=case.pk if case else None)
    notify([link.ccp_id], news, link=certificate.get_absolute_url())
