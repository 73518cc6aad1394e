"""The scenario with the table's people and the planted secrets, played as far as one phase."""

from datetime import timedelta
from uuid import uuid4

from django.utils import timezone

from bidding import announcing, deciding, running
from cases.confidentiality import give_undertaking, recuse
from groundwork.roles import Role
from members import roster
from tests.access import planted, table


class World:
    """The planted bidder bids twice and loses. Its rival wins. A to C are invited and silent."""

    def __init__(self, scenario):
        self.scenario = s = scenario
        self.phase = None
        self.pseudonyms = []
        self.arguments = {"extension": "xlsx"}
        trader, rival = self._admit(planted.BIDDER), self._admit(planted.WINNER)
        self.case = s.case
        s.admit("LATE")
        self.people = {
            "anonymous": None,
            "trader": trader,
            "viewer": s.account("viewer", Role.VIEWER, member=trader.member),
            "rival": rival,
            "defaulter": s.traders["X"],
            "uninvited": s.traders["LATE"],
            "staff": s.staff,
            "dmg": s.dmg,
            "unsworn_dmg": s.account("dmg2", Role.DMG, employer="Invented Advisers"),
            "recused_dmg": s.account("dmg3", Role.DMG, employer="Invented Advisers"),
            "auditor": s.auditor,
        }
        for name in ("trader", "rival", "dmg", "recused_dmg"):
            give_undertaking(actor=self.people[name], case=s.case)
        recuse(actor=s.staff, case=s.case, person=self.people["recused_dmg"], reason="Conflict")
        self.portfolio = s.load(planted.PORTFOLIO, value=planted.VALUE, settled_value=planted.VALUE)

    def _admit(self, names):
        s, code = self.scenario, names["code"]
        member = roster.add_member(actor=s.staff, code=code, name=names["name"])
        held = s.members["A"].contributions.values("fund", "supplementary").get()
        roster.set_contribution(actor=s.staff, member=member, service=s.service, **held)
        username = names["trader"].split()[0].lower()
        s.traders[code] = s.account(username, Role.TRADER, member=member, name=names["trader"])
        return s.traders[code]

    def reach(self, phase):
        for _step in self.play(phase):
            pass
        self.phase = phase
        for file in table.files():
            if hasattr(file, "set_up"):
                file.set_up(self)
        return self

    def play(self, phase):
        """Yields the name of each step, once it is taken."""
        s = self.scenario
        opens_at = timezone.now() + timedelta(days=1) if phase == "announced" else None
        draft, proposal = announcing.propose_round(
            actor=s.staff, case=s.case, portfolios=[self.portfolio.pk], opens_at=opens_at
        )
        s.round_id = draft.pk
        self.arguments["reference"] = uuid4()
        yield "draft"
        if phase == "draft":
            return
        s.approve(proposal)
        yield "announcement"
        if phase == "announced":
            return
        s.bid(planted.BIDDER["code"], planted.REPLACED)
        self.arguments["reference"] = s.bid(planted.BIDDER["code"], planted.LOSING).bid.reference
        yield "bid"
        s.bid(planted.WINNER["code"], planted.WINNING)
        yield "rival's bid"
        if phase == "closed":
            s.close()
        elif phase == "cancelled":
            s.approve(running.propose_cancellation(actor=s.staff, round=s.round, reason="Error"))
            yield "cancellation"
        elif phase != "open":
            yield from self._unseal_and_decide(phase)

    def _unseal_and_decide(self, phase):
        s = self.scenario
        s.unseal()
        self.pseudonyms = list(s.lot.ranking.values_list("pseudonym", flat=True))
        yield "unsealing"
        deciding.advise(actor=s.dmg, lot=s.lot, recommendation="accept")
        if phase == "decided":
            s.sell()
            yield "sale"
            s.allocate()
            yield "allocation"
