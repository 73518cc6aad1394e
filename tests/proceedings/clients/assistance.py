"""A default in which the CCP assists an applicant, played on the scenario's own steps."""

from datetime import time, timedelta

from django.utils import timezone

from groundwork.calendar import business_days_after
from groundwork.roles import Role
from members.paperwork import filing, reviewing
from members.paperwork.kinds import KINDS
from proceedings.clients import confirming, timing
from proceedings.clients.results import follow

CLIENT = "Paper Boat Fund"
CONTACT = {"contact_name": "Operations desk", "contact_phone": "+86 21 0000 0000"}
NOW = "The applicant asks for it now."


def in_days(days, hour):
    return timing.on(business_days_after(timezone.now(), days).date(), time(hour))


def window():
    return {"opens_at": in_days(3, 10), "closes_at": in_days(3, 14)}


class Assistance:
    """X, which is sound, applies. The scenario's `case` becomes the one that is opened for it."""

    def __init__(self, scenario, applicant=None):
        self.s = scenario
        self.applicant = applicant or scenario.members["X"]
        self.chief = scenario.account("applicant", Role.CHIEF_OPERATOR, member=self.applicant)

    def fill_in(self, kind, **values):
        return filing.fill_in(actor=self.chief, kind=KINDS[kind], values=CONTACT | values)

    def approve(self, paper):
        paper = filing.submit(actor=self.chief, paper=paper, file=b"%PDF-1.7 sealed")
        self.s.approve(reviewing.review(actor=self.s.staff, paper=paper, scan=paper.scan_id))
        self.s.case = self.applicant.defaults.first()

    def notice(self, **more):
        values = {
            "service": self.s.service.code,
            "client": CLIENT,
            "client_account": "C-1",
            "defaulted_at": timezone.now() - timedelta(hours=1),
            "cause": "It missed a margin call.",
        }
        return self.fill_in("client-default", **values | more)

    def application(self, kind="client-positions", **values):
        if "case" not in vars(self.s):
            self.approve(self.notice())
        return self.fill_in(kind, **{"case": str(self.s.case), "details": "All of it"} | values)

    def auction_form(self, **more):
        return self.application(measure="auction", **window() | more)

    def offer(self, name="P1", **figures):
        """Open a round now, which departs from the application."""
        self.approve(self.auction_form())
        self.s.portfolio = self.s.load(name, account="client", **figures)
        return self.s.announce(reason=NOW)

    def unseal(self):
        self.s.unseal()

    def auction(self, **prices):
        self.offer()
        for code, price in prices.items():
            self.s.bid(code, price)
        self.unseal()

    def results(self):
        return follow(self.chief, self.s.lot).results

    def agree(self, place=0):
        confirming.confirm(actor=self.chief, lot=self.s.lot, result=self.results()[place].key)

    def conclude(self):
        self.s.sell()
