"""Porting in the scenario's case, played through the real services."""

from datetime import timedelta
from decimal import Decimal
from functools import cached_property

from cases.models import Case
from cases.services import record_resources
from groundwork import clock
from members.paperwork import filing
from oversight import approvals
from proceedings.porting import consent, funds, holdings, opening, outcomes
from proceedings.porting.applications import APPLICATION_FORM
from proceedings.porting.client_list import list_field
from proceedings.porting.ledger import LEDGER_FORM
from proceedings.porting.models import Client, Porting
from proceedings.porting.standing import Book
from tests.members.registration import forms

HEADER = (
    "Client code,Full name,Status,E-mail,Margin balance (RMB),"
    "Requirement at last call (RMB),Requirement at default (RMB)\n"
)
APPLICANT = {"name": "Kettle Fund", "contact_name": "Desk", "contact_details": "010 0000"}
APPLICATION = {**APPLICANT, "expected": "2099-01-05"}


def row(code, ledger, last_call=None, at_default=None, status="non_defaulting"):
    return {
        "code": code,
        "name": f"Fund {code}",
        "status": status,
        "email": f"{code.lower()}@example.invalid",
        "ledger": str(ledger),
        "requirement_last_call": str(ledger if last_call is None else last_call),
        "requirement_at_default": str(ledger if at_default is None else at_default),
    }


ROWS = [row("K1", 100), row("K2", 60), row("K3", 40, status="defaulting")]


class Played:
    """X holds 200 for three clients, of which K3 is in default. A and B can take clients over."""

    def __init__(self, scenario, *, begin=True):
        self.s = s = scenario
        for code in "ABX" if begin else "AB":
            opening.mark_general(actor=s.staff, member=s.members[code], services=[s.service])
        record_resources(actor=s.staff, case=s.case, client_margin=Decimal(200))
        [self.chief] = forms.appoint(s, s.members["X"], "chiefX")

    @cached_property
    def takers(self):
        return forms.appoint(self.s, self.s.members["A"], "chiefA1", "chiefA2")

    @property
    def case(self):
        return Case.objects.get(pk=self.s.case.pk)

    @property
    def porting(self):
        return Porting.objects.get(pk=self.s.case.pk)

    def client(self, code="K1"):
        return Client.objects.get(porting=self.s.case.pk, code=code)

    def standing(self, code="K1"):
        return Book(self.porting).of(self.client(code))

    def standing_deadlines(self):
        return set(self.case.deadlines.filter(ended_at=None).values_list("key", flat=True))

    def miss(self, key):
        """Bring a deadline forward to now, in place of waiting for it."""
        assert self.case.deadlines.filter(key=key).update(due_at=clock.now())

    def ledger(self, rows=ROWS):
        contact = {"contact_name": "Desk", "contact_phone": "010 0000"}
        return {"case": self.s.case.reference, **contact, "clients": rows}

    def hand_in(self, rows=ROWS):
        paper = filing.fill_in(actor=self.chief, kind=LEDGER_FORM, values=self.ledger(rows))
        return filing.submit(actor=self.chief, paper=paper, file=forms.SCAN)

    def accept(self, paper):
        self.s.approve(forms.review(self.s, paper))

    def listed(self, rows=ROWS):
        self.accept(self.hand_in(rows))
        return self

    def own_rows(self, rows):
        return list_field().clean(rows)

    def load(self, code, **figures):
        portfolio = self.s.load(f"P-{code}", account="client", **figures)
        return holdings.name_client(actor=self.s.staff, portfolio=portfolio, client=code)

    def file(self, code="K1", kind=APPLICATION_FORM, values=APPLICATION):
        guest = kind.invitation.behind(self.client(code).key)
        paper = filing.fill_in(actor=None, kind=kind, values=values, guest=guest)
        return filing.submit(actor=None, paper=paper, file=forms.SCAN)

    def propose_consent(self, code="K1"):
        client = consent.name_member(client=self.client(code), member="A")
        return consent.propose_consent(
            actor=self.takers[0], client=client, agreement="CCA-1", interim=False
        )

    def ready(self, code="K1"):
        self.accept(self.file(code))
        approvals.approve(proposal=self.propose_consent(code), actor=self.takers[1])

    def notify(self, code="K1", **details):
        amounts = {k: Decimal(v) if isinstance(v, int) else v for k, v in details.items()}
        values = {"due_at": clock.now() + timedelta(hours=3), "accounts": "CCP 0001", **amounts}
        return funds.notify_funds(actor=self.s.staff, client=self.client(code), **values)

    def propose_port(self, code="K1", **more):
        return outcomes.propose_port(actor=self.s.staff, client=self.client(code), **more)

    def propose_failure(self, *codes):
        return outcomes.propose_failure(actor=self.s.staff, porting=self.porting, clients=codes)
