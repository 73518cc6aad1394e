from uuid import uuid4

import pytest

from bidding.emergency import desk as desk_rules
from bidding.emergency import intake, keying
from groundwork import clock
from groundwork.roles import Role
from tests.bidding.emergency.imap import imap_server
from tests.bidding.emergency.mails import mail, scan


class Desk:
    """Two desk officers beside the scenario's two staff, and an open round."""

    def __init__(self, scenario):
        self.scenario = scenario
        self.first, self.second = self.officers = [self.seat(name) for name in ("desk1", "desk2")]
        scenario.announce()

    def seat(self, username):
        s = self.scenario
        officer = s.account(username, Role.STAFF)
        s.approve(desk_rules.propose_seat(actor=s.staff, officer=officer, seated=True))
        return officer

    def receive(self, content=None, *, at=None):
        content = content or mail(scan(uuid4().hex))
        return intake.queue_mail(content=content, received_at=at or clock.now())

    def key(self, officer, message, price="-95", *, code="A", **values):
        desk_rules.open_message(actor=officer, message=message)
        form = {
            "member": self.scenario.members[code],
            "lot": self.scenario.lot,
            "kind": "bid" if price else "withdrawal",
            "rows": [(price, "")] if price else [],
            "checked": True,
        }
        return keying.key_form(actor=officer, message=message, **form | values)

    def key_twice(self, message, *args, **values):
        self.key(self.first, message, *args, **values)
        return self.key(self.second, message, *args, **values).finding

    def set_aside(self, officer, message, ground="no_form"):
        desk_rules.open_message(actor=officer, message=message)
        return keying.set_aside(actor=officer, message=message, ground=ground)

    def last_notice(self, code="A"):
        return str(self.scenario.members[code].notices.first())


@pytest.fixture
def desk(scenario):
    return Desk(scenario)


@pytest.fixture(scope="package")
def running_imap(tmp_path_factory):
    with imap_server(tmp_path_factory.mktemp("imap")) as server:
        yield server


@pytest.fixture
def imap(running_imap, settings):
    """The platform reads a folder that is this test's own."""
    for name, value in running_imap.settings.items():
        setattr(settings, name, value)
    folder = uuid4().hex
    settings.EMERGENCY_IMAP_FOLDERS = [folder]
    with running_imap.client() as client:
        client.create(folder)
    running_imap.folder = folder
    return running_imap
