from cases.services import open_case
from proceedings.closing.closing import propose_close
from tests.access.table import OVERSEERS, STAFF, form, get, people
from tests.proceedings.determination.defaults import further_service

CASE = "/cases/<case_id>/"
API = "/api/v1" + CASE
EMPTY = {"using": {"case_id": "empty_case_id"}, "timeless": True}
CLOSED = {"using": {"case_id": "closed_case_id"}, "timeless": True}

ROUTES = [
    get(OVERSEERS, CASE + "report/", API + "report/", API + "timeline/", API + "close/"),
    form(STAFF, CASE + "close/", API + "close/", **EMPTY),
    get(
        OVERSEERS | people("uninvited"), CASE + "resources-used/", API + "resources-used/", **CLOSED
    ),
]


def set_up(world):
    """In a service of their own, which of the table's people only the uninvited one is in."""
    s = world.scenario
    service = further_service(s, "END", ["A", "B", "LATE"])
    closed, empty = (
        open_case(
            actor=s.staff,
            service=service,
            defaulter=s.members[code],
            default_date=s.case.default_date,
        )
        for code in "AB"
    )
    s.approve(propose_close(actor=s.staff, case=closed))
    world.arguments |= {"closed_case_id": closed.pk, "empty_case_id": empty.pk}
