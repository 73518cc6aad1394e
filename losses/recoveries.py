"""Two staff record what was recovered from a defaulter, and it goes back to those who paid.

One default may span several services, each a case. All of them are repaid together (Art. 20).
"""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Sum
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import ZERO, Case
from cases.services import take_case
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder
from losses.finality import require_in_force
from losses.models import Allocation, Recovery, Repayment
from members.models import Member, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from rulebooks.fields import CCP, DEFAULTER
from rulebooks.losses import RULEBOOKS
from rulebooks.recoveries import REMAINDER, recover_document

RECORD = Phrase(
    "recovery.record",
    gettext_noop(
        "Record a recovery of %(amount)s from %(defaulter)s (%(reference)s), with %(expenses)s of "
        "borrowed funds and expenses, and repay by the allocations %(allocations)s."
    ),
)
REPAID = Phrase(
    "notice.repaid",
    gettext_noop("You are repaid from a recovery in the default of %(defaulter)s."),
)


def _allocations(defaulter: Member, reference: str) -> list[Allocation]:
    """The defaulter's row is the lock: no one case's would keep two recoveries apart."""
    Member.objects.select_for_update(no_key=True).get(pk=defaulter.pk)
    if Recovery.objects.filter(defaulter=defaulter, reference=reference).exists():
        message = _("A payment with this reference is recorded already.")
        raise Invalid("recovery_recorded", message, field="reference")
    cases = Case.objects.permanent_defaults().filter(defaulter=defaulter).order_by("pk")
    allocations = [require_in_force(case) for case in cases]
    if len({RULEBOOKS[each.rulebook].recovery_order for each in allocations}) > 1:
        raise OutOfOrder(
            "orders_differ", _("The rulebooks of this default's cases repay in different orders.")
        )
    return allocations


@transaction.atomic
def propose_recovery(
    *, actor: User, case: Case, amount: Decimal, reference: str, expenses: Decimal = ZERO
) -> Proposal:
    case = take_case(case, actor, closed=True)
    if amount <= 0:
        raise Invalid("nothing_recovered", _("The amount must be above zero."), field="amount")
    if not 0 <= expenses <= amount:
        message = _("Give an amount from zero to the amount recovered.")
        raise Invalid("expenses_out_of_range", message, field="expenses")
    sentence = RECORD(
        amount=amount,
        expenses=expenses,
        reference=reference,
        defaulter=case.defaulter,
        allocations=_allocations(case.defaulter, reference),
    )
    subject = reverse("recoveries", args=[case.pk])
    return approvals.propose(sentence, actor=actor, subject=subject, case_id=case.pk)


@approvals.carries_out(RECORD)
def _record(proposal: Proposal, approver: User) -> None:
    step, defaulter = proposal.sentence, Case.objects.get(pk=proposal.case_id or 0).defaulter
    allocations = _allocations(defaulter, step["reference"])
    if list(map(str, allocations)) != step["allocations"]:
        raise OutOfOrder(
            "proposal_outdated", _("A correction has been made final since. Propose it again.")
        )
    document = {
        "order": RULEBOOKS[allocations[0].rulebook].recovery_order,
        "amount": str(step["amount"]),
        "expenses": str(step["expenses"]),
        "services": [{"id": str(each.case), "paid": _claims(each)} for each in allocations],
    }
    lines = recover_document(document).lines
    rest = {line.payee: line.amount for line in lines if line.tier == REMAINDER}
    recovery = Recovery.objects.create(
        defaulter=defaulter,
        proposal=proposal,
        input=document,
        to_defaulter=rest.get(DEFAULTER, ZERO),
        kept_by_ccp=rest.get(CCP, ZERO),
        **{name: step[name] for name in ("reference", "amount", "expenses")},
    )
    cases = {str(each.case): each.case for each in allocations}
    repayments = Repayment.objects.bulk_create(
        Repayment(
            recovery=recovery,
            case=cases[line.service],
            tier=line.tier,
            payer=line.payee,
            amount=line.amount,
        )
        for line in lines
        if line.service
    )
    repaid = Member.objects.filter(code__in={row.payer for row in repayments})
    notify(
        list(repaid.values_list("pk", flat=True)),
        REPAID(defaulter=defaulter),
        link=reverse("statements"),
    )


def _claims(allocation: Allocation) -> list[dict[str, Any]]:
    """What each payer bore in each tier, and how much of it has come back."""
    lines = allocation.lines.exclude(payer=DEFAULTER).order_by("payer", "tier")
    paid = {(payer, tier): total for payer, tier, total in _totals(lines)}
    repaid = {}
    surplus: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for payer, tier, total in _totals(allocation.case.repayments.order_by()):
        repaid[payer, tier] = min(total, paid.get((payer, tier), ZERO))
        surplus[payer] += total - repaid[payer, tier]
    claims = []
    for (payer, tier), amount in paid.items():
        # A correction may have moved a charge out of a tier that was repaid. That still counts.
        back = repaid.get((payer, tier), ZERO)
        moved = min(surplus[payer], amount - back)
        surplus[payer] -= moved
        claims.append(
            {"tier": tier, "payer": payer, "amount": str(amount), "repaid": str(back + moved)}
        )
    return claims


def _totals(rows: Any) -> list[tuple[str, str, Decimal]]:
    return list(rows.values_list("payer", "tier").annotate(Sum("amount")))
