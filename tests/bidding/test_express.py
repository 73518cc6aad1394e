"""The short way in has to answer exactly as the view does."""

import json
from uuid import uuid4

import pytest

from bidding.api import express
from bidding.api.bids import Bids
from bidding.api.serializers import BidSerializer
from bidding.models import Bid
from bidding.receipts import open_receipt
from cases.confidentiality import give_undertaking

pytestmark = pytest.mark.django_db

PLAIN = [
    '{"price": "-100.50"}',
    '{"price": "100"}',
    '{"price": "100", "override": true, "volume": null}',
    '{"price": "-100.123"}',
    '{"price": "-100", "volume": 5}',
    "{}",
]
UNUSUAL = [
    '{"price": -100}',
    '{"price": "(100)"}',
    '{"price": "-100", "price": "-90"}',
    '{"price": "-100", "override": "yes"}',
    '{"price": "-100", "volume": true}',
    '{"price": "-100", "more": 1}',
    '[["price", "-100"]]',
    "[" * 200,
    "null",
]


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_both_ways_give_one_answer(scenario, monkeypatch, language):
    give_undertaking(actor=scenario.traders["A"], case=scenario.case)
    client, url = scenario.api(scenario.traders["A"]), f"/api/v1/lots/{scenario.lot.pk}/bids/"
    reached, dispatch = [], Bids.dispatch
    monkeypatch.setattr(Bids, "dispatch", lambda *a, **k: reached.append(1) or dispatch(*a, **k))

    def send(body, key):
        headers = {"Idempotency-Key": key, "Accept-Language": language}
        answer = client.post(url, body, content_type="application/json", headers=headers)
        assert "no-store" in answer["Cache-Control"]
        return answer.status_code, answer.json()

    for body in PLAIN + UNUSUAL:
        reached.clear()
        first = send(body, key := uuid4().hex)
        assert bool(reached) == (body in UNUSUAL), body
        with monkeypatch.context() as patch:
            patch.setattr(express, "_plain_offer", lambda request: None)
            assert send(body, key) == first, body
        if first[0] == 201:
            documented = BidSerializer({"receipt": open_receipt(Bid.objects.last())}).data
            assert first[1] == json.loads(json.dumps(documented))
    assert Bid.objects.count() == 5
