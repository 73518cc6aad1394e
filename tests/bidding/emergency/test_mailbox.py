from datetime import timedelta, timezone

import pytest

from bidding import unsealing
from bidding.emergency import holding, mailbox, tasks
from bidding.emergency import mail as mail_limits
from bidding.emergency.models import Mailbox, Message
from groundwork import clock
from oversight.models import Proposal
from tests.bidding.emergency.mails import mail, scan
from tests.refusing import refused


def propose_unsealing(scenario):
    return unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)


def propose_waiver(scenario):
    return holding.propose_waiver(actor=scenario.staff, round=scenario.round, reason="It is down")


def test_each_mail_is_queued_once_with_the_servers_time(scenario, imap):
    stamp = (clock.now() - timedelta(hours=3)).replace(microsecond=0)
    imap.deliver(mail(scan()), stamp.astimezone(timezone(timedelta(hours=-5))))
    tasks.read_mailbox()
    tasks.read_mailbox()
    # As after the server has numbered its mail afresh.
    Mailbox.objects.update(positions={imap.folder: (0, 999)})
    imap.deliver(mail(scan("another")))
    tasks.read_mailbox()
    first, _second = Message.objects.all()
    assert (first.received_at, first.member, first.flaws) == (stamp, scenario.members["A"], [])
    with imap.client() as client:
        client.select(imap.folder)
        assert client.search(None, "UNSEEN")[1] == [b"1 2"]


def test_a_bad_mail_shows_its_cause_and_blocks_no_other(scenario, imap, monkeypatch):
    monkeypatch.setattr(mail_limits, "MAX_BYTES", 5000)
    for content in (
        mail(scan("cut"))[:-90],
        mail(),
        mail(scan(), sender="stranger@example.invalid"),
        mail(scan()),
        mail(scan() + bytes(5000)),
        mail(scan("sound")),
    ):
        imap.deliver(content)
    assert mailbox.read().failure == ""
    causes = [["broken"], ["no_attachment"], ["unknown_sender"], ["duplicate"], ["too_large"], []]
    assert [message.flaws for message in Message.objects.all()] == causes
    assert "The mail is damaged" in scenario.pages(scenario.staff).get("/emergency/").text


def test_a_round_waits_for_a_reading_since_its_close(scenario, imap, settings):
    scenario.announce()
    mailbox.read()
    scenario.close()
    with refused("mailbox_unread"):
        propose_unsealing(scenario)
    with refused("mailbox_not_down"):
        propose_waiver(scenario)
    mailbox.read()
    settings.EMERGENCY_DELIVERY_SECONDS = 3600
    with refused("mailbox_unread"):
        propose_unsealing(scenario)
    settings.EMERGENCY_DELIVERY_SECONDS = 0
    Mailbox.objects.update(clock_ahead=timedelta(hours=-1))
    with refused("mailbox_unread"):
        propose_unsealing(scenario)
    Mailbox.objects.update(clock_ahead=timedelta())
    scenario.unseal()
    assert scenario.round.is_unsealed


@pytest.mark.parametrize(
    ("name", "value"),
    [("PASSWORD", "wrong"), ("FOLDERS", ["missing"]), ("TLS", True)],
)
def test_a_failed_reading_is_shown_and_counts_for_nothing(scenario, imap, settings, name, value):
    setattr(settings, f"EMERGENCY_IMAP_{name}", value)
    assert mailbox.read().read_at is None
    page = scenario.pages(scenario.staff).get("/emergency/").text
    assert "The emergency mailbox cannot be read" in page
    assert settings.EMERGENCY_IMAP_PASSWORD not in page


def test_two_staff_go_on_without_a_mailbox_that_is_down(desk, scenario, imap, settings):
    queued = desk.receive()
    scenario.close()
    settings.EMERGENCY_IMAP_PASSWORD = "wrong"
    assert scenario.api(scenario.staff).post("/api/v1/emergency/mailbox-reading/").json()["failure"]
    url = f"/rounds/{scenario.round.pk}/mailbox-waiver/"
    assert url in scenario.pages(scenario.staff).get(scenario.round.get_absolute_url()).text
    assert scenario.pages(scenario.staff).post(url, {"reason": "It is down"}).status_code == 302
    assert not holding.hold_on(scenario.round).waived
    scenario.approve(Proposal.objects.first())
    assert all("unsealed without it" in desk.last_notice(code) for code in "ABCD")
    with refused("emergency_forms_waiting"):
        propose_unsealing(scenario)
    desk.key_twice(queued)
    scenario.unseal()
    assert scenario.round.is_unsealed


def test_a_waiver_is_refused_once_the_mailbox_is_back(scenario, imap, settings):
    scenario.close()
    settings.EMERGENCY_IMAP_FOLDERS = ["missing"]
    mailbox.read()
    proposal = propose_waiver(scenario)
    settings.EMERGENCY_IMAP_FOLDERS = [imap.folder]
    mailbox.read()
    with refused("mailbox_not_down"):
        scenario.approve(proposal)


@pytest.mark.parametrize("minutes", [0, 10, -10])
def test_staff_are_warned_when_the_clocks_differ(scenario, imap, monkeypatch, minutes):
    now = clock.now
    with monkeypatch.context() as patch:
        patch.setattr(clock, "now", lambda: now() - timedelta(minutes=minutes))
        assert round(mailbox.read().clock_ahead / timedelta(minutes=1)) == minutes
    page = scenario.pages(scenario.staff).get(scenario.round.get_absolute_url()).text
    assert ("clock differs" in page) == bool(minutes)
    assert not Message.objects.exists()
