"""Who has promised to keep a case confidential, and who is kept from it (Art. 26, 27, 31, 32)."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import Case, Recusal, Undertaking
from cases.services import take_case
from groundwork import live
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, NotPermitted, OutOfOrder
from groundwork.roles import BIDDERS, DMG, Role, require_role
from members.models import User
from oversight import approvals, audit

UNDERTAKEN = Phrase(
    "case.undertaking_given", gettext_noop("Accepted the confidentiality terms of case %(case)s.")
)
RECUSED = Phrase(
    "case.recused", gettext_noop("Recused %(person)s from case %(case)s. Reason: %(reason)s")
)


def terms_for(user: User) -> list[str]:
    if user.role == Role.DMG:
        return [
            _("I will keep to myself all that I learn of this case, from my employer too."),
            _("I will not trade on it, bid in its auctions, or advise anyone who does."),
            _(
                "I will advise in the interest of the CCP's resources and of market stability, "
                "and tell the CCP at once of any conflict of interest."
            ),
        ]
    return [
        _("We will not disclose what we learn of this default unless the CCP has made it public."),
        _(
            "We will use it only to prepare our bids. We will not otherwise trade on it, "
            "or advise others to."
        ),
        _("We will give it only to those of our people who need it, and watch over their conduct."),
    ]


def undertakings_binding(user: User) -> QuerySet[Undertaking]:
    return Undertaking.objects.filter(Q(member=user.member_id) if user.member_id else Q(giver=user))


def has_undertaken(user: User, case_id: int) -> bool:
    """The CCP's own staff and its auditor are bound by their office."""
    return user.oversees or undertakings_binding(user).filter(case=case_id).exists()


class TermsNotAccepted(NotPermitted):
    def __init__(self) -> None:
        text = _("The confidentiality terms of this case must be accepted first.")
        super().__init__("terms_not_accepted", text)


def require_undertaking(user: User, case_id: int) -> None:
    if not has_undertaken(user, case_id):
        raise TermsNotAccepted


@transaction.atomic
def give_undertaking(*, actor: User, case: Case) -> None:
    require_role(actor, BIDDERS | DMG)
    words = {"giver": actor, "employer": actor.employer, "terms": "\n".join(terms_for(actor))}
    _undertaking, new = undertakings_binding(actor).get_or_create(
        case=case, defaults={"member": actor.member, **words}
    )
    if new:
        audit.record(UNDERTAKEN(case=case), actor=actor, case_id=case.pk)
        colleagues = [live.member(actor.member_id)] if actor.member_id else []
        live.tell([live.OVERSEERS, *colleagues], case_id=case.pk)


@transaction.atomic
def recuse(*, actor: User, case: Case, person: User, reason: str) -> None:
    case = take_case(case, actor, operational=True)
    approvals.require_reason(reason, _("Say what the conflict of interest is."))
    if person.role != Role.DMG:
        raise Invalid("not_dmg", _("Only a member of the DMG can be recused."), field="person")
    if case.recusals.filter(person=person).exists():
        raise OutOfOrder("already_recused", _("This person is already recused from the case."))
    Recusal.objects.create(case=case, person=person, reason=reason)
    audit.record(RECUSED(person=person, case=case, reason=reason), actor=actor, case_id=case.pk)


@dataclass(frozen=True)
class Seat:
    person: User
    undertaking: Undertaking | None
    recusal: Recusal | None


def dmg_seats(case: Case) -> list[Seat]:
    given = {row.giver_id: row for row in case.undertakings.filter(member=None)}
    recused = {row.person_id: row for row in case.recusals.all()}
    return [
        Seat(person, given.get(person.pk), recused.get(person.pk))
        for person in User.objects.filter(role=Role.DMG)
        if person.is_active or person.pk in given
    ]
