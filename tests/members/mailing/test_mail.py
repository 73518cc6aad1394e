from datetime import timedelta
from decimal import Decimal

import pytest
from django.db.models import F

from bidding.running import CANCELLED
from bidding.telling import WON_AND_IS_PAID
from members.mailing import delivery
from members.mailing.models import Mail
from members.mailing.outbox import send_mail
from members.notices import notify
from members.signin.suspension import suspend
from tests.mailbox import Mailbox

NEWS = CANCELLED(round="7", reason="Error")


@pytest.fixture
def mailbox(db, settings):
    box = Mailbox()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", box.port, False
    return box


def age(minutes):
    back = timedelta(minutes=minutes)
    Mail.objects.update(due_at=F("due_at") - back, queued_at=F("queued_at") - back)


def test_mail_waits_out_a_dead_server_and_then_goes_once(scenario, mailbox, settings):
    send_mail(to="a@example.invalid", subject=NEWS, body=NEWS, link="/notices/")
    delivery.sweep()
    age(3)
    staff = scenario.pages(scenario.staff)
    assert "/mail/" in staff.get("/").text
    assert "ConnectionRefusedError" in staff.get("/mail/").text
    with mailbox.serving():
        delivery.sweep()
        age(10)
        delivery.sweep()
    (message,) = mailbox.messages.queue
    for part in ("Round 7 is cancelled", "已取消", f"{settings.SITE_URL}/notices/"):
        assert part in message.get_content()
    assert Mail.objects.get().encrypted_link == ""
    assert "/mail/" not in staff.get("/").text


def test_a_refused_address_holds_up_no_other(mailbox):
    mailbox.refusals = {"gone@example.invalid": "550 Unknown", "full@example.invalid": "452 Full"}
    for to in (*mailbox.refusals, "two\nlines@example.invalid", "fine@example.invalid"):
        send_mail(to=to, subject=NEWS, body=NEWS)
    with mailbox.serving():
        delivery.sweep()
    states = Mail.objects.order_by("id").values_list("state", flat=True)
    assert list(states) == ["failed", "waiting", "failed", "sent"]


def test_typed_text_cannot_add_a_header(mailbox):
    subject = CANCELLED(round="7", reason="原因\r\nBcc: other@example.invalid")
    send_mail(to="a@example.invalid", subject=subject, body=NEWS)
    with mailbox.serving():
        delivery.sweep()
    (message,) = mailbox.messages.queue
    assert message["Bcc"] is None
    assert "原因 Bcc: other@example.invalid" in message["Subject"]


def test_a_notice_is_mailed_to_the_members_active_people_with_no_price(scenario):
    suspend(user=scenario.traders["B"], actor=scenario.staff)
    members = [scenario.members[code].pk for code in "AB"]
    notify(members, CANCELLED(round="7", reason="A bid of 4321 leaked"), link="/")
    notify(members, WON_AND_IS_PAID(lot="P1", amount=Decimal(4321)), link="/")
    won, cancelled = Mail.objects.all()
    assert {won.to, cancelled.to} == {scenario.traders["A"].email}
    assert "Round 7 is cancelled" in cancelled.text
    assert "pays" not in won.text
    assert "4321" not in str(list(Mail.objects.values("data", "subject_data")))


def test_the_outbox_shows_the_demos_mail_only_which_is_never_sent(mailbox, settings, client):
    send_mail(to="real@example.invalid", subject=NEWS, body=NEWS)
    assert client.get("/outbox/").status_code == 404
    settings.DEMO_MODE, settings.ROOT_URLCONF = True, "tests.auction_platform.test_demo_mode"
    send_mail(to="demo@example.invalid", subject=NEWS, body=NEWS)
    assert [mail.to for mail in client.get("/outbox/").context["page"]] == ["demo@example.invalid"]
    with mailbox.serving():
        delivery.sweep()
    assert [message["To"] for message in mailbox.messages.queue] == ["real@example.invalid"]
