"""A default with 1,000 surviving members, each with a trader, a token and a browser session."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from urllib.parse import urlencode
from uuid import uuid4

from django.conf import settings
from django.contrib.auth import BACKEND_SESSION_KEY, HASH_SESSION_KEY, SESSION_KEY
from django.db import transaction
from django.utils import timezone

from auction_platform.demo.books import swap_file
from bench.rush.load import request
from bidding import announcing
from bidding.models import Lot
from cases.confidentiality import give_undertaking
from cases.services import open_case
from groundwork import clock
from groundwork.roles import Role
from members.models import ClearingService, Contribution, Member, User
from members.signin.sessions import SessionStore
from members.tokens import issue_token
from oversight import approvals
from portfolios.services import load_portfolio

MEMBERS = 1000
VALUE, RISK = Decimal(-90_000_000), Decimal(5_000_000)
CSRF = "c" * 32
JSON = {"Content-Type": "application/json"}


@dataclass(frozen=True)
class Keys:
    token: str
    session: str

    @property
    def bearer(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.token}"}

    @property
    def cookie(self) -> dict[str, str]:
        return {"Cookie": f"{settings.SESSION_COOKIE_NAME}={self.session}; csrftoken={CSRF}"}


def price(number: int) -> str:
    return f"{VALUE - number % 100_000}.25"


def _account(username: str, role: Role, member: Member | None = None) -> tuple[User, Keys]:
    user = User.objects.create(
        username=username,
        name=username,
        email=f"{username}@bench.invalid",
        role=role,
        member=member,
    )
    session = SessionStore()
    session[SESSION_KEY], session[HASH_SESSION_KEY] = str(user.pk), user.get_session_auth_hash()
    session[BACKEND_SESSION_KEY] = settings.AUTHENTICATION_BACKENDS[0]
    session.create()
    token = issue_token(actor=user, label="bench")[1]
    return user, Keys(token, str(session.session_key))


class Market:
    @transaction.atomic
    def __init__(self) -> None:
        self.staff, self.staff_keys = _account("staff1", Role.STAFF)
        self.approver, self.approver_keys = _account("staff2", Role.STAFF)
        service = ClearingService.objects.create(code="IRS", name="Swaps")
        members = Member.objects.bulk_create(
            Member(code=f"M{number:04d}", name=f"Member {number}") for number in range(MEMBERS + 1)
        )
        Contribution.objects.bulk_create(
            Contribution(member=each, service=service, fund=RISK, supplementary=RISK)
            for each in members
        )
        today = timezone.localdate()
        self.case = open_case(
            actor=self.staff, service=service, defaulter=members.pop(), default_date=today
        )
        self.traders = []
        for member in members:
            trader, keys = _account(f"trader{member.code}", Role.TRADER, member)
            give_undertaking(actor=trader, case=self.case)
            self.traders.append(keys)

    def offer(self, name: str) -> Lot:
        """A portfolio of swaps, in a round of its own that is open for an hour."""
        portfolio = load_portfolio(
            actor=self.staff,
            case=self.case,
            name=name,
            account="house",
            file=swap_file(seed=1, swaps=100, value=VALUE, risk=RISK),
            settled_value=VALUE,
        ).portfolio
        round, proposal = announcing.propose_round(
            actor=self.staff,
            case=self.case,
            portfolios=[portfolio.pk],
            closes_at=clock.now() + timedelta(hours=1),
            reason="A benchmark.",
        )
        approvals.approve(proposal=proposal, actor=self.approver)
        return round.lots.get()

    def by_api(self, lot: Lot, number: int, trader: int) -> bytes:
        headers = self.traders[trader].bearer | JSON | {"Idempotency-Key": uuid4().hex}
        return request("POST", f"/api/v1/lots/{lot.pk}/bids/", headers, as_json(number))

    def by_form(self, lot: Lot, number: int, trader: int) -> bytes:
        form = {"bids": f"{lot.pk}:{price(number)}:", "key": uuid4().hex}
        body = urlencode(form | {"csrfmiddlewaretoken": CSRF})
        headers = self.traders[trader].cookie | {
            "Content-Type": "application/x-www-form-urlencoded"
        }
        return request("POST", f"/rounds/{lot.round_id}/bids/confirm/", headers, body)


def as_json(number: int) -> str:
    return f'{{"price": "{price(number)}"}}'
