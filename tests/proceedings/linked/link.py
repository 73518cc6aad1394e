from decimal import Decimal

from django.utils import timezone

from members import roster
from proceedings.linked import end_of_day, linking, screening
from tests.proceedings.clients.assistance import Assistance, in_days, window

LIMITS = {
    "exposure_requirement": Decimal(500),
    "lockbox_limit": Decimal(500),
    "margin_tolerance": Decimal(30),
    "own_funds_left": Decimal(100),
}


def linked_ccp(scenario):
    ccp = roster.add_member(actor=scenario.staff, code="FAR", name="Faraway Clearing")
    scenario.approve(linking.propose_link(actor=scenario.staff, ccp=ccp, service=scenario.service))
    return ccp.links.get()


class Linked(Assistance):
    def __init__(self, scenario):
        self.link = linked_ccp(scenario)
        super().__init__(scenario, self.link.ccp)

    def auction_form(self, **more):
        values = {
            "service": self.s.service.code,
            "party": "Driftwood Bank",
            "default_date": timezone.localdate(),
            "transfer_date": in_days(3, 17).date(),
            "details": "All of it",
        }
        return self.fill_in("linked-auction", **values | window() | more)

    def screen(self, **paid):
        """Each needs 10, and has a tolerance of 4."""
        rows = [
            {"member": member.code, "requirement": Decimal(10), "tolerance": Decimal(4)}
            | {"paid": Decimal(paid.get(member.code, 6))}
            for member in screening.bidders_in(self.s.round)
        ]
        self.s.approve(
            screening.propose_screening(actor=self.s.staff, round=self.s.round, bidders=rows)
        )

    def unseal(self):
        self.s.close()
        self.screen()
        self.s.unseal()

    def check(self, largest=None, **more):
        """The alert threshold is 50."""
        rows = [
            {"member": member.code, "second_call": Decimal(20)}
            | {"largest_call": Decimal((largest or {}).get(member.code, 30))}
            for member in end_of_day.valid_bidders(self.s.lot)
        ]
        values = {**LIMITS, "bidders": rows, "reason": "The curves are in."} | more
        return end_of_day.propose_check(actor=self.s.staff, lot=self.s.lot, **values)

    def conclude(self):
        self.s.approve(self.check())
