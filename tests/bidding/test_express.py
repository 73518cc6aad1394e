"""The short way in has to answer exactly as the view does."""

import json
from uuid import uuid4

import httpx
import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection

from bidding.api.serializers import BidSerializer
from bidding.express import ways
from bidding.express.wrapper import ExpressBids
from bidding.models import Bid
from bidding.receipts import open_receipt
from cases.confidentiality import give_undertaking
from groundwork.roles import Role
from members.models import User
from members.tokens import issue_token, revoke_token
from tests.bidding.test_house_controls import control

pytestmark = pytest.mark.django_db(transaction=True)

CSRF = "c" * 32
TAKEN = ['{"price": "-100.50"}', '{"price": "100", "override": true, "volume": null}']
OTHERS = [
    '{"price": "100"}',
    '{"price": "-100.123"}',
    '{"price": "-100", "volume": 5}',
    "{}",
    '{"price": -100}',
    '{"price": "(100)"}',
    '{"price": "-100", "price": "-90"}',
    '{"price": "-100", "override": "yes"}',
    '{"price": "-100", "volume": true}',
    '{"price": "-100", "more": 1}',
    '[["price", "-100"]]',
    "[" * 199,
    "null",
]


class Site:
    def __init__(self, scenario):
        give_undertaking(actor=scenario.traders["A"], case=scenario.case)
        self.token, self.secret = issue_token(actor=scenario.traders["A"], label="test")
        self.lot = scenario.lot
        self.path = f"/api/v1/lots/{self.lot.pk}/bids/"
        self.django = WSGIHandler()
        self.express = ExpressBids(self._pass_on)

    def _pass_on(self, environ, start_response):
        self.passed_on = True
        return self.django(environ, start_response)

    def send(self, body=TAKEN[0], key=None, *, to=None, secret=None, origin="http://testserver"):
        self.passed_on = False
        headers = {
            "Authorization": f"Bearer {secret or self.secret}",
            "Content-Type": "application/json",
            "Idempotency-Key": key or uuid4().hex,
            "Accept-Language": "zh-hans",
        }
        with httpx.Client(transport=httpx.WSGITransport(to or self.express)) as client:
            return client.post(origin + self.path, content=body, headers=headers)

    def confirm(self, session, *, path=None, headers=None, **changes):
        self.passed_on = False
        form = {"bids": f"{self.lot.pk}:-100.50:", "key": uuid4().hex, "csrfmiddlewaretoken": CSRF}
        headers = {"Cookie": f"sessionid={session}; csrftoken={CSRF}", **(headers or {})}
        url = "http://testserver" + (path or f"/rounds/{self.lot.round_id}/bids/confirm/")
        with httpx.Client(transport=httpx.WSGITransport(self.express)) as client:
            return client.post(url, data=form | changes, headers=headers)


@pytest.fixture
def door(scenario):
    ways._remembered_lot.cache_clear()
    return Site(scenario)


def test_both_ways_give_one_answer(door):
    for body in TAKEN + OTHERS:
        first = door.send(body, key := uuid4().hex)
        assert door.passed_on == (body in OTHERS), body
        again = door.send(body, key, to=door.django)
        assert (first.status_code, first.json()) == (again.status_code, again.json()), body
        assert "no-store" in first.headers["Cache-Control"]
        assert first.headers["X-Content-Type-Options"] == "nosniff"
        if first.status_code == 201:
            documented = BidSerializer({"receipt": open_receipt(Bid.objects.last())}).data
            assert first.json() == json.loads(json.dumps(documented))
    assert Bid.objects.count() == 5


def test_whoever_the_view_refuses_is_refused_while_the_lot_is_remembered(
    scenario, door, monkeypatch, settings
):
    monkeypatch.setattr(ways, "LOT_SECONDS", 10**9)
    assert door.send().status_code == 201
    scenario.admit("LATE")
    viewer = scenario.account("viewer", Role.VIEWER, member=scenario.members["A"])
    for user in (viewer, scenario.dmg, *map(scenario.traders.get, ("LATE", "X", "B"))):
        assert door.send(secret=issue_token(actor=user, label="test")[1]).status_code == 403, user
    assert door.send(origin="http://elsewhere.invalid").status_code == 400

    settings.SECURE_SSL_REDIRECT, settings.SECURE_HSTS_SECONDS = True, 60
    door.django = WSGIHandler()
    assert door.send().status_code == 301
    assert door.send(origin="https://testserver").headers["Strict-Transport-Security"]
    assert not door.passed_on

    control(scenario, confirms_bids=True)
    assert door.send(origin="https://testserver").status_code == 202
    scenario.close()
    assert door.send(origin="https://testserver").json()["code"] == "too_late"
    revoke_token(actor=scenario.traders["A"], token=door.token)
    assert door.send(origin="https://testserver").status_code == 401
    assert Bid.objects.count() == 2


def test_a_fault_after_the_commit_still_gives_the_one_receipt(door, monkeypatch):
    monkeypatch.setattr(ways, "answer_to", lambda taken: connection.connection.close() or 1 / 0)
    answer = door.send()
    assert (answer.status_code, answer.headers["Idempotent-Replayed"]) == (201, "true")
    assert answer.json()["reference"] == str(Bid.objects.get().reference)


def test_the_form_leads_to_its_receipt_and_a_second_sending_is_left_to_the_view(scenario, door):
    session, key = scenario.pages(scenario.traders["A"]).session.session_key, uuid4().hex
    for passed_on in (False, True):
        answer = door.confirm(session, key=key)
        assert (answer.status_code, door.passed_on) == (302, passed_on)
        assert answer.headers["Location"] == Bid.objects.get().get_absolute_url()
    receipt = open_receipt(Bid.objects.get()).content
    assert (receipt["price"], receipt["channel"]) == ("-100.50", "browser")
    wrong_sign = f"{door.lot.pk}:100:"
    assert door.confirm(session, bids=wrong_sign).status_code == 400
    assert door.confirm(session, bids=wrong_sign, override="on").status_code == 302
    assert not door.passed_on


def test_the_form_needs_all_that_the_view_needs(scenario, door, settings):
    trader = scenario.traders["A"]
    session = scenario.pages(trader).session.session_key
    assert door.confirm(session, csrfmiddlewaretoken="d" * 32).status_code == 403
    assert door.confirm(session, headers={"Origin": "http://elsewhere.invalid"}).status_code == 403
    assert door.confirm(session, path="/rounds/999999/bids/confirm/").status_code == 403
    assert "sign-in" in door.confirm("a" * 32).headers["Location"]

    User.objects.filter(pk=trader.pk).update(certificate="0411234567890")
    settings.CLIENT_CERTIFICATE_HEADER = "X-Certificate"
    assert "sign-in" in door.confirm(session).headers["Location"]
    assert door.send().status_code == 403
    settings.CLIENT_CERTIFICATE_HEADER = ""

    session = scenario.pages(trader).session.session_key
    trader.set_password("another password")
    trader.save(update_fields=["password"])
    assert "sign-in" in door.confirm(session).headers["Location"]
    assert not Bid.objects.exists()
