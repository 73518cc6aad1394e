"""A small default, played through the real services. Each step first takes the ones before it."""

from decimal import Decimal
from functools import cached_property
from uuid import uuid4

from django.db import transaction
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from bidding import announcing, bids, deciding, unsealing
from bidding.locks import lock_round
from bidding.models import Bid, Lot, Round
from cases import services as cases
from cases.confidentiality import give_undertaking
from groundwork.roles import Role
from losses import jobs
from members import roster, tokens
from members.accounts import open_account
from oversight import approvals
from portfolios.services import load_portfolio

PASSWORD = "correct horse battery"
SWAPS = (
    b"Fixed Leg,Floating Leg,Trade date,Effective Date,Maturity Date,Product Name,"
    b"Payment Frequency,Fixed rate (%),Notional Value (million RMB),"
    b"Floating rate Index spread (BPS)\n"
    b"Defaulter,CCP,2025-01-21,2025-01-21,2046-01-21,Fixed_FR007,Quarterly,2.7600,1000,0\n"
    b"CCP,Defaulter,2024-05-19,2024-05-19,2046-05-19,Fixed_FR007,Quarterly,4.3400,1000,0\n"
)


class Scenario:
    """Members A to D survive with a fund of 100 each, and X defaults.

    Margin, fund and tranche are 300, 30 and 50. Portfolio P1 is worth -90 with a risk of 20, and
    was last settled at 540: sold at -100, it loses 640.
    """

    def __init__(self):
        self.staff = self.account("staff1", Role.STAFF)
        self.approver = self.account("staff2", Role.STAFF)
        self.dmg = self.account("dmg1", Role.DMG, employer="Invented Advisers")
        self.auditor = self.account("auditor", Role.AUDITOR)
        self.service = roster.add_service(actor=self.staff, code="IRS", name="Swaps")
        self.members, self.traders = {}, {}
        for code in "ABCD":
            self.admit(code)
        self.admit("X", fund=30)

    def account(self, username, role, **values):
        values = {"name": f"Account {username}", "email": f"{username}@example.invalid", **values}
        return open_account(actor=None, username=username, role=role, password=PASSWORD, **values)

    def admit(self, code, *, fund=100, name=None):
        member = roster.add_member(actor=self.staff, code=code, name=name or f"Bank {code}")
        amounts = {"fund": Decimal(fund), "supplementary": Decimal(fund)}
        roster.set_contribution(actor=self.staff, member=member, service=self.service, **amounts)
        self.members[code] = member
        self.traders[code] = self.account(f"trader{code}", Role.TRADER, member=member)
        return member

    @cached_property
    def case(self):
        case = cases.open_case(
            actor=self.staff,
            service=self.service,
            defaulter=self.members["X"],
            default_date=timezone.localdate(),
        )
        figures = {"house_margin": 300, "disclosed_reserve": 500, "first_tranche": 50}
        amounts = {name: Decimal(figure) for name, figure in figures.items()}
        return cases.record_resources(actor=self.staff, case=case, **amounts)

    def load(self, name, *, account="house", value=-90, risk=20, settled_value=540, **more):
        return load_portfolio(
            actor=self.staff,
            case=self.case,
            name=name,
            account=account,
            file=SWAPS,
            value=Decimal(value),
            risk=Decimal(risk),
            settled_value=Decimal(settled_value),
            **more,
        ).portfolio

    @cached_property
    def portfolio(self):
        return self.load("P1")

    def approve(self, proposal):
        return approvals.approve(proposal=proposal, actor=self.approver)

    def announce(self, *portfolios, **window):
        """Announce a round, and make it the one that `round` and `lot` mean."""
        ids = [portfolio.pk for portfolio in portfolios or [self.portfolio]]
        draft, proposal = announcing.propose_round(
            actor=self.staff, case=self.case, portfolios=ids, **window
        )
        self.approve(proposal)
        self.round_id = draft.pk
        return self.round

    @property
    def round(self):
        """Read afresh each time."""
        return Round.objects.get(pk=self.round_id) if "round_id" in vars(self) else self.announce()

    @property
    def lot(self):
        return self.round.lots.first()

    def bid(self, code, price, *, lot=None, key=None, override=True):
        lot = lot or self.lot
        give_undertaking(actor=self.traders[code], case=self.case)
        return bids.place_bid(
            actor=self.traders[code],
            lot=Lot.objects.get(pk=lot.pk),
            price=Decimal(price),
            key=key or uuid4().hex,
            channel=Bid.Channel.API,
            override=override,
        ).receipt

    def withdraw(self, code, *, lot=None, key=None):
        return bids.withdraw_bid(
            actor=self.traders[code],
            lot=lot or self.lot,
            key=key or uuid4().hex,
            channel=Bid.Channel.API,
        ).receipt

    def close(self):
        """Bring the deadline forward to now, in place of waiting for it."""
        round_id = self.round.pk
        with transaction.atomic():
            round = lock_round(round_id)
            if round.now < round.closes_at:
                Round.objects.filter(pk=round_id).update(closes_at=round.now)

    def unseal(self):
        self.close()
        self.approve(unsealing.propose_unsealing(actor=self.staff, round=self.round))

    def sell(self, lot=None, *, rank=1, reason=""):
        if not self.round.is_unsealed:
            self.unseal()
        lot = lot or self.lot
        pseudonym = lot.ranking.get(rank=rank).pseudonym
        self.approve(
            deciding.propose_sale(actor=self.staff, lot=lot, pseudonym=pseudonym, reason=reason)
        )

    def allocate(self):
        """Do in this process what the worker would do. Returns the latest allocation."""
        for job in self.case.allocation_jobs.order_by("version"):
            jobs.run(job.pk)
        return self.case.allocations.first()

    def api(self, user):
        client = APIClient()
        client.credentials(
            HTTP_AUTHORIZATION=f"Bearer {tokens.issue_token(actor=user, label='test')[1]}"
        )
        return client

    def pages(self, user):
        client = Client()
        client.force_login(user)
        return client
