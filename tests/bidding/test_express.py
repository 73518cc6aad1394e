"""The short way in has to answer exactly as the view does."""

import json
from uuid import uuid4

import httpx
import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection

from bidding.api import express
from bidding.api.serializers import BidSerializer
from bidding.models import Bid
from bidding.receipts import open_receipt
from cases.confidentiality import give_undertaking
from groundwork.roles import Role
from members.tokens import issue_token, revoke_token
from tests.bidding.test_house_controls import control

pytestmark = pytest.mark.django_db(transaction=True)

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
        self.path = f"/api/v1/lots/{scenario.lot.pk}/bids/"
        self.django = WSGIHandler()
        self.express = express.ExpressBids(self._pass_on)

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


@pytest.fixture
def door(scenario):
    express._recent_lot.cache_clear()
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
    monkeypatch.setattr(express, "LOT_SECONDS", 10**9)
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
    monkeypatch.setattr(express, "answer_to", lambda taken: connection.connection.close() or 1 / 0)
    answer = door.send()
    assert (answer.status_code, answer.headers["Idempotent-Replayed"]) == (201, "true")
    assert answer.json()["reference"] == str(Bid.objects.get().reference)
