from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from cases import deadlines, tasks
from cases.postponing import propose_move
from members.mailing.models import Mail
from members.models import Notice
from proceedings.determination.services import PERFORM
from tests.proceedings.determination.defaults import let_pass
from tests.refusing import refused

HOUR = timedelta(hours=1)


def owe(s, within, code="A"):
    member = s.members.get(code)
    return deadlines.set_deadline(
        s.case,
        "test",
        PERFORM(member=member),
        due_at=timezone.now() + within,
        article="Art. 5",
        link="/notices/",
        member=member,
    )


def move(s, deadline, within, reason="The line was down"):
    due_at = timezone.now() + within
    return propose_move(actor=s.staff, deadline=deadline, due_at=due_at, reason=reason)


def sweep_twice():
    """The member's reminders so far, and the number of mails to staff."""
    tasks.remind()
    tasks.remind()
    codes = Notice.objects.filter(code__startswith="notice.deadline").order_by("pk")
    mails = Mail.objects.filter(subject_code="mail.deadline.subject")
    return [notice.code.rpartition("_")[2] for notice in codes], mails.count()


def test_a_missed_deadline_is_marked_for_staff_and_its_member_and_hidden_from_others(scenario):
    s = scenario
    deadline = owe(s, -HOUR)
    for user in (s.staff, s.traders["A"]):
        assert "Missed: Bank A makes good" in s.pages(user).get("/").text
        listed = s.api(user).get("/api/v1/deadlines/").json()["results"]
        assert [row["missed"] for row in listed if row["id"] == deadline.pk] == [True]
    shown = s.pages(s.staff).get(s.case.get_absolute_url()).text
    assert shown.count("Bank A makes good") == 1
    assert ">Missed<" in shown
    for user in (s.dmg, s.traders["B"]):
        assert "makes good" not in s.pages(user).get("/").text


def test_each_reminder_is_sent_once_and_again_after_a_move(scenario):
    s = scenario
    owe(s, 2 * HOUR)
    assert sweep_twice() == ([], 0)
    deadline = owe(s, HOUR / 2)
    assert sweep_twice() == (["near"], 0)
    let_pass(s.case, "test")
    assert sweep_twice() == (["near", "missed"], 2)
    with refused("deadline_missed", saying="Art. 5"):
        deadlines.require_in_time(s.case, "test")
    s.approve(move(s, deadline, HOUR / 2))
    deadlines.require_in_time(s.case, "test")
    assert sweep_twice() == (["near", "missed", "moved", "near"], 2)
    let_pass(s.case, "test")
    deadlines.end(s.case, "test")
    assert sweep_twice() == (["near", "missed", "moved", "near"], 2)


@pytest.mark.django_db(transaction=True)
def test_sweeps_that_run_at_once_remind_staff_once(scenario):
    owe(scenario, HOUR / 2, code=None)

    def sweep(_):
        tasks.remind()
        connection.close()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(sweep, range(3)))
    assert sweep_twice() == ([], 2)


def test_a_move_needs_a_reason_a_future_time_and_a_deadline_that_has_not_changed(scenario):
    s = scenario
    deadline = owe(s, HOUR)
    with refused("reason_required"):
        move(s, deadline, 2 * HOUR, reason=" ")
    with refused("bad_deadline"):
        move(s, deadline, -HOUR)
    proposal = move(s, deadline, 2 * HOUR)
    owe(s, 3 * HOUR)
    with refused("proposal_outdated"):
        s.approve(proposal)
    deadlines.end(s.case, "test")
    with refused("already_settled"):
        s.approve(proposal)
    with refused("deadline_ended"):
        move(s, deadline, 2 * HOUR)
