"""What followed the finished case: a final allocation, calls, payments and a recovery."""

from decimal import Decimal

from django.utils import timezone

from auction_platform.demo.cast import MILLION, approve, person
from cases.models import Case
from losses import calls, finality, jobs, recoveries, rules
from losses.models import Call, CallKind


def seed() -> None:
    staff, case = person("staff1"), Case.objects.earliest("pk")
    for job in case.allocation_jobs.order_by("version"):
        jobs.run(job.pk)
    approve(finality.propose_final(actor=staff, allocation=case.allocations.latest("version")))
    approve(calls.propose_calls(actor=staff, case=case, kind=CallKind.REPLENISHMENT))
    # All is paid, so that nothing stands before the open round on a newcomer's first page.
    for call in Call.objects.filter(case=case):
        calls.record_payment(
            actor=staff,
            call=call,
            amount=call.amount,
            paid_on=timezone.localdate(),
            reference=f"DEMO-{call.pk}",
        )
    amounts = {"amount": Decimal(3) * MILLION, "expenses": Decimal("0.2") * MILLION}
    approve(recoveries.propose_recovery(actor=staff, case=case, reference="DEMO-R1", **amounts))
    approve(
        rules.propose_for_service(
            actor=staff, service=case.service, rulebook="shch-auction", tells_cover=True
        )
    )
