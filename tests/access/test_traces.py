"""What a round leaves behind it: notices, audit entries, tasks and signals."""

import pytest
from celery.signals import before_task_publish

from members.models import Notice
from oversight.models import AuditEntry
from tests.access import planted
from tests.access.world import World
from tests.sockets import listening


@pytest.mark.parametrize(
    "spelling",
    ["-594837261.58", "−594,837,261.58", "594 837 261,58", "5.9483726158亿", "５９４８３７２６１"],
)
def test_the_search_finds_a_price_in_any_spelling(spelling):
    assert planted.found_in(f"<td>{spelling}</td>") == {"losing price"}


def test_stored_notices_and_audit_entries_hold_no_price_but_the_accepted_one(scenario):
    world = World(scenario)
    for step in world.play("decided"):
        trail = planted.found_in(str(list(AuditEntry.objects.values())))
        sold = step in ("sale", "allocation")
        assert trail & planted.PRICES == ({"winning price"} if sold else set()), step
    told = {
        (notice.member.code, secret)
        for notice in Notice.objects.all()
        for secret in planted.found_in(f"{notice} {notice.data} {notice.link}") - {"portfolio"}
    }
    # The number of an award notice has its winner's account number in it.
    assert told == {(planted.WINNER["code"], secret) for secret in ("winning price", "winner")}


def test_a_task_carries_only_the_id_of_its_job(scenario, django_capture_on_commit_callbacks):
    published = []

    def note(body, headers, **_):
        published.append((body, headers))

    before_task_publish.connect(note)
    try:
        with django_capture_on_commit_callbacks(execute=True):
            list(World(scenario).play("decided"))
    finally:
        before_task_publish.disconnect(note)
    [(body, headers)] = published
    assert (list(body[0]), body[1]) == ([scenario.case.allocation_jobs.get().pk], {})
    assert not planted.found_in(str(headers))


OVERSEERS = {"staff", "auditor"}
REVIEWERS = OVERSEERS | {"dmg", "unsworn_dmg"}
INVITED = {"trader", "viewer", "rival"}
HEARD_BY = {
    "draft": OVERSEERS,
    "announcement": REVIEWERS | INVITED,
    "bid": REVIEWERS | {"trader", "viewer"},
    "rival's bid": REVIEWERS | {"rival"},
    "cancellation": REVIEWERS | INVITED,
    "unsealing": REVIEWERS,
    "sale": REVIEWERS | INVITED,
    "allocation": OVERSEERS | INVITED,
}


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("phase", ["decided", "cancelled"])
def test_the_socket_says_only_look_again_and_only_to_those_concerned(scenario, phase):
    world = World(scenario)
    with listening() as sockets:
        for name, user in world.people.items():
            assert sockets.connect(name, user and scenario.pages(user)) == (user is not None)
        sockets.heard()
        for step in world.play(phase):
            heard = {name: set(texts) for name, texts in sockets.heard().items() if texts}
            assert heard == {name: {'{"event": "changed"}'} for name in HEARD_BY[step]}, step
