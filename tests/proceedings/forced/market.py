"""The scenario's members in a listed service. X holds 100 lots long, last settled at 50."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from cases import services as cases
from members import roster
from proceedings.forced import files, liquidating, positions, selectors, settling

LONG = files.POSITIONS.write(["K1,house,long,100,10,50"])
# At 42, A and B's client are in profit, C is at a loss, and D is on the defaulter's side.
TRADES = files.TRADES.write(
    [
        "A,,K1,2026-01-05,sell,10,45",
        "B,Q7,K1,2026-01-05,sell,20,44",
        "C,,K1,2026-01-06,sell,30,40",
        "D,,K1,2026-01-06,buy,5,41",
        "D,,K2,2026-01-06,sell,500,60",
    ]
)
HOLDINGS = files.HOLDINGS.write(["A,,10", "B,Q7,10"])


def soon():
    return timezone.now() + timedelta(hours=2)


def listed_service(s, product):
    service = roster.add_service(actor=s.staff, code=product, name="Listed", product=product)
    for member in s.members.values():
        amounts = {"fund": Decimal(1000), "supplementary": Decimal(0)}
        roster.set_contribution(actor=s.staff, member=member, service=service, **amounts)
    return service


class Market:
    def __init__(self, scenario, product="standard-rates", file=LONG):
        self.s = s = scenario
        self.case = cases.open_case(
            actor=s.staff,
            service=listed_service(s, product),
            defaulter=s.members["X"],
            default_date=timezone.localdate(),
        )
        positions.load_positions(actor=s.staff, case=self.case, file=file)

    @classmethod
    def of(cls, scenario):
        """On the scenario's own case."""
        market = cls.__new__(cls)
        market.s, market.case = scenario, scenario.case
        return market

    @property
    def position(self):
        return selectors.positions().filter(case=self.case).first()

    def step(self, service, **values):
        return service(actor=self.s.staff, position=self.position, **values)

    def order(self, **values):
        values = {"lots": 100, "limit": "44", "until": soon(), "reason": "Spread", **values}
        self.s.approve(self.step(liquidating.propose_order, **values))

    def fill(self, **values):
        usual = {"reference": "T1", "date": timezone.localdate(), "lots": 60, "price": "45"}
        return self.step(liquidating.record_fill, **usual | values)

    def force(self, **values):
        usual = {"price": "42", "file": TRADES, "reason": "No buyers", "order_cancelled": True}
        return self.step(settling.propose_forced_settlement, **usual | values)

    def compensate(self, **values):
        usual = {"price": "50", "market_price": "47", "rate": "2", "passed_on": "25"}
        usual |= {"file": HOLDINGS, "due_at": soon(), "reason": "Not paid for"}
        return self.step(settling.propose_cash_compensation, **usual | values)

    def distribute(self, **values):
        usual = {"lots": 10, "price": "49", "margin": Decimal(100), "rate": "20"}
        usual |= {"file": HOLDINGS, "due_at": soon(), "reason": "Not paid for"}
        return self.step(settling.propose_delivery_distribution, **usual | values)
