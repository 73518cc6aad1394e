from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from proceedings.determination.permanence import propose_permanent
from proceedings.determination.services import record_late_payment, record_missed_payment
from tests.access.table import MEMBERS, OVERSEERS, STAFF, form, get, people
from tests.proceedings.determination.defaults import further_service

API = "/api/v1"
CASE = "/cases/<case_id>/"
PAYMENTS = "/missed-payments/<missed_id>/payments/"
BOTH_SIDES = OVERSEERS | people("defaulter")


def on(name):
    return {"using": {"case_id": name}, "timeless": True}


def missed(world):
    s = world.scenario
    parties = {"service": s.service.pk, "defaulter": s.members["C"].pk}
    terms = {"obligation": "margin", "receivable": Decimal(0), "penalty_percent": "0.05"}
    return {**parties, **terms, "amount": Decimal(5), "due_at": timezone.now()}


def paid(world):
    return {"amount": Decimal(1), "paid_at": timezone.now(), "reference": "P-2"}


def finding(world):
    s = world.scenario
    parties = {"services": [s.service.pk], "defaulter": s.members["C"].pk}
    return {**parties, "ground": "other", "reason": "Its licence was revoked"}


MEASURE = {"kind": "restrict"}
ROUTES = [
    get(OVERSEERS | MEMBERS, API + "/determinations/", timeless=True),
    get(BOTH_SIDES, CASE + "determination/", API + CASE + "determination/"),
    get(BOTH_SIDES, CASE + "default-notice/", API + CASE + "default-notice/", timeless=True),
    form(STAFF, "/missed-payments/new/", API + "/missed-payments/", missed, timeless=True),
    form(STAFF, PAYMENTS + "new/", API + PAYMENTS, paid, timeless=True),
    form(STAFF, CASE + "measures/new/", API + CASE + "measures/", MEASURE, timeless=True),
    form(STAFF, CASE + "cure/", API + CASE + "cure/", {"reason": "Paid"}, **on("paid_up_id")),
    form(STAFF, "/permanent-defaults/new/", API + "/permanent-defaults/", finding, timeless=True),
    form(STAFF, CASE + "permanent/", API + "/permanent-defaults/", finding, timeless=True)[:2],
]


def set_up(world):
    """The operational defaults are in a service of their own, so that the round is left alone."""
    s, due_at = world.scenario, timezone.now() - timedelta(hours=1)
    service = further_service(s, "DET", "AB")
    terms = {"service": service, "obligation": "margin", "amount": Decimal(5), "due_at": due_at}
    owing, paid_up = (
        record_missed_payment(actor=s.staff, defaulter=s.members[code], **terms) for code in "AB"
    )
    payment = paid(world) | {"amount": Decimal(5)}
    record_late_payment(actor=s.staff, missed=paid_up.missed_payments.get(), **payment)
    step = {"services": [s.service], "ground": "other", "reason": "Wound up"}
    s.approve(propose_permanent(actor=s.staff, defaulter=s.members["X"], **step))
    world.arguments |= {
        "missed_id": owing.missed_payments.get().pk,
        "paid_up_id": paid_up.pk,
    }
