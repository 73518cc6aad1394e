"""The world has no assisted case, so its routes stop at a 404. test_applicants.py has one."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone

from members import roster
from proceedings.linked.models import Certificate
from tests.access.table import MEMBERS, OVERSEERS, STAFF, form, get, send
from tests.proceedings.linked.link import LIMITS, linked_ccp

API = "/api/v1"
READERS, NOBODY = OVERSEERS | MEMBERS, frozenset()
CASE, RESULT = "/assisted-cases/<case_id>/", "/lots/<lot_id>/result/"
OUTCOME = "/assistance-applications/<application_id>/outcome/"
LINKS, LINK = "/linked-ccps/", "/linked-ccps/<link_id>/"
CERTIFICATE = "/net-sums/<certificate_id>/"
SCREENING, CHECK = "/rounds/<round_id>/screening/", "/lots/<lot_id>/end-of-day-check/"
ONCE = {"timeless": True}
ABSENT = {"status": 404, **ONCE}
ONE = Decimal("1.00")
SCREENED = {"bidders": [{"member": "A", "requirement": "1", "tolerance": "1", "paid": "0"}]}
CALLS = {"bidders": [{"member": "A", "largest_call": "1", "second_call": "1"}], **LIMITS}
NET_SUM = dict.fromkeys(Certificate.AMOUNTS, ONE) | {
    "defaulting": "own",
    "terminated_on": date(2026, 1, 5),
    "other_amounts": Decimal("0.00"),
}


def new_link(world):
    return {"ccp": world.unlinked.pk, "service": world.scenario.service.pk}


def default(world):
    return {
        "ground": "insolvency",
        "since": timezone.now() - timedelta(hours=1),
        "reason": "Failed",
    }


def absent(page, data):
    """A page looks for its subject before it reads its form."""
    return [
        *get(STAFF, page, **ABSENT),
        *send("POST", STAFF, page, **ABSENT),
        *send("POST", STAFF, API + page, data=data, **ABSENT),
    ]


ROUTES = [
    get(READERS, "/assisted-cases/", API + "/assisted-cases/", LINKS, API + LINKS, **ONCE),
    get(READERS, CASE, API + CASE, RESULT, API + RESULT, **ABSENT),
    send("POST", READERS, RESULT, **ABSENT),
    send("POST", NOBODY, API + RESULT, data={"agrees": False}, **ONCE),
    absent(OUTCOME, {"outcome": "done", "note": "Booked"}),
    absent(SCREENING, SCREENED),
    get(OVERSEERS, API + SCREENING, **ABSENT),
    absent(CHECK, CALLS),
    form(STAFF, LINKS + "new/", API + LINKS, new_link, **ONCE),
    get(OVERSEERS, LINK, CERTIFICATE, API + CERTIFICATE, **ONCE),
    get(READERS, API + "/net-sums/", **ONCE),
    form(STAFF, LINK + "default/", API + LINK + "default/", default, **ONCE),
    form(
        STAFF,
        LINK + "termination/",
        API + LINK + "termination/",
        NET_SUM | {"reason": "By notice"},
        **ONCE,
    ),
]


def set_up(world):
    s = world.scenario
    link = linked_ccp(s)
    world.unlinked = roster.add_member(actor=s.staff, code="YONDER", name="Yonder Clearing")
    ended = world.unlinked.links.create(
        service=roster.add_service(actor=s.staff, code="OLD", name="Old")
    )
    world.arguments |= {
        "application_id": 0,
        "link_id": link.pk,
        "certificate_id": ended.certificates.create(**NET_SUM).pk,
    }
