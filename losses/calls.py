"""Calls for supplementary contributions and for replenishment, and what members have paid."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Sum
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases.models import ZERO, Case
from cases.services import take_case
from groundwork import clock, figures, live
from groundwork.calendar import business_days_after, is_business_day
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from losses.finality import require_in_force
from losses.models import Allocation, Call, CallKind, Payment
from members.models import Member, User
from members.notices import notify
from oversight import approvals, audit
from oversight.models import Proposal
from rulebooks.losses import RULEBOOKS, Tier

MAKE_CALLS = Phrase(
    "calls.make",
    gettext_noop(
        "%(label)s: call %(total)s from %(count)s members, by version %(version)s of case "
        "%(case)s, due at %(due_at)s."
    ),
)
CALLED = Phrase(
    "notice.called",
    gettext_noop("%(label)s: a call in case %(case)s is due at %(due_at)s."),
)
REDUCED = Phrase(
    "notice.call_reduced",
    gettext_noop("%(label)s: a correction has reduced your call in case %(case)s."),
)
PAID = Phrase(
    "call.paid",
    gettext_noop("%(label)s: recorded %(amount)s from %(member)s, on %(day)s (%(reference)s)."),
)


@dataclass
class Balance:
    """One member's calls of one kind in one case."""

    case: Case
    member: Member
    kind: CallKind
    calls: list[Call] = field(default_factory=list)
    payments: list[Payment] = field(default_factory=list)
    overdue: bool = False

    @property
    def called(self) -> Decimal:
        return sum((call.amount for call in self.calls), ZERO)

    @property
    def paid(self) -> Decimal:
        return sum((payment.amount for payment in self.payments), ZERO)

    @property
    def outstanding(self) -> Decimal:
        """Negative if the CCP owes a refund."""
        return self.called - self.paid

    @property
    def due_at(self) -> datetime | None:
        """Payments and reductions settle the calls in the order in which they fall due."""
        settled = self.paid - sum(call.amount for call in self.calls if call.amount < 0)
        for call in sorted(self.calls, key=lambda call: call.due_at):
            if (settled := settled - max(call.amount, ZERO)) < 0:
                return call.due_at
        return None


def balances(**wanted: object) -> list[Balance]:
    """Filtered by `case`, `member` or `kind`."""
    found: dict[tuple[int, int, str], Balance] = {}
    calls = Call.objects.filter(**wanted).select_related("case", "member")
    for call in calls.order_by("case", "-kind", "member__code", "id"):
        opened = Balance(call.case, call.member, CallKind(call.kind))
        found.setdefault((call.case_id, call.member_id, call.kind), opened).calls.append(call)
    for payment in Payment.objects.filter(**wanted):
        # A call and its payment may both have come in since the first query.
        if balance := found.get((payment.case_id, payment.member_id, payment.kind)):
            balance.payments.append(payment)
    now = clock.now()
    for balance in found.values():
        balance.overdue = balance.due_at is not None and balance.due_at <= now
    return list(found.values())


def cases_with_open_calls() -> set[int]:
    called, paid = (
        set(model.objects.order_by().values_list("case", "member", "kind").annotate(Sum("amount")))
        for model in (Call, Payment)
    )
    return {case_id for case_id, _member, _kind, amount in called ^ paid if amount}


def uncalled(allocation: Allocation, kind: str) -> dict[int, Decimal]:
    """By member: what this allocation charged in the tiers of that kind, less earlier calls."""
    rulebook = RULEBOOKS[allocation.rulebook]
    tiers = rulebook.callable_tiers
    if kind == CallKind.REPLENISHMENT:
        # Gains that were withheld leave no fund to fill up.
        tiers = tuple({*rulebook.member_tiers} - {*tiers, Tier.GAINS_HAIRCUT})
    members = dict(allocation.statements.values_list("member__code", "member"))
    owed: dict[int, Decimal] = defaultdict(lambda: ZERO)
    lines = allocation.lines.filter(tier__in=tiers).order_by()
    for code, amount in lines.values_list("payer").annotate(Sum("amount")):
        owed[members[code]] += amount
    earlier = Call.objects.filter(case=allocation.case_id, kind=kind)
    for member_id, amount in earlier.values_list("member", "amount"):
        owed[member_id] -= amount
    return {member_id: amount for member_id, amount in owed.items() if amount}


def usual_due_time() -> datetime:
    return business_days_after(clock.now(), 1).replace(second=0, microsecond=0)


def _check(allocation: Allocation, kind: str, due_at: datetime) -> dict[int, Decimal]:
    if due_at <= clock.now():
        raise Invalid("due_in_the_past", _("The due time has passed."), field="due_at")
    if not is_business_day(timezone.localdate(due_at, timezone.get_default_timezone())):
        raise Invalid("not_a_business_day", _("This is not a business day."), field="due_at")
    if not (amounts := uncalled(allocation, kind)):
        raise OutOfOrder("nothing_to_call", _("Nothing of this kind is left to call."))
    return amounts


@transaction.atomic
def propose_calls(
    *, actor: User, case: Case, kind: str, due_at: datetime | None = None
) -> Proposal:
    case = take_case(case, actor, closed=True)
    allocation, due_at = require_in_force(case), due_at or usual_due_time()
    amounts = _check(allocation, kind, due_at)
    sentence = MAKE_CALLS(
        kind=str(kind),
        label=CallKind(kind).label,
        total=sum(amounts.values(), ZERO),
        count=len(amounts),
        version=allocation.version,
        case=case,
        due_at=due_at,
    )
    subject = f"{reverse('calls', args=[case.pk])}#{kind}"
    return approvals.propose(sentence, actor=actor, subject=subject, case_id=case.pk)


@approvals.carries_out(MAKE_CALLS)
def _make_calls(proposal: Proposal, approver: User) -> None:
    case, step = Case.objects.get(pk=proposal.case_id or 0), proposal.sentence
    allocation, kind, due_at = require_in_force(case), step["kind"], step["due_at"]
    if allocation.version != step["version"]:
        raise OutOfOrder(
            "proposal_outdated", _("A correction has been made final since. Propose it again.")
        )
    amounts = _check(allocation, kind, due_at)
    Call.objects.bulk_create(
        Call(case=case, member_id=pk, kind=kind, allocation=allocation, amount=sum_, due_at=due_at)
        for pk, sum_ in amounts.items()
    )
    words = {"label": CallKind(kind).label, "case": case}
    raised = {member_id for member_id, amount in amounts.items() if amount > 0}
    for told, sentence in (
        (raised, CALLED(**words, due_at=due_at)),
        (amounts.keys() - raised, REDUCED(**words)),
    ):
        if told:
            notify(told, sentence, link=reverse("statements"))


@transaction.atomic
def record_payment(
    *, actor: User, call: Call, amount: Decimal, paid_on: date, reference: str
) -> Payment:
    """It counts towards all the member's calls of that kind in the case.

    One person is enough, because a negative payment undoes it.
    """
    case, member, kind = take_case(call.case, actor, closed=True), call.member, call.kind
    (balance,) = balances(case=case, member=member, kind=kind)
    if any(payment.reference == reference for payment in balance.payments):
        message = _("A payment with this reference is recorded already.")
        raise Invalid("payment_recorded", message, field="reference")
    least, most = -balance.paid, max(balance.outstanding, ZERO)
    if not amount or not least <= amount <= most:
        message = _("Give an amount other than zero, from %(least)s to %(most)s.")
        limits = {"least": figures.money(least), "most": figures.money(most)}
        raise Invalid("payment_out_of_range", message % limits, field="amount")
    if paid_on > timezone.localdate(clock.now()):
        raise Invalid("future_date", _("This date lies in the future."), field="paid_on")
    payment = Payment(
        case=case, member=member, kind=kind, amount=amount, paid_on=paid_on, reference=reference
    )
    save_valid(payment)
    entry = PAID(
        label=balance.kind.label, amount=amount, member=member, day=paid_on, reference=reference
    )
    audit.record(entry, actor=actor, case_id=case.pk)
    live.tell([live.OVERSEERS, live.member(member.pk)], case_id=case.pk)
    return payment
