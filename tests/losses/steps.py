"""Steps after the auction, on the scenario of `tests/scenario.py`."""

from collections import Counter
from decimal import Decimal

from cases.services import record_resources
from losses import finality, rules


def by(field, allocation):
    totals = Counter()
    for line in allocation.lines.all():
        totals[getattr(line, field)] += line.amount
    return dict(totals)


def record(scenario, **figures):
    amounts = {name: Decimal(figure) for name, figure in figures.items()}
    record_resources(actor=scenario.staff, case=scenario.case, **amounts)


def sell_at(scenario, price):
    scenario.bid("A", price)
    scenario.sell()
    return scenario.allocate()


def make_final(scenario, reason=""):
    allocation = scenario.allocate()
    scenario.approve(
        finality.propose_final(actor=scenario.staff, allocation=allocation, reason=reason)
    )
    return allocation


def choose(scenario, rulebook, **more):
    scenario.approve(
        rules.propose_for_case(
            actor=scenario.staff, case=scenario.case, rulebook=rulebook, reason="Test", **more
        )
    )


def enter(scenario, **inputs):
    return rules.enter_inputs(actor=scenario.staff, case=scenario.case, **inputs)
