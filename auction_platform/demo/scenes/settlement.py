"""The awards of the finished case are paid and transferred."""

from auction_platform.demo.cast import person
from bidding.settlement import selectors, settling
from bidding.settlement.models import Step
from cases.models import Case


def seed() -> None:
    staff, finished = person("staff1"), Case.objects.earliest("id")
    for notice in selectors.notices().filter(lot__round__case=finished):
        for step in notice.steps:
            if step == Step.PAYMENT:
                reference = f"PAY-{notice.pk:04d}"
                settling.record_payment(
                    actor=staff, notice=notice, amount=notice.payable, reference=reference
                )
            else:
                reference = f"TRF-{notice.pk:04d}"
                settling.record_transfer(actor=staff, notice=notice, reference=reference)
