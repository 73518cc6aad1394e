"""Sending twice is bidding once."""

import pytest

from bidding.models import Bid
from cases.confidentiality import give_undertaking
from oversight.models import AuditEntry
from tests.promises.racing import finish, in_flight, start_blocked
from tests.refusing import refused


@pytest.fixture
def send(scenario):
    client, lot = scenario.api(scenario.traders["A"]), scenario.lot
    give_undertaking(actor=scenario.traders["A"], case=scenario.case)
    return lambda price, key="k1": client.post(
        f"/api/v1/lots/{lot.pk}/bids/", {"price": price}, headers={"Idempotency-Key": key}
    )


def test_the_api_answers_a_retry_with_the_same_receipt(send):
    first, second = send("-100"), send("-100.00")
    assert (first.status_code, second.status_code) == (201, 201)
    assert second.json() == first.json()
    assert "Idempotent-Replayed" not in first.headers
    assert second.headers["Idempotent-Replayed"] == "true"
    assert Bid.objects.count() == AuditEntry.objects.filter(code="bid.placed").count() == 1


@pytest.mark.parametrize("step", ["close", "unseal", "sell"])
def test_a_retry_after_the_deadline_gets_its_receipt(scenario, send, step):
    first = send("-100")
    getattr(scenario, step)()
    assert send("-100").json() == first.json()
    assert send("-100", key="k2").json()["code"] == "too_late"


def test_a_retry_does_not_bring_back_a_replaced_bid(scenario, send):
    send("-100")
    send("-95", key="k2")
    send("-100")
    scenario.unseal()
    assert scenario.lot.ranking.get().price == -95


def test_a_key_cannot_be_used_for_something_else(scenario, send):
    send("-100")
    response = send("-101")
    assert (response.status_code, response.json()["code"]) == (409, "idempotency_key_reused")
    with refused("idempotency_key_reused"):
        scenario.withdraw("A", key="k1")
    assert Bid.objects.count() == 1


def test_a_refused_bid_does_not_use_up_its_key(send):
    assert send("100").json()["code"] == "override_required"
    assert send("-100").status_code == 201


@pytest.mark.parametrize("key", ["", "two words", "k" * 101, "é"])
def test_a_missing_or_malformed_key_is_refused(send, key):
    response = send("-100", key)
    assert (response.status_code, response.json()["code"]) == (400, "bad_idempotency_key")


def test_one_members_key_is_nothing_to_another(scenario):
    scenario.bid("A", -100, key="k1")
    other = scenario.bid("B", -100, key="k1")
    assert (other.content["member"], Bid.objects.count()) == ("B", 2)


def test_the_browser_sends_its_confirmation_twice(scenario):
    lot = scenario.lot
    give_undertaking(actor=scenario.traders["A"], case=scenario.case)
    browser = scenario.pages(scenario.traders["A"])
    review = browser.post(f"/lots/{lot.pk}/bid/", {"price": "(100)"})
    form = {field.name: field.value() for field in review.context["form"].hidden_fields()}
    assert form["key"] in review.text

    answers = [browser.post(f"/rounds/{lot.round_id}/bids/confirm/", form) for _ in range(2)]
    scenario.close()
    answers.append(browser.post(f"/rounds/{lot.round_id}/bids/confirm/", form))
    assert [answer.url for answer in answers] == [Bid.objects.get().get_absolute_url()] * 3


def test_the_browser_sends_a_withdrawal_twice(scenario):
    scenario.bid("A", -100)
    browser, url = scenario.pages(scenario.traders["A"]), f"/lots/{scenario.lot.pk}/withdraw/"
    form = {"key": browser.get(url).context["form"]["key"].value()}
    answers = [browser.post(url, form).url for _ in range(2)]
    assert answers == [Bid.objects.get(kind="withdrawal").get_absolute_url()] * 2


@pytest.mark.django_db(transaction=True)
def test_duplicates_that_arrive_while_the_first_is_in_flight(scenario, send):
    with in_flight(lambda: scenario.bid("A", -100, key="k1")) as first:
        twins = [start_blocked(lambda: scenario.bid("A", -100, key="k1")) for _ in range(3)]
        other = start_blocked(lambda: scenario.bid("A", -99, key="k1"))
    assert [finish(twin).document for twin in twins] == [first.document] * 3
    assert finish(other) == "idempotency_key_reused"
    assert Bid.objects.count() == 1
