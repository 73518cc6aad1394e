from datetime import timedelta
from ipaddress import ip_network

import pytest
from django.contrib.sessions.models import Session
from django.db.models import F
from django.test import Client

from bidding.models import Bid
from groundwork import live
from members.models import User
from members.signin import suspension, tasks
from members.signin.proxy import client_address
from tests.members.signin.conftest import Person, is_in
from tests.sockets import CLOSED, PATIENCE, listening

CERTIFICATE = "041@700000000-X@example@00000001"
PROXY = "10.0.0.1"
REFRESH = {"headers": {"X-Refresh": "1"}}


def idle(minutes):
    Session.objects.update(expire_date=F("expire_date") - timedelta(minutes=minutes))


@pytest.mark.parametrize(("sent", "stays"), [({}, True), (REFRESH, False)])
def test_a_page_is_activity_and_a_live_refresh_is_not(scenario, sent, stays):
    client = scenario.pages(scenario.staff)
    idle(20)
    assert is_in(client, **sent)
    idle(20)
    assert is_in(client) == stays


@pytest.mark.parametrize("returns", ["A", "B"])
def test_a_bid_sent_after_the_time_out_waits_for_its_sender_alone(scenario, returns):
    scenario.bid("A", -100)
    client = scenario.pages(scenario.traders["A"])
    idle(31)
    tasks.tidy()
    confirmation = {"bids": f"{scenario.lot.pk}:-97.31:", "key": "late"}
    client.post(f"/rounds/{scenario.round_id}/bids/confirm/", confirmation)
    assert "97.31" not in str([each.get_decoded() for each in Session.objects.all()])
    person = Person(scenario.traders[returns])
    person.send(client, code=person.code())
    kept = client.get("/session/unsent/").context["kept"]
    assert Bid.objects.count() == 1
    if returns == "B":
        assert kept is None
    else:
        assert "97.31" in client.post(kept["path"], dict(kept["fields"]), follow=True).text
        assert Bid.objects.count() == 2


@pytest.mark.django_db(transaction=True)
def test_suspension_ends_sessions_tokens_and_sockets_for_good(scenario, trader):
    session, api = scenario.pages(trader.user), scenario.api(trader.user)
    with listening() as sockets:
        sockets.connect("suspended", session)
        sockets.connect("other", scenario.pages(scenario.traders["B"]))
        sockets.heard()
        suspension.suspend(user=trader.user, actor=scenario.staff)
        assert sockets.heard() == {"suspended": [CLOSED], "other": []}
    assert trader.send(code=trader.code()).status_code == 400
    suspension.reinstate(user=trader.user, actor=scenario.staff)
    assert not is_in(session)
    assert api.get("/api/v1/me/").status_code == 401
    assert is_in(trader.send(code=trader.code()).client)


@pytest.mark.django_db(transaction=True)
def test_a_socket_outlasts_its_session_by_no_more_than_it_is_trusted(scenario, monkeypatch):
    case, session = scenario.case, scenario.pages(scenario.staff)
    with listening() as sockets:
        sockets.connect("staff", session)
        sockets.heard()
        session.session.delete()
        live.tell([live.OVERSEERS], case_id=case.pk)
        assert sockets.heard() == {"staff": ['{"event": "changed"}']}
        monkeypatch.setattr("auction_platform.sockets.TRUSTED_SECONDS", 0)
        socket = sockets.open["staff"]
        sockets.run(socket.send_input({"type": "websocket.receive", "text": "ping"}))
        assert sockets.run(socket.receive_output(PATIENCE))["type"] == "websocket.close"


@pytest.fixture
def proxied(settings, trader):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/24")]
    settings.CLIENT_CERTIFICATE_HEADER = "X-Certificate"
    User.objects.filter(pk=trader.user.pk).update(certificate=CERTIFICATE)


@pytest.mark.parametrize(
    ("peer", "shown", "fits"),
    [
        (PROXY, CERTIFICATE, True),
        (PROXY, CERTIFICATE + "2", False),
        (PROXY, "", False),
        ("192.0.2.1", CERTIFICATE, False),
    ],
)
def test_the_certificate_must_match_and_come_from_the_proxy(
    scenario, trader, proxied, peer, shown, fits
):
    sent = {"REMOTE_ADDR": peer, "HTTP_X_CERTIFICATE": shown, "HTTP_X_FORWARDED_FOR": PROXY}
    assert trader.send(Client(**sent), code=trader.code()).status_code == (302 if fits else 403)
    assert is_in(scenario.pages(trader.user), **sent) == fits
    assert scenario.api(trader.user).get("/api/v1/me/", **sent).status_code == (
        200 if fits else 403
    )
    assert is_in(scenario.pages(scenario.staff), **sent)


@pytest.mark.django_db(transaction=True)
def test_a_socket_needs_the_certificate_too(scenario, trader, proxied):
    cookie = f"sessionid={scenario.pages(trader.user).session.session_key}".encode()
    headers = [(b"origin", b"http://localhost"), (b"cookie", cookie)]
    headers.append((b"x-certificate", CERTIFICATE.encode()))
    scope = {"type": "websocket", "path": "/ws/updates/", "headers": headers}
    with listening() as sockets:
        accepted = [
            sockets.run(sockets._connect(peer, scope | {"client": (peer, 1)}))
            for peer in (PROXY, "192.0.2.1")
        ]
    assert accepted == [True, False]


def test_the_clients_address_is_the_one_that_our_proxy_saw(proxied, rf):
    claimed = {"HTTP_X_FORWARDED_FOR": "203.0.113.5, 192.0.2.7, 10.0.0.2"}
    seen = [client_address(rf.get("/", REMOTE_ADDR=peer, **claimed)) for peer in (PROXY, "::1")]
    assert list(map(str, seen)) == ["192.0.2.7", "::1"]
