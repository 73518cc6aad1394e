from datetime import timedelta

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from bidding import deciding, running, unsealing, visibility
from bidding.emergency import desk as rules
from bidding.emergency import intake
from bidding.emergency.models import Keying, Message
from groundwork import clock
from members.models import User
from oversight import approvals
from oversight.models import AuditEntry
from tests.bidding.emergency.mails import mail, scan
from tests.refusing import refused, refused_by_database


def test_only_a_desk_officer_who_has_opened_a_message_sees_it(desk, scenario):
    message = desk.receive(mail(scan(), subject="<i>Our price</i>", name="secret.png"))
    url, api = message.get_absolute_url(), f"/api/v1{message.get_absolute_url()}"
    for person in (scenario.staff, scenario.auditor, desk.first):
        client = scenario.pages(person)
        assert "Our price" not in client.get(url).text + client.get("/emergency/").text
        for path in (f"{url}files/1/", f"{url}key/", f"{url}set-aside/", f"{api}files/0/"):
            assert client.get(path).status_code == 403
    assert scenario.api(scenario.staff).post(f"{api}opening/").json()["code"] == "not_on_desk"
    with refused("not_on_desk"):
        intake.upload(actor=scenario.staff, file=scan(), received_at=clock.now())

    client = scenario.pages(desk.first)
    assert "&lt;i&gt;Our price" in client.post(f"{url}open/", follow=True).text
    file = client.get(f"{url}files/1/")
    assert (file.content, file["Content-Type"]) == (scan(), "image/png")
    assert file["Content-Disposition"].startswith("attachment")
    looks = AuditEntry.objects.filter(actor=desk.first, kind="look")
    assert {look.code for look in looks} == {"look.emergency", "look.emergency_file"}

    scenario.approve(rules.propose_seat(actor=scenario.staff, officer=desk.first, seated=False))
    assert client.get(f"{url}files/1/").status_code == 403
    assert rules.stays_out(desk.first, scenario.round)


def test_whoever_saw_a_form_takes_no_part_in_the_round(desk, scenario):
    s = scenario
    desk.key_twice(desk.receive())
    with refused("saw_emergency_form"):
        running.propose_cancellation(actor=desk.first, round=s.round, reason="I saw the price")
    s.close()
    proposal = unsealing.propose_unsealing(actor=s.staff, round=s.round)
    with refused("saw_emergency_form"):
        approvals.approve(proposal=proposal, actor=desk.second)
    s.approve(proposal)
    with refused("saw_emergency_form"):
        deciding.propose_failure(
            actor=desk.first,
            lot=s.lot,
            next_round_at=clock.now() + timedelta(hours=1),
            reason="Low",
        )
    assert not rules.stays_out(desk.first, s.announce(s.load("P2")))


def test_whoever_saw_a_form_is_offered_no_step_in_the_round(desk, scenario):
    s, url = scenario, scenario.round.get_absolute_url()
    desk.key_twice(desk.receive())
    barred, free = s.pages(desk.first), s.pages(s.approver)

    def offered(path, *texts):
        return [[text in who.get(path).text for text in texts] for who in (barred, free)]

    assert offered(url, f"{url}extend/", f"{url}cancel/") == [[False] * 2, [True] * 2]
    s.close()
    assert offered(url, "Propose to unseal") == offered("/", "Unseal round") == [[False], [True]]
    proposal = unsealing.propose_unsealing(actor=s.staff, round=s.round)
    for path in ("/", url, proposal.get_absolute_url()):
        answers = offered(path, ">Approve<", "Reject the proposal", 'class="count"')
        assert answers == [[False] * 3, [True] * 3]


def test_a_look_after_proposing_stops_the_proposal(desk, scenario):
    scenario.close()
    proposal = unsealing.propose_unsealing(actor=desk.first, round=scenario.round)
    intake.upload(actor=desk.first, file=scan(), received_at=clock.now())
    with refused("saw_emergency_form"):
        scenario.approve(proposal)
    page = scenario.pages(scenario.approver).get(proposal.get_absolute_url()).text
    assert ">Approve<" not in page
    assert "Reject the proposal" in page


def test_no_look_leaves_fewer_than_two_staff_to_decide(desk, scenario):
    User.objects.filter(pk=scenario.approver.pk).update(is_active=False)
    message = desk.receive()
    rules.open_message(actor=desk.first, message=message)
    rules.open_message(actor=desk.first, message=desk.receive())
    with refused("too_few_deciders"):
        rules.open_message(actor=desk.second, message=message)


def test_the_database_holds_nothing_of_a_form_in_the_clear(desk):
    secret = "987654.32"
    message = desk.receive(mail(scan() + secret.encode(), subject=secret, name=secret))
    desk.key(desk.first, message, "-1")
    assert desk.key_twice(message, f"-{secret}", override=True).result == "taken"
    with connection.cursor() as cursor:
        for model in apps.get_models():
            cursor.execute(f"SELECT string_agg(t::text, '') FROM {model._meta.db_table} t")
            dump = cursor.fetchone()[0] or ""
            assert secret not in dump
            assert secret.encode().hex() not in dump
    assert len({len(keying.sealed) for keying in Keying.objects.all()}) == 1
    assert len(message.sealed) == len(desk.receive().sealed)
    with refused_by_database("append-only"):
        Message.objects.update(received_at=clock.now())


@pytest.mark.parametrize("content", [scan(), mail(scan())], ids=["scan", "mail"])
def test_an_upload_is_queued_once_at_its_stated_time(desk, scenario, content):
    when = scenario.round.opens_at
    for _attempt in range(2):
        values = {"file": SimpleUploadedFile("form", content), "received_at": when.isoformat()}
        answer = scenario.api(desk.first).post("/api/v1/emergency/messages/", values, "multipart")
        assert (answer.status_code, answer.json()["flaws"]) == (201, [])
    message = Message.objects.get()
    assert (message.received_at, message.uploader) == (when, desk.first)
    assert rules.file_of(desk.first, message, 1) == scan()


@pytest.mark.parametrize(
    ("file", "hours", "code"),
    [
        (b"<html>", 0, "not_a_scan"),
        (b"%PDF-1.7 and no more", 0, "cut_short"),
        (scan() + bytes(10 * 2**20), 0, "too_large"),
        (scan(), 1, "in_future"),
    ],
    ids=range(4),
)
def test_a_bad_upload_is_refused(desk, file, hours, code):
    with refused(code):
        intake.upload(actor=desk.first, file=file, received_at=clock.now() + timedelta(hours=hours))


def test_the_notice_leads_to_a_filled_form_that_works_offline(scenario, settings):
    settings.EMERGENCY_ADDRESS = "emergency@ccp.invalid"
    lot, client = scenario.lot, scenario.pages(scenario.traders["A"])
    notice = scenario.members["A"].notices.get()
    assert f"/lots/{lot.pk}/emergency-form/" in client.get(notice.link).text
    form = client.get(f"/lots/{lot.pk}/emergency-form.html").text
    for filled in ("Bank A", str(lot), "traderA@example.invalid", "emergency@ccp.invalid"):
        assert filled in form
    assert "href=" not in form
    assert "src=" not in form


def test_whoever_saw_a_form_neither_sees_the_ranking_nor_rejects_a_decision(desk, scenario):
    s = scenario
    desk.key_twice(desk.receive())
    s.unseal()
    with refused("saw_emergency_form"):
        visibility.ranking(desk.first, s.lot)
    sale = deciding.propose_sale(actor=s.staff, lot=s.lot, pseudonym=s.lot.ranking.get().pseudonym)
    with refused("saw_emergency_form"):
        approvals.reject(proposal=sale, actor=desk.first, reason="I know a better price")
    s.approve(sale)
    assert visibility.ranking(desk.first, s.lot)[0].accepted
