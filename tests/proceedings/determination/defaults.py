"""Steps of a determination, on the scenario."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from members import roster
from proceedings.determination import permanence, services


def further_service(s, code, members):
    service = roster.add_service(actor=s.staff, code=code, name=f"Service {code}")
    amounts = {"fund": Decimal(10), "supplementary": Decimal(10)}
    for each in members:
        roster.set_contribution(actor=s.staff, member=s.members[each], service=service, **amounts)
    return service


def miss(s, code="X", *, ago=timedelta(minutes=1), **more):
    values = {"obligation": "margin", "amount": Decimal(1000), "due_at": timezone.now() - ago}
    return services.record_missed_payment(
        actor=s.staff, defaulter=s.members[code], **{"service": s.service, **values, **more}
    )


def pay(s, case, amount=1000, **more):
    values = {"amount": Decimal(amount), "paid_at": timezone.now(), "reference": f"P-{amount}"}
    missed = case.missed_payments.last()
    return services.record_late_payment(actor=s.staff, missed=missed, **values | more)


def propose_permanent(s, code="X", *, ground="other", **more):
    values = {"services": [s.service], "reason": "Its licence was revoked", **more}
    return permanence.propose_permanent(
        actor=s.staff, defaulter=s.members[code], ground=ground, **values
    )


def let_pass(case, key):
    """Bring a deadline forward, in place of waiting for it."""
    assert case.deadlines.filter(key=key).update(due_at=timezone.now() - timedelta(seconds=1))
