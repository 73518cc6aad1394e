"""The socket's life. Who hears of which step is in `tests/access/`."""

import pytest

from groundwork import live
from members.models import User
from tests.sockets import CLOSED, listening

pytestmark = pytest.mark.django_db(transaction=True)


def test_a_socket_needs_a_session_our_origin_and_its_own_path(scenario):
    client = scenario.pages(scenario.staff)
    with listening() as sockets:
        assert not sockets.connect("nobody", None)
        for origin in ("http://elsewhere.invalid", "http://localhost.invalid", "null", ""):
            assert not sockets.connect("foreign", client, origin=origin)
        assert not sockets.connect("lost", client, path="/ws/other/")
        assert sockets.connect("staff", client)


def test_a_socket_ends_with_its_session_or_its_account(scenario):
    users = {"stays": scenario.staff, "leaves": scenario.approver, "barred": scenario.auditor}
    clients = {name: scenario.pages(user) for name, user in users.items()}
    with listening() as sockets:
        for name, client in clients.items():
            sockets.connect(name, client)
        sockets.heard()
        clients["leaves"].post("/sign-out/")
        User.objects.filter(pk=scenario.auditor.pk).update(is_active=False)
        live.tell([live.OVERSEERS])
        heard = sockets.heard()
    assert heard == {"stays": ['{"event": "changed"}'], "leaves": [CLOSED], "barred": [CLOSED]}
