"""All three keys are changed in the middle of a round, and nothing made before is lost."""

import pytest
from django.core.exceptions import ImproperlyConfigured

from bidding import keys
from bidding.emergency.models import Flaw
from members.mailing.models import Mail
from members.paperwork.models import Paper
from members.paperwork.selectors import paper_behind
from members.signin.links import send_password_link
from tests.bidding.bonds import ladder
from tests.bidding.emergency.conftest import Desk
from tests.bidding.emergency.mails import mail, scan
from tests.bidding.test_house_controls import control
from tests.members.signin.conftest import Person, is_in
from tests.promises.test_4_sealed import new_key
from tests.promises.test_5_proofs import verify
from tests.promises.test_5_replay import run


def test_everything_made_under_the_old_keys_stays_good(scenario, settings):
    desk, person = Desk(scenario), Person(scenario.traders["C"])
    receipt, browser = scenario.bid("B", -100).document, scenario.pages(scenario.staff)
    control(scenario, confirms_bids=True)
    assert ladder(scenario, "A", ("-101", None)).draft
    message = desk.receive(content := mail(form := scan()))
    desk.key(desk.first, message, code="D")
    link = send_password_link(user=scenario.dmg, actor=None)
    application = Paper.objects.create(kind_code="application", values={})
    follow_key = application.key

    old = {name: getattr(settings, name) for name in ("SEALING_KEYS", "SECRET_KEY")}
    public = keys.signing_key().public
    settings.SECRET_KEY, settings.SEALING_KEYS = new_key(), [new_key()]
    settings.SIGNING_KEYS = [new_key()]
    lost = run("verify_database")
    for what in ("bid ", "bidding.Draft", "Message", "File", "Keying", "second factor of traderC"):
        assert what in lost
    settings.SEALING_KEYS = [*settings.SEALING_KEYS, *old["SEALING_KEYS"]]
    assert "which is not among the keys" in run("verify_database")
    settings.SIGNING_KEYS = [*settings.SIGNING_KEYS, f"public:{public}"]
    settings.SECRET_KEY_FALLBACKS = [old["SECRET_KEY"]]

    assert verify(receipt)["price"] == "-100.00"
    assert is_in(browser)
    assert is_in(person.send(code=person.code()).client)
    assert Mail.objects.latest("pk").link == link
    assert paper_behind(follow_key) == application
    assert desk.receive(content, at=message.received_at) == message
    again = desk.receive(mail(form, subject="Again"))
    assert Flaw.DUPLICATE in again.flaws
    assert desk.key(desk.second, message, code="D").finding
    for officer in desk.officers:
        desk.set_aside(officer, again)
    scenario.sell()
    assert scenario.round.closing_record["key_id"] != receipt["key_id"]
    assert [row.price for row in scenario.lot.ranking.all()] == [-95, -100]
    assert run("verify_database").endswith("The database holds.\n")


def test_a_public_half_cannot_be_the_key_in_use(settings):
    settings.SIGNING_KEYS = [f"public:{keys.signing_key().public}"]
    with pytest.raises(ImproperlyConfigured):
        keys.signing_keys()
