"""The trader ids of the institutions between which positions pass."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_noop

from cases.models import Case
from cases.services import take_case
from groundwork.phrases import Phrase
from groundwork.refusals import reading
from groundwork.roles import STAFF, require_role
from members.models import Member, User
from oversight import audit
from portfolios.files.exchange import read_trader_ids
from tables.problems import Findings, Problem, excerpt

CCP = "ccp"

RECORDED = Phrase("case.trader_ids_recorded", gettext_noop("Recorded trader ids: %(ids)s."))


def institutions_of(case: Case) -> QuerySet[Member]:
    members = case.service.contributions if case.is_assisted else case.survivors
    return Member.objects.filter(Q(pk=case.defaulter_id) | Q(pk__in=members.values("member")))


def record_trader_ids(*, actor: User, case: Case, file: bytes) -> None:
    """A row replaces the id that its institution had. The others stay."""
    require_role(actor, STAFF)
    known: dict[str, Member | None] = {CCP: None}
    known |= {member.code.lower(): member for member in institutions_of(case)}
    with reading("file"):
        rows, findings, seen = read_trader_ids(file), Findings(), set()
        for row in rows:
            code, words = row.member.lower(), {"code": excerpt(row.member)}
            if code not in known or code in seen:
                unknown = gettext_noop(
                    "“%(code)s” is not the account number of an institution in this case, or is "
                    "given twice. Write CCP for the clearing house."
                )
                findings.error(Problem(unknown, words, row=row.row))
            seen.add(code)
        findings.raise_errors()
    with transaction.atomic():
        case = take_case(case, actor)
        for row in rows:
            case.trader_ids.update_or_create(
                member=known[row.member.lower()], defaults={"trader_id": row.trader_id}
            )
        ids = [f"{row.member} = {row.trader_id}" for row in rows]
        audit.record(RECORDED(ids=ids), actor=actor, case_id=case.pk)
