"""An operational default: the missed payment, the measures, and what is paid late (Art. 5, 6)."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from cases.models import ZERO, Case
from cases.services import new_case, take_case
from groundwork import clock, live
from groundwork.calendar import business_days_after
from groundwork.figures import money
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder, save_valid
from groundwork.roles import STAFF, require_role
from members.models import ClearingService, Member, User
from members.notices import notify
from oversight import audit
from proceedings.determination.models import LatePayment, Measure, MissedPayment, Obligation
from proceedings.determination.selectors import Arrears, operational, page_of

ARTICLE = gettext_noop("Art. 5")
# The keys of the two deadlines.
LETTER, PERFORMANCE = "determination.letter", "determination.performance"

GIVE_LETTER = Phrase(
    "determination.give_letter",
    gettext_noop("%(member)s gives its sealed commitment letter (Annex 1)"),
)
PERFORM = Phrase("determination.perform", gettext_noop("%(member)s makes good what it missed"))
MISSED = Phrase(
    "determination.missed",
    gettext_noop(
        "%(member)s is in operational default in case %(case)s. "
        "Not paid by %(due_at)s: %(obligation)s, %(amount)s."
    ),
)
MEASURE_TAKEN = Phrase(
    "determination.measure_taken", gettext_noop("A measure in case %(case)s: %(measure)s.")
)
PAID = Phrase(
    "determination.paid",
    gettext_noop("%(amount)s arrived at %(paid_at)s in case %(case)s, towards: %(obligation)s."),
)


def take_operational(case: Case, actor: User) -> Case:
    case = take_case(case, actor, operational=True)
    if case.is_managed:
        message = _("This step belongs to an operational default, and case %(case)s is not one.")
        raise OutOfOrder("not_operational", message % {"case": case})
    return case


def record(case: Case, news: Sentence, actor: User) -> None:
    """The member is told of each step."""
    audit.record(news, actor=actor, case_id=case.pk)
    notify([case.defaulter_id], news, link=page_of(case))
    live.tell([live.OVERSEERS], case_id=case.pk)


def owe_performance(case: Case, due_at: datetime) -> None:
    what, member = PERFORM(member=case.defaulter), case.defaulter
    deadlines.set_deadline(
        case, PERFORMANCE, what, due_at=due_at, article=ARTICLE, link=page_of(case), member=member
    )


@transaction.atomic
def record_missed_payment(
    *,
    actor: User,
    service: ClearingService,
    defaulter: Member,
    obligation: str,
    amount: Decimal,
    due_at: datetime,
    receivable: Decimal = ZERO,
    penalty_percent: Decimal = ZERO,
) -> Case:
    """Open a case in operational default, or add to the one that the member has in the service."""
    require_role(actor, STAFF)
    if amount <= 0:
        raise Invalid("nothing_missed", _("The amount must be above zero."), field="amount")
    if due_at > clock.now():
        message = _("A payment is not missed before it is due (Art. 5).")
        raise Invalid("not_yet_due", message, field="due_at")
    if not 0 <= penalty_percent <= 100:
        raise Invalid("bad_rate", _("Give a rate from 0 to 100."), field="penalty_percent")
    if receivable and obligation == Obligation.ASSETS:
        message = _("Nothing is set off against undelivered assets (Art. 6(vi)).")
        raise Invalid("no_set_off", message, field="receivable")
    if case := operational().filter(service=service, defaulter=defaulter).first():
        case = take_operational(case, actor)
    else:
        case = new_case(service, defaulter, timezone.localdate(due_at))
    if case.missed_payments.filter(obligation=obligation, amount=amount, due_at=due_at).exists():
        raise OutOfOrder("already_recorded", _("This missed payment is recorded already."))
    missed = MissedPayment(
        case=case,
        obligation=obligation,
        amount=amount,
        due_at=due_at,
        receivable=receivable,
        penalty_percent=penalty_percent,
    )
    save_valid(missed)
    _set_deadlines(case, business_days_after(due_at, 1))
    words = {"obligation": Obligation(obligation).label, "amount": amount, "due_at": due_at}
    record(case, MISSED(member=defaulter, case=case, **words), actor)
    return case


def _set_deadlines(case: Case, key_time: datetime) -> None:
    """A further missed payment buys no time for what is still owed."""
    if not case.deadlines.filter(key=PERFORMANCE, ended_at=None).exists():
        owe_performance(case, key_time)
    if not case.deadlines.filter(key=LETTER).exists():
        tomorrow = timezone.localdate(clock.now()) + timedelta(days=1)
        deadlines.set_deadline(
            case,
            LETTER,
            GIVE_LETTER(member=case.defaulter),
            due_at=min(key_time, timezone.make_aware(datetime.combine(tomorrow, time()))),
            article=ARTICLE,
            link=page_of(case),
            member=case.defaulter,
        )


@transaction.atomic
def take_measure(*, actor: User, case: Case, kind: str, details: str = "") -> Measure:
    """Art. 7 keeps these measures for a permanent default too."""
    case = take_case(case, actor, operational=True)
    save_valid(measure := Measure(case=case, kind=kind, details=details))
    record(case, MEASURE_TAKEN(case=case, measure=Measure.Kind(kind).label), actor)
    return measure


@transaction.atomic
def record_late_payment(
    *, actor: User, missed: MissedPayment, amount: Decimal, paid_at: datetime, reference: str
) -> LatePayment:
    case = take_operational(missed.case, actor)
    missed = case.missed_payments.get(pk=missed.pk)
    if not 0 < amount <= missed.outstanding:
        message = _("Give an amount above zero, and at most the %(most)s that is outstanding.")
        raise Invalid("bad_amount", message % {"most": money(missed.outstanding)}, field="amount")
    if not missed.due_at <= paid_at <= clock.now():
        message = _("Give a time between when the payment was due and now.")
        raise Invalid("bad_time", message, field="paid_at")
    if missed.payments.filter(reference=reference).exists():
        message = _("A payment with this reference is recorded already.")
        raise Invalid("payment_recorded", message, field="reference")
    payment = LatePayment(missed=missed, amount=amount, paid_at=paid_at, reference=reference)
    save_valid(payment)
    if not Arrears(case).outstanding:
        deadlines.end(case, LETTER, PERFORMANCE)
    obligation = Obligation(missed.obligation).label
    record(case, PAID(case=case, amount=amount, paid_at=paid_at, obligation=obligation), actor)
    return payment
