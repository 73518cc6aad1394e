"""One member missed a margin call and made it good. Another is in operational default now."""

from datetime import timedelta
from decimal import Decimal

from auction_platform.demo.cast import MILLION, open_demo_account, person
from cases.models import Case
from groundwork import clock
from groundwork.roles import Role
from members import roster
from members.models import ClearingService, Member
from oversight import approvals
from proceedings.determination import curing, services
from proceedings.determination.models import Measure, Obligation

ACCOUNTS = (("debtor", Role.CHIEF_OPERATOR, "Hourglass Bank chief operator", "沙漏银行首席操作员"),)


def _admit(service: ClearingService, code: str, name: str, name_zh: str) -> Member:
    staff = person("staff1")
    member = roster.add_member(actor=staff, code=code, name=name, name_zh=name_zh)
    amounts = {"fund": 4 * MILLION, "supplementary": 4 * MILLION}
    roster.set_contribution(actor=staff, member=member, service=service, **amounts)
    return member


def _miss(service: ClearingService, member: Member, millions: int) -> Case:
    return services.record_missed_payment(
        actor=person("staff1"),
        service=service,
        defaulter=member,
        obligation=Obligation.MARGIN,
        amount=millions * MILLION,
        due_at=clock.now().replace(minute=0, second=0, microsecond=0) - timedelta(hours=1),
        penalty_percent=Decimal("0.05"),
    )


def seed() -> None:
    """In a service of their own, so that the tour's rounds have the same bidders."""
    staff = person("staff1")
    service = roster.add_service(
        actor=staff, code="XIRS", name="Long-dated swaps", name_zh="长期限利率互换"
    )
    cured = _miss(service, _admit(service, "SUNDIAL", "Sundial Securities", "日晷证券"), 2)
    missed = cured.missed_payments.get()
    services.record_late_payment(
        actor=staff, missed=missed, amount=missed.amount, paid_at=clock.now(), reference="DEMO-L1"
    )
    approvals.approve(proposal=curing.propose_cure(actor=staff, case=cured), actor=person("staff2"))
    member = _admit(service, "HOURGLASS", "Hourglass Bank", "沙漏银行")
    open_demo_account(*ACCOUNTS[0], member=member)
    services.take_measure(actor=staff, case=_miss(service, member, 7), kind=Measure.Kind.ACCOUNTS)
