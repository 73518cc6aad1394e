from concurrent.futures import ThreadPoolExecutor
from io import StringIO
from threading import Barrier

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from groundwork import clock
from groundwork.refusals import Refusal
from groundwork.roles import Role
from members.mailing.models import Mail
from members.models import User
from members.signin import lockout, staffing, suspension
from members.signin.models import Guard
from oversight import approvals
from oversight.models import Proposal
from tests.doors import both_doors, submit
from tests.refusing import refused

SEAT = {"username": "seat9", "role": "dmg", "name": "Seat 9", "email": "seat9@example.invalid"}
FIRST = ["--first", "one", "Officer 1", "one@example.invalid"]


@both_doors
def test_an_account_is_opened_by_two_staff_and_its_owner_sets_the_password(scenario, door, client):
    def propose(**values):
        return submit(scenario, door, scenario.staff, "/accounts/new/", "/accounts/", SEAT | values)

    assert "name an employer" in propose()
    assert propose(employer="Kite", role="trader").startswith("400")
    assert "is taken" in propose(employer="Kite", username="STAFF1")
    assert "already has an account" in propose(employer="Kite", email=scenario.staff.email)
    assert propose(employer="Kite") is None
    assert not User.objects.filter(username="seat9").exists()
    with refused("own_proposal"):
        approvals.approve(proposal=Proposal.objects.get(), actor=scenario.staff)
    scenario.approve(Proposal.objects.get())
    seat = User.objects.get(username="seat9")
    assert (seat.role, seat.employer, seat.has_usable_password()) == ("dmg", "Kite", False)
    assert "seat9" in client.get(Mail.objects.get(to=seat.email).link).text


def test_a_new_address_voids_what_was_meant_for_the_old(scenario, client):
    about = {"actor": scenario.staff, "user": scenario.dmg}
    scenario.approve(staffing.propose_step(**about, step="reset"))
    stale = staffing.propose_step(**about, step="reset")
    with refused("employer_required"):
        staffing.propose_amendment(**about, employer="")
    scenario.approve(staffing.propose_amendment(**about, email="moved@example.invalid"))
    assert User.objects.get(pk=scenario.dmg.pk).email == "moved@example.invalid"
    assert client.get(Mail.objects.get(to=scenario.dmg.email).link).status_code == 404
    assert client.get(Mail.objects.get(to="moved@example.invalid").link).status_code == 200
    with refused("address_changed"):
        scenario.approve(stale)


def test_staff_cannot_reach_a_members_people_here(scenario):
    path = f"/api/v1/accounts/{scenario.traders['A'].pk}/reset/"
    assert scenario.api(scenario.staff).post(path).status_code == 404


def test_a_suspended_officers_proposal_is_not_carried_out(scenario):
    third = scenario.account("staff3", Role.STAFF)
    proposal = staffing.propose_step(actor=third, user=scenario.auditor, step="suspend")
    suspension.suspend(user=third, actor=scenario.staff)
    with refused("officer_suspended"):
        scenario.approve(proposal)


@pytest.mark.django_db(transaction=True)
def test_two_active_staff_remain_even_when_suspensions_race(scenario):
    with refused("too_few_staff"):
        staffing.propose_step(actor=scenario.staff, user=scenario.approver, step="suspend")
    third = scenario.account("staff3", Role.STAFF)
    proposals = [
        staffing.propose_step(actor=user, user=user, step="suspend")
        for user in (third, scenario.staff)
    ]
    start = Barrier(2)

    def approve(proposal):
        try:
            connection.ensure_connection()
            start.wait()
            return scenario.approve(proposal) and None
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        assert set(pool.map(approve, proposals)) == {None, "too_few_staff"}
    assert User.objects.filter(role="staff", is_active=True).count() == 2


def test_the_command_opens_two_different_officers_and_only_once(db, client, settings):
    with pytest.raises(CommandError, match="already has an account"):
        call_command("first_staff", *FIRST, "--second", "two", "Officer 2", "ONE@example.invalid")
    assert not User.objects.exists()
    arguments = [*FIRST, "--second", "two", "Officer 2", "two@example.invalid"]
    call_command("first_staff", *arguments, stdout=(printed := StringIO()))
    call_command("reset_staff", "one", stdout=printed)
    paths = [line.partition(settings.SITE_URL)[2] for line in printed.getvalue().splitlines()]
    assert [client.get(path).status_code for path in paths] == [404, 200, 200]
    with pytest.raises(CommandError, match="staff already"):
        call_command("first_staff", *arguments)


@pytest.mark.parametrize("path", ["/accounts/", "/api/v1/accounts/"])
def test_the_list_shows_locks_without_a_query_for_each_account(scenario, path):
    client = (scenario.api if "api" in path else scenario.pages)(scenario.staff)

    def read_with_another_barred(name):
        barred = {"wrong_passwords": lockout.TRIES, "last_wrong_password_at": clock.now()}
        Guard.objects.update_or_create(user=scenario.account(name, Role.AUDITOR), defaults=barred)
        client.get(path)
        with CaptureQueriesContext(connection) as queries:
            text = client.get(path).text
        return len(queries), text.count('"is_locked":true') + text.count(">Locked<")

    queries, locked = read_with_another_barred("one")
    assert (locked, read_with_another_barred("two")) == (1, (queries, 2))
    with refused("not_applicable"):
        staffing.propose_step(actor=scenario.staff, user=scenario.dmg, step="unlock")
