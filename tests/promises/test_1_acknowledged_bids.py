"""An acknowledged bid is never lost, and a late one never counts."""

from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count
from uuid import uuid4

import httpx
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import connection, transaction
from django.db.models import F

from bidding import locks, running, unsealing
from bidding.models import Bid, Phase, Round
from cases.confidentiality import give_undertaking
from groundwork.clock import ClockTimestamp
from groundwork.prepared import Statement
from members import tokens
from tests.promises.racing import finish, in_flight, start, start_blocked, wait_until
from tests.refusing import refused, refused_by_database

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def open_round(scenario):
    scenario.announce()
    for code in "ABCD":
        give_undertaking(actor=scenario.traders[code], case=scenario.case)


def let_the_deadline_pass(scenario, seconds=0):
    """As the clock does it: with no lock, and no regard for bids in flight."""
    deadline = ClockTimestamp() + timedelta(seconds=seconds)
    Round.objects.filter(pk=scenario.round_id).update(closes_at=deadline)


def recorded_digests(scenario):
    return scenario.round.closing_record["content"]["lots"][0]["digests"]


def post_bid(client, lot_id, price):
    return client.post(
        f"/api/v1/lots/{lot_id}/bids/",
        json={"price": str(price), "override": True},
        headers={"Idempotency-Key": uuid4().hex},
    )


def http_client(site, user):
    secret = tokens.issue_token(actor=user, label=uuid4().hex)[1]
    headers = {"Authorization": f"Bearer {secret}"}
    return httpx.Client(base_url=site.url, headers=headers, timeout=60, trust_env=False)


def rush_across_the_deadline(scenario, senders):
    """Each sender bids until it is refused. Staff unseal as soon as the clock lets them."""
    receipts, prices = [], count(-1000)

    def bid_until_refused(send):
        while isinstance(answer := send(next(prices)), dict):
            receipts.append(answer)
        return answer

    bidders = [start(lambda send=send: bid_until_refused(send)) for send in senders]
    try:
        wait_until(lambda: len({each["content"]["member"] for each in receipts[:]}) == 4)
    finally:
        with transaction.atomic():
            locks.lock_round(scenario.round_id)
            let_the_deadline_pass(scenario, seconds=1)
    wait_until(lambda: scenario.round.phase == Phase.CLOSED)
    scenario.approve(unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round))

    assert [finish(bidder) for bidder in bidders] == ["too_late"] * len(senders)
    digests = sorted(receipt["digest"] for receipt in receipts)
    assert sorted(Bid.objects.values_list("digest", flat=True)) == digests
    assert recorded_digests(scenario) == digests
    contents = sorted((each["content"] for each in receipts), key=lambda each: each["received_at"])
    assert datetime.fromisoformat(contents[-1]["received_at"]) < scenario.round.closes_at
    last_prices = {each["member"]: Decimal(each["price"]) for each in contents}
    assert dict(scenario.lot.ranking.values_list("bid__member__code", "price")) == last_prices


def test_a_rush_of_threads_across_the_deadline(scenario):
    senders = [lambda price, code=code: scenario.bid(code, price).document for code in "AABBCD"]
    rush_across_the_deadline(scenario, senders)


def test_a_rush_of_http_requests_across_the_deadline(scenario, own_site):
    lot_id = scenario.lot.pk
    clients = [http_client(own_site, scenario.traders[code]) for code in "AABBCCDD"]

    def send(client, price):
        response = post_bid(client, lot_id, price)
        return response.json()["receipt" if response.status_code == 201 else "code"]

    try:
        senders = [lambda price, client=client: send(client, price) for client in clients]
        rush_across_the_deadline(scenario, senders)
    finally:
        for client in clients:
            client.close()


def test_a_bid_is_taken_with_redis_and_the_worker_down(scenario, own_site):
    own_site.stop("worker")
    own_site.kill("redis")
    try:
        with http_client(own_site, scenario.traders["A"]) as client:
            response = post_bid(client, scenario.lot.pk, -100)
    finally:
        own_site.start("redis")
        own_site.start("worker")
    assert response.status_code == 201
    assert Bid.objects.get().digest == response.json()["receipt"]["digest"]


def test_a_bid_in_flight_holds_back_the_unsealing(scenario):
    with in_flight(lambda: scenario.bid("A", -100)) as receipt:
        let_the_deadline_pass(scenario)
        proposal = unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
        approval = start_blocked(lambda: scenario.approve(proposal))
    finish(approval)
    assert recorded_digests(scenario) == [receipt.bid.digest]


def test_with_the_locks_off_that_bid_is_lost(scenario, monkeypatch):
    monkeypatch.setattr(locks, "WHOLE_ROUND", Statement("SELECT $1::int"))
    with in_flight(lambda: scenario.bid("A", -100)) as receipt:
        let_the_deadline_pass(scenario)
        proposal = unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
        finish(start(lambda: scenario.approve(proposal)))
    assert Bid.objects.get() == receipt.bid
    assert recorded_digests(scenario) == []


def test_a_bid_is_timed_after_its_wait_for_the_lock(scenario):
    with in_flight(lambda: scenario.bid("A", -100)):
        second = start_blocked(lambda: scenario.bid("A", -95))
        let_the_deadline_pass(scenario)
    assert finish(second) == "too_late"
    assert Bid.objects.count() == 1


def test_a_bid_waits_for_an_extension_and_the_round_is_then_read_afresh(scenario):
    deadline = scenario.round.closes_at + timedelta(hours=1)
    proposal = running.propose_extension(
        actor=scenario.staff, round=scenario.round, closes_at=deadline, reason="Outage"
    )
    with in_flight(lambda: scenario.approve(proposal)):
        bid = start_blocked(lambda: scenario.bid("A", -100))
        reading = start_blocked(transaction.atomic(lambda: locks.lock_round(scenario.round_id)))
    assert finish(bid).bid == Bid.objects.get()
    assert finish(reading).closes_at == deadline


def test_an_extension_that_waits_past_the_deadline_does_not_reopen_the_window(scenario):
    deadline = scenario.round.closes_at + timedelta(hours=1)
    proposal = running.propose_extension(
        actor=scenario.staff, round=scenario.round, closes_at=deadline, reason="Outage"
    )
    with in_flight(lambda: scenario.bid("A", -100)):
        approval = start_blocked(lambda: scenario.approve(proposal))
        let_the_deadline_pass(scenario)
    assert finish(approval) == "wrong_phase"
    assert scenario.round.phase == Phase.CLOSED


def test_a_cancellation_waits_for_one_bid_and_refuses_the_next(scenario):
    proposal = running.propose_cancellation(
        actor=scenario.staff, round=scenario.round, reason="Wrong file"
    )
    with in_flight(lambda: scenario.bid("A", -100)) as receipt:
        approval = start_blocked(lambda: scenario.approve(proposal))
        later = start_blocked(lambda: scenario.bid("B", -95))
    assert finish(approval).state == "approved"
    assert finish(later) == "round_cancelled"
    assert Bid.objects.get() == receipt.bid


def test_members_do_not_wait_for_each_other(scenario):
    with in_flight(lambda: scenario.bid("A", -100)):
        other = finish(start(lambda: scenario.bid("B", -95)))
        assert Bid.objects.get() == other.bid


def test_bids_do_not_wait_for_staff_at_work_on_the_case(scenario):
    with in_flight(lambda: scenario.load("P2")):
        assert finish(start(lambda: scenario.bid("B", -95))).bid == Bid.objects.get()


def test_an_isolation_level_that_would_miss_a_bid_is_refused(scenario):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        with pytest.raises(ImproperlyConfigured, match="read committed"):
            locks.lock_round(scenario.round_id)


def test_the_database_refuses_a_row_at_the_deadline_and_any_row_after_unsealing(scenario):
    bid = scenario.bid("A", -100).bid
    in_time = bid.received_at
    scenario.close()
    with refused("too_late", 409):
        scenario.bid("B", -95)
    bid.pk, bid.reference, bid.idempotency_key = None, uuid4(), "another"
    bid.received_at = scenario.round.closes_at
    with refused_by_database("must fall in the window"):
        bid.save()
    scenario.unseal()
    bid.received_at = in_time
    with refused_by_database("must fall in the window"):
        bid.save()


def test_the_database_refuses_to_move_the_window_off_a_bid(scenario):
    taken_at = scenario.bid("A", -100).bid.received_at
    for change in ({"closes_at": taken_at}, {"opens_at": F("closes_at") - timedelta(seconds=1)}):
        with refused_by_database("keeps the bids that it took"):
            Round.objects.update(**change)
