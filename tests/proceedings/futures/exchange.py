"""A futures day around the last example of docs/rulebooks/daily-settlement.md."""

from datetime import timedelta

from django.utils import timezone

from groundwork.roles import Role
from proceedings.futures import clearing, selectors, transferring
from proceedings.futures.files import LAYOUTS
from tests.proceedings.forced.market import listed_service, soon

ROWS = {
    "contracts": ["X1,X,2027-01-15,10,10,5,10,9800,,,no"],
    "accounts": [
        "A,other,500000,294000,0,,,100,,,,no",
        "B,other,556000,294000,680000,,,,,,,no",
        "C,ff,3000000,0,0,,,,,,,no",
        "D,ff,3000000,0,0,,,,,,,no",
    ],
    "positions": ["A,X1,30,0", "B,X1,0,30"],
    "trades": [
        *("A,X1,sell,close,10,10100", "C,X1,buy,open,10,10100"),
        *("C,X1,buy,open,10,9900", "D,X1,sell,open,10,9900"),
    ],
    "collateral": ["A,warrant,x,25,,80", "B,security,,,850000,80"],
}
# It starts where ROWS ends, and nothing trades.
NEXT_ROWS = {
    "contracts": ["X1,X,2027-01-15,10,10,5,10,10000,,,no"],
    "accounts": [
        "A,other,863900,200000,200000,,,,,,,no",
        "B,other,250000,300000,440000,,,,,,,no",
        "C,ff,2800000,200000,0,,,,,,,no",
        "D,ff,2890000,100000,0,,,,,,,no",
    ],
    "positions": ["A,X1,20,0", "B,X1,0,30", "C,X1,20,0", "D,X1,0,10"],
    "trades": None,
}


def tables(**rows):
    return {name: LAYOUTS[name].write(lines) for name, lines in (ROWS | rows).items() if lines}


def days_ago(days):
    return timezone.localdate() - timedelta(days=days)


class Exchange:
    def __init__(self, scenario):
        self.s, self.service = scenario, listed_service(scenario, "futures")
        self.chiefs = {}

    def chief(self, code):
        if code not in self.chiefs:
            member = self.s.members[code]
            self.chiefs[code] = self.s.account(f"head{code}", Role.CHIEF_OPERATOR, member=member)
        return self.chiefs[code]

    def upload(self, ago=3, due_at=None, **rows):
        return clearing.upload_day(
            actor=self.s.staff,
            service=self.service,
            date=days_ago(ago),
            calls_due_at=due_at or soon(),
            **tables(**rows),
        )

    def publish(self, day, reason=""):
        self.s.approve(clearing.propose_publishing(actor=self.s.staff, day=day, reason=reason))
        return day

    def statement(self, code):
        return selectors.statements().filter(member__code=code).first()

    def apply(self, giver="B", **values):
        values = {"taker": "C", "ground": "wound_up", "date": days_ago(2), **values}
        return transferring.apply(actor=self.chief(giver), service=self.service, **values)

    def allow(self, transfer):
        values = {"transfer": transfer, "date": transfer.date, "reason": "Seen"}
        self.s.approve(transferring.propose_approval(actor=self.s.staff, **values))
