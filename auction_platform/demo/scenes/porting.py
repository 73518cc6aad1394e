"""A general clearing member's three clients: one ported, one in default, and one that waits."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from auction_platform.demo import cast
from auction_platform.demo.books import swap_file
from auction_platform.demo.cast import MILLION, approve, person
from auction_platform.demo.scenes.registration import stand_in_scan
from cases.models import Case
from cases.services import record_resources
from groundwork.roles import Role
from members import roster
from members.models import Member, User
from members.paperwork import filing, reviewing
from members.paperwork.kinds import Guest, Kind, Values
from oversight import approvals
from portfolios.services import load_portfolio
from proceedings.determination.models import Ground
from proceedings.determination.permanence import propose_permanent
from proceedings.porting import consent, holdings, opening, outcomes
from proceedings.porting.applications import APPLICATION_FORM, as_guest
from proceedings.porting.ledger import LEDGER_FORM
from proceedings.porting.models import Client

DESK = {"contact_name": "Operations desk", "contact_phone": "+86 21 0000 0000"}
# Code, name, status, and its margin in millions.
CLIENTS = (
    ("ACORN", "Acorn Pension Fund", "non_defaulting", 3),
    ("PEBBLE", "Pebble Insurance", "non_defaulting", 2),
    ("PUDDLE", "Puddle Fund", "defaulting", 1),
)


def seed() -> None:
    """A visitor can consent to the waiting client for Teapot Bank, and then port it."""
    staff, case = person("staff1"), _default()
    rows = [
        {"code": code, "name": name, "status": status, "email": f"{code.lower()}@demo.invalid"}
        | dict.fromkeys(
            ("ledger", "requirement_last_call", "requirement_at_default"), str(margin * MILLION)
        )
        for code, name, status, margin in CLIENTS
    ]
    _file(LEDGER_FORM, {"case": case.reference, **DESK, "clients": rows}, _chief(case.defaulter, 1))
    for seed, (code, _name, _status, margin) in enumerate(CLIENTS, 1):
        value = 2 * margin * MILLION
        loaded = load_portfolio(
            actor=staff,
            case=case,
            name=f"Client-{seed}",
            account="client",
            file=swap_file(seed=seed, swaps=3, value=value, risk=value / 4),
            settled_value=value + MILLION / 2,
            costs=Decimal(0),
        )
        holdings.name_client(actor=staff, portfolio=loaded.portfolio, client=code)

    ported = _apply(case, "ACORN", new_member="KITE")
    first, second = (_chief(Member.objects.get(code="KITE"), number) for number in (1, 2))
    given = consent.propose_consent(actor=first, client=ported, agreement="DEMO-A1", interim=False)
    approvals.approve(proposal=given, actor=second)
    approve(outcomes.propose_port(actor=staff, client=ported))
    _apply(case, "PEBBLE", new_member=cast.PLAYER.code)


def _default() -> Case:
    staff = person("staff1")
    service = roster.add_service(
        actor=staff, code="AGENCY", name="Client clearing of swaps", name_zh="利率互换代理清算"
    )
    failed = roster.add_member(
        actor=staff, code="UMBRELLA", name="Paper Umbrella Bank", name_zh="油纸伞银行"
    )
    for member in Member.objects.filter(code__in=(failed.code, cast.PLAYER.code, "KITE", "WALNUT")):
        amounts = {"fund": MILLION, "supplementary": MILLION}
        roster.set_contribution(actor=staff, member=member, service=service, **amounts)
        opening.mark_general(actor=staff, member=member, services=[service])
    reason = "It has filed for bankruptcy. / 已申请破产。"
    approve(
        propose_permanent(
            actor=staff, defaulter=failed, services=[service], ground=Ground.OTHER, reason=reason
        )
    )
    millions = {"client_margin": 6, "disclosed_reserve": 10, "first_tranche": 1}
    resources = {name: figure * MILLION for name, figure in millions.items()}
    return record_resources(actor=staff, case=failed.defaults.get(), **resources)


def _chief(member: Member, number: int) -> User:
    username = f"{member.code.lower()}-chief{number}"
    names = f"{member.name} chief operator {number}", f"{member.name_zh}首席操作员 {number}"
    cast.open_demo_account(username, Role.CHIEF_OPERATOR, *names, member=member)
    return person(username)


def _file(kind: Kind, values: Values, filer: User | None, guest: Guest | None = None) -> None:
    paper = filing.fill_in(actor=filer, kind=kind, values=values, guest=guest)
    paper = filing.submit(actor=filer, paper=paper, file=stand_in_scan(paper))
    approve(reviewing.review(actor=person("staff1"), paper=paper, scan=paper.scan_id or 0))


def _apply(case: Case, code: str, *, new_member: str) -> Client:
    client = Client.objects.get(porting=case.pk, code=code)
    values = {
        "name": client.name,
        "contact_name": DESK["contact_name"],
        "contact_details": client.email,
        "expected": timezone.localdate() + timedelta(days=7),
    }
    _file(APPLICATION_FORM, values, None, as_guest(client))
    return consent.name_member(client=client, member=new_member)
