"""An institution's own limit on its traders, and its second person."""

from decimal import Decimal

import pytest

from bidding import bids, visibility
from bidding.models import Bid, Draft
from cases.confidentiality import give_undertaking
from groundwork.roles import Role
from tests.bidding.bonds import bond, ladder
from tests.refusing import refused, refused_by_database


def control(scenario, **settings):
    member = scenario.members["A"]
    for name, value in settings.items():
        setattr(member, name, value)
    member.save()
    give_undertaking(actor=scenario.traders["A"], case=scenario.case)
    return scenario.account("chiefA", Role.CHIEF_OPERATOR, member=member)


def test_the_limit_binds_a_trader_whichever_side_pays_and_no_chief_operator(scenario):
    chief = control(scenario, trader_limit=Decimal(100))
    assert scenario.bid("A", -100).price == -100
    with refused("over_trader_limit"):
        scenario.bid("A", "-100.01")
    assert ladder(scenario, "A", ("-101", None), actor=chief).receipt.price == -101


def test_the_limit_counts_all_that_stands_on_a_ladder(scenario):
    scenario.announce(bond(scenario))
    control(scenario, trader_limit=Decimal(2_000_000))
    ladder(scenario, "A", ("100", 150))
    with refused("over_trader_limit"):
        ladder(scenario, "A", ("100", 51))
    assert ladder(scenario, "A", ("100", 50)).receipts


@pytest.fixture
def chief(scenario):
    return control(scenario, confirms_bids=True)


@pytest.fixture
def draft(scenario, chief):
    return ladder(scenario, "A", ("-98.76", None), key="k").draft


def test_a_draft_is_no_bid_until_a_colleague_confirms_it(scenario, chief, draft):
    s, trader = scenario, scenario.traders["A"]
    assert b"98.76" not in bytes(draft.sealed)
    assert s.members["A"] in visibility.who_has_bid(s.staff, s.round).waiting
    assert "Unconfirmed, and not a bid." in s.pages(trader).get(s.lot.get_absolute_url()).text
    assert draft.get_absolute_url() in s.pages(chief).get("/").text
    assert ladder(s, "A", ("-98.76", None), key="k").draft == draft
    with refused("own_draft", 403):
        bids.confirm_draft(actor=trader, draft=draft)

    content = bids.confirm_draft(actor=chief, draft=draft).receipt.content
    assert (content["price"], content["sender"], content["confirmer"]) == (
        "-98.76",
        "traderA",
        "chiefA",
    )
    assert bids.confirm_draft(actor=chief, draft=draft).repeated
    assert ladder(s, "A", ("-98.76", None), key="k").receipt.content == content
    s.unseal()
    assert s.lot.ranking.get().price == Decimal("-98.76")


def test_a_late_confirmation_is_refused(scenario, chief, draft):
    scenario.close()
    with refused("too_late"):
        bids.confirm_draft(actor=chief, draft=draft)
    assert "never became a bid" in scenario.pages(chief).get(draft.get_absolute_url()).text


def test_a_discarded_draft_cannot_be_confirmed_or_revived(chief, draft):
    bids.discard_draft(actor=chief, draft=draft)
    with refused("draft_settled"):
        bids.confirm_draft(actor=chief, draft=draft)
    with refused_by_database("a draft is settled once"):
        Draft.objects.update(state="waiting")


def test_the_api_answers_202_and_no_receipt(scenario, chief):
    answer = scenario.api(scenario.traders["A"]).post(
        f"/api/v1/lots/{scenario.lot.pk}/bids/", {"price": "-100"}, HTTP_IDEMPOTENCY_KEY="k"
    )
    assert (answer.status_code, list(answer.json()), Bid.objects.count()) == (202, ["draft"], 0)
    url = f"/api/v1/drafts/{answer.json()['draft']['reference']}/confirmation/"
    assert scenario.api(scenario.traders["B"]).post(url).status_code == 404
    assert scenario.api(chief).post(url).json()["bids"][0]["price"] == "-100.00"
