"""The demo's institutions and accounts. All are invented, and accounts are roles, not people."""

from dataclasses import dataclass
from decimal import Decimal
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from django.utils import timezone

from auction_platform.demo import scenes
from cases.models import Case
from cases.opening import propose_case
from groundwork.roles import Role
from members import roster
from members.accounts import open_account
from members.models import ClearingService, Member, User
from oversight import approvals
from oversight.models import Proposal

PASSWORD = "demo"
MILLION = Decimal("1000000.00")


@dataclass(frozen=True)
class Institution:
    code: str
    name: str
    name_zh: str
    fund_millions: int


PLAYER = Institution("TEAPOT", "Teapot Bank", "茶壶银行", 10)
SIMULATED = (
    Institution("KITE", "Paper Kite Securities", "纸鸢证券", 8),
    Institution("RABBIT", "Moon Rabbit Bank", "玉兔银行", 9),
    Institution("WALNUT", "Walnut Boat Bank", "核舟银行", 6),
    Institution("CLOUD", "Seventh Cloud Securities", "七朵云证券", 7),
)
# It never bids, to show what that costs.
SILENT = Institution("LANTERN", "Tin Lantern Bank", "锡灯笼银行", 5)

# The accounts that a visitor can take, in the order of the role switch.
ACCOUNTS = (
    ("trader1", Role.TRADER, "Teapot Bank trader 1", "茶壶银行交易员 1"),
    ("trader2", Role.TRADER, "Teapot Bank trader 2", "茶壶银行交易员 2"),
    ("viewer", Role.VIEWER, "Teapot Bank viewer", "茶壶银行查询员"),
    ("staff1", Role.STAFF, "CCP officer 1", "清算所经办 1"),
    ("staff2", Role.STAFF, "CCP officer 2", "清算所经办 2"),
    ("dmg1", Role.DMG, "DMG seat 1", "专家组成员 1"),
    ("dmg2", Role.DMG, "DMG seat 2", "专家组成员 2"),
    ("auditor", Role.AUDITOR, "CCP auditor", "清算所审计员"),
)
DMG_EMPLOYERS = {"dmg1": "Paper Kite Securities", "dmg2": "Moon Rabbit Bank"}


def scene_modules() -> list[ModuleType]:
    names = sorted(module.name for module in iter_modules(scenes.__path__))
    return [import_module(f"{scenes.__name__}.{name}") for name in names]


def playable() -> list[tuple[str, Role, str, str]]:
    """The accounts of the role switch. A scene opens its own."""
    return [
        *ACCOUNTS,
        *(row for scene in scene_modules() for row in getattr(scene, "ACCOUNTS", ())),
    ]


def person(username: str) -> User:
    return User.objects.get(username=username, is_demo=True)


def trader_of(institution: Institution) -> User:
    return person("trader1" if institution is PLAYER else institution.code.lower())


def service() -> ClearingService:
    return ClearingService.objects.get(code="IRS")


def admit(institution: Institution) -> Member:
    staff = person("staff1")
    member = roster.add_member(
        actor=staff, code=institution.code, name=institution.name, name_zh=institution.name_zh
    )
    fund = institution.fund_millions * MILLION
    roster.set_contribution(
        actor=staff, member=member, service=service(), fund=fund, supplementary=fund
    )
    return member


def approve(proposal: Proposal) -> None:
    approvals.approve(proposal=proposal, actor=person("staff2"))


def open_case(service: ClearingService, defaulter: Member) -> Case:
    staff, today = person("staff1"), timezone.localdate()
    approve(propose_case(actor=staff, service=service, defaulter=defaulter, default_date=today))
    return defaulter.defaults.filter(service=service).latest("pk")


def assemble() -> None:
    for username, role, name, name_zh in ACCOUNTS:
        if role not in (Role.TRADER, Role.VIEWER):
            open_demo_account(
                username, role, name, name_zh, employer=DMG_EMPLOYERS.get(username, "")
            )
    roster.add_service(
        actor=person("staff1"), code="IRS", name="Interest rate swaps", name_zh="利率互换"
    )
    player = admit(PLAYER)
    for username, role, name, name_zh in ACCOUNTS:
        if role in (Role.TRADER, Role.VIEWER):
            open_demo_account(username, role, name, name_zh, member=player)
    for other in (*SIMULATED, SILENT):
        names = f"{other.name} trader", f"{other.name_zh}交易员"
        open_demo_account(other.code.lower(), Role.TRADER, *names, member=admit(other))


def open_demo_account(username: str, role: Role, name: str, name_zh: str, **more: object) -> None:
    values = {"username": username, "role": role, "name": name, "name_zh": name_zh, **more}
    open_account(
        actor=None, password=PASSWORD, email=f"{username}@demo.invalid", is_demo=True, **values
    )
