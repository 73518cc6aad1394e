from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from auction_platform.demo import bidders, cast
from bidding import announcing, bids, holdings, planning, visibility
from bidding.awarding import best_amounts
from bidding.models import Bid, CloseOut
from bidding.offers import Offer
from bidding.prices import Reading
from bidding.results import result_of
from cases.confidentiality import give_undertaking
from members.models import Member
from portfolios.files import sample_portfolio, write_portfolio
from portfolios.models import Portfolio
from tests.bidding.bonds import COLLATERAL, award, bond, ladder, load
from tests.refusing import refused

D = Decimal
TERMS = {"reserve": "99.10", "tick": "0.01", "unit": 10, "minimum": 20, "bid_limit": 3}


@pytest.fixture
def s(scenario):
    scenario.announce(bond(scenario, terms=TERMS))
    return scenario


def test_each_winner_pays_its_own_price_and_the_marginal_bid_is_partly_filled(s):
    ladder(s, "A", ("99.30", 300))
    ladder(s, "B", ("99.50", 600), ("99.10", 500))
    ladder(s, "C", ("99.30", 300))
    assert award(s) == [
        ("B", 600, D("99.5"), D("5970000")),
        ("A", 300, D("99.3"), D("2979000")),
        ("C", 100, D("99.3"), D("993000")),
    ]
    assert (s.lot.outcome, s.lot.next_round_at, s.lot.portfolio.status) == ("sold", None, "sold")
    assert len({row.pseudonym for row in visibility.ranking(s.dmg, s.lot)}) == 3
    notice = str(s.members["C"].notices.filter(code="notice.won_part_and_pays").get())
    assert "100 (10,000s of face)" in notice
    assert "993,000.00" in notice


@pytest.mark.parametrize(
    ("terms", "fields", "rungs", "expected"),
    [
        ({"method": "dutch"}, {}, ["99.5", "99.3"], [("A", 600, "5958000"), ("B", 400, "3972000")]),
        (
            {},
            {"lowest_wins": True},
            ["100.5", "100.3"],
            [("B", 600, "-6018000"), ("A", 400, "-4020000")],
        ),
        (
            {"method": "quantity", "fixed_price": "99", "ties": "pro-rata"},
            {},
            [None, None],
            [("A", 500, "4950000"), ("B", 500, "4950000")],
        ),
    ],
)
def test_the_other_methods(scenario, terms, fields, rungs, expected):
    scenario.announce(bond(scenario, terms=terms, **fields))
    for code, price in zip("AB", rungs, strict=True):
        ladder(scenario, code, (price, 600))
    found = [(code, volume, amount) for code, volume, _price, amount in award(scenario)]
    assert found == [(code, volume, D(amount)) for code, volume, amount in expected]


@pytest.mark.parametrize(
    ("rung", "code"),
    [
        (("99.09", 20), "below_reserve"),
        (("99.105", 20), "off_tick"),
        (("99.10", 10), "under_minimum"),
        (("99.10", 25), "off_unit"),
        (("99.10", None), "invalid"),
        (("993", 20), "override_required"),
    ],
)
def test_one_bad_rung_refuses_the_whole_ladder(s, rung, code):
    give_undertaking(actor=s.traders["A"], case=s.case)
    with refused(code, 400):
        ladder(s, "A", ("99.50", 100), rung)
    assert not Bid.objects.exists()


def test_withdrawing_one_rung_frees_its_place_and_keeps_the_others(s):
    first, second, third = ladder(s, "A", ("99.5", 20), ("99.4", 20), ("99.3", 20)).receipts
    with refused("over_bid_limit"):
        ladder(s, "A", ("99.2", 20))
    sending = {"actor": s.traders["A"], "lot": s.lot, "channel": Bid.Channel.API}
    gone = bids.withdraw_bid(**sending, key="w", bid=second.bid.reference).receipt
    assert gone.content["withdraws"] == str(second.bid.reference)
    with refused("no_bid"):
        bids.withdraw_bid(**sending, key="again", bid=second.bid.reference)
    fourth = ladder(s, "A", ("99.2", 20)).receipt
    s.unseal()
    assert [row.bid for row in s.lot.ranking.all()] == [first.bid, third.bid, fourth.bid]


def test_a_ladder_sent_twice_is_taken_once(s):
    rungs = ("99.5", 20), ("99.4", 30)
    first = ladder(s, "A", *rungs, key="k")
    s.close()
    again = ladder(s, "A", *rungs, key="k")
    assert [r.document for r in again.receipts] == [r.document for r in first.receipts]
    with refused("idempotency_key_reused"):
        ladder(s, "A", rungs[0], key="k")
    assert len({len(bid.sealed) for bid in Bid.objects.all()}) == 1


def test_a_rest_with_no_further_round_needs_a_reason(s):
    ladder(s, "A", ("99.50", 250))
    s.unseal()
    with refused("next_round_required"):
        award(s, next_round_at=None)
    award(s, next_round_at=None, reason="The rest is settled in cash.")
    assert (s.lot.outcome, s.lot.next_round_at) == ("partly_sold", None)


def test_what_is_unsold_goes_to_the_next_round_and_each_round_is_a_part_of_its_own(s):
    ladder(s, "A", ("99.50", 250))
    ladder(s, "B", ("99.20", 300), ("99.10", 300))
    s.unseal()
    with refused("reason_required"):
        award(s, cutoff=D("99.5"))
    award(s, cutoff=D("99.5"), reason="Too low")
    portfolio = s.lot.portfolio
    assert (s.lot.outcome, portfolio.status) == ("partly_sold", "unsold")
    assert [(p.id, p.estimated) for p in result_of(s.case).parts] == [
        ("B1/R1", False),
        ("B1/unsold", True),
    ]

    planning.plan_terms(actor=s.staff, portfolio=portfolio, reserve="98")
    s.announce(portfolio)
    assert (s.lot.volume, s.lot.attempt, s.lot.reserve) == (750, 2, 98)
    ladder(s, "C", ("98.50", 1000))
    award(s)
    first, second = result_of(s.case).parts
    assert (first.risk, first.loss, first.winning_price) == (25_000, 37_500, D("99.5"))
    assert (first.bids, first.winners) == ({"A": D("99.5"), "B": D("99.2")}, {"A"})
    assert (second.risk, second.loss) == (75_000, 187_500)
    assert s.allocate().total_loss == 225_000


def test_an_unpaid_award_is_offered_again_and_a_close_out_ends_the_rest(s):
    ladder(s, "A", ("99.50", 600))
    ladder(s, "B", ("99.20", 600))
    award(s)
    holdings.forfeit(s.lot.awards.get(member__code="B"))
    portfolio = s.lot.portfolio
    assert (portfolio.status, holdings.remaining(portfolio)) == ("unsold", 400)
    holdings.close_out(portfolio, kind=CloseOut.Kind.CASH_SETTLEMENT, amount=D(3_900_000))
    sold, closed = result_of(s.case).parts
    assert (sold.loss, sold.bids) == (90_000, {"A": D("99.5")})
    assert (closed.loss, closed.closed_out, closed.winning_price) == (140_000, True, None)
    assert s.lot.portfolio.status == "closed_out"


def test_collateral_is_not_obligatory_needs_a_reason_under_its_floor_and_adds_to_margin(scenario):
    s = scenario
    collateral = load(s, "C", COLLATERAL.encode())
    assert planning.terms_of(collateral).reserve == 75
    no_rate = load(s, "N", COLLATERAL.replace(",75", ",").encode())
    assert planning.terms_of(no_rate).reserve == 80
    with refused("invalid"):
        planning.plan_terms(actor=s.staff, portfolio=collateral, method="dutch")
    planning.plan_terms(actor=s.staff, portfolio=collateral, reserve="74.99")
    with refused("reason_required"):
        s.announce(collateral)
    s.announce(collateral, reason="Thin market", invited=[s.members["A"].pk])
    assert list(s.round.invitations.values_list("member__code", "obliged")) == [("A", False)]
    ladder(s, "A", ("98", 600))
    s.unseal()
    foreseen = result_of(s.case, supposed=best_amounts(s.round))
    assert foreseen.collateral_proceeds["house"] == 5_880_000
    award(s)
    result = result_of(s.case)
    assert (result.parts, result.collateral_proceeds["house"]) == ([], 5_880_000)


def test_a_guest_may_win_and_is_charged_nothing(scenario):
    s = scenario
    assert s.case
    guest = s.admit("G")
    portfolio = bond(s)
    with refused("unknown_member"):
        announcing.propose_round(
            actor=s.staff, case=s.case, portfolios=[portfolio.pk], invited=[s.members["X"].pk]
        )
    s.announce(portfolio, invited=[guest.pk])
    assert guest.notices.get().code == "notice.invited_freely"
    ladder(s, "G", ("99", 1000))
    assert s.pages(s.traders["G"]).get(s.lot.get_absolute_url()).context["stake"] is None
    award(s)
    assert not s.allocate().statements.filter(member=guest).exists()


def test_a_repo_goes_to_the_lowest_rate_and_its_price_becomes_the_start_leg(scenario):
    s = scenario
    repo = load(
        s,
        "Repo",
        write_portfolio(sample_portfolio("repo"), language="en", format="csv"),
        settled_value=10_000_000,
    )
    Portfolio.objects.filter(pk=repo.pk).update(
        lowest_wins=True, repo_days=73, repo_amount=10_040_000
    )
    s.announce(repo)
    s.bid("A", "2.5")
    s.bid("B", "2.125")
    assert Reading(s.lot, Offer(D("2.125"))).who_pays.startswith("You lend 9,997,510.58")
    s.sell()
    assert list(s.lot.awards.values_list("member__code", "amount")) == [("B", D("9997510.58"))]
    (part,) = result_of(s.case).parts
    assert (part.loss, part.scored_bids) == (D("2489.42"), {"A": D("-2.5"), "B": D("-2.125")})


def test_a_member_without_the_post_authority_cannot_bid_and_staff_are_warned(s):
    Member.objects.filter(code="A").update(authorities=["derivatives"])
    s.members["A"].refresh_from_db()
    give_undertaking(actor=s.traders["A"], case=s.case)
    with refused("no_authority", 403):
        ladder(s, "A", ("99.5", 20))
    assert "lacks the post authority" in s.pages(s.staff).get(s.round.get_absolute_url()).text


def test_one_file_for_all_lots_shows_its_total_and_is_taken_whole_or_not_at_all(scenario):
    s = scenario
    swaps = s.portfolio
    s.announce(bond(s, terms=TERMS), swaps)
    give_undertaking(actor=s.traders["A"], case=s.case)
    browser, url = s.pages(s.traders["A"]), s.round.get_absolute_url()

    def upload(rows):
        text = "Lot,Price,Volume (10000 yuan)\n" + rows
        return browser.post(
            url + "bids/upload/", {"file": SimpleUploadedFile("b.csv", text.encode())}
        )

    bad = upload("B1,99.5,100\nB1,99,100\nNowhere,1,\n")
    assert bad.status_code == 400
    assert "Row 3: The price is under the reserve" in bad.text
    assert "Row 4: This round has no lot" in bad.text
    review = upload("B1,99.5,100\nB1,99.25,200\nP1,-100,\n")
    assert "up to 2,980,000.00" in review.text
    assert not Bid.objects.exists()
    form = {field.name: field.value() for field in review.context["form"].hidden_fields()}
    assert browser.post(url + "bids/confirm/", form).status_code == 302
    assert Bid.objects.count() == 3


def test_the_api_takes_a_ladder_and_tells_what_it_won(s):
    give_undertaking(actor=s.traders["A"], case=s.case)
    api, lot = s.api(s.traders["A"]), s.lot.pk
    rows = [{"lot": lot, "price": price, "volume": 600} for price in ("99.5", "99.25")]
    url = f"/api/v1/rounds/{s.round_id}/"
    assert api.post(url + "bid-preview/", {"bids": rows}).json()["pays"] == "11925000.00"
    taken = api.post(url + "bids/", {"bids": rows}, HTTP_IDEMPOTENCY_KEY="k").json()["bids"]
    assert [row["receipt"]["content"]["volume"] for row in taken] == [600, 600]
    award(s)
    history = api.get(f"/api/v1/lots/{lot}/bids/").json()["results"]
    assert [row["award"]["volume"] for row in history] == [400, 600]


def test_the_confirmation_counts_the_bids_that_already_stand(scenario):
    swaps = scenario.portfolio
    scenario.announce(bond(scenario, terms={"method": "dutch"}), swaps)
    in_parts, whole = scenario.lot, swaps.lots.get()
    ladder(scenario, "A", ("99.00", 100))
    browser = scenario.pages(scenario.traders["A"])
    assert "up to 990,000.00" in browser.get(in_parts.get_absolute_url()).text
    page = browser.post(f"/lots/{in_parts.pk}/bid/", {"price": "98", "volume": "5000"})
    assert "in this round, you pay up to 49,990,000.00" in page.text
    assert "only 1,000 are on offer" in page.text
    assert "you get the marginal price" in page.text
    page = browser.post(f"/lots/{whole.pk}/bid/", {"price": "-100"})
    assert "in this round, you pay up to 990,000.00" in page.text


def test_the_demos_members_keep_to_a_lots_terms(scenario, monkeypatch):
    terms = {"method": "dutch", "tick": "0.05", "unit": 50, "minimum": 100}
    scenario.announce(bond(scenario, terms=terms, lowest_wins=True))
    monkeypatch.setattr(cast, "SIMULATED", [SimpleNamespace(code=code) for code in "ABC"])
    monkeypatch.setattr(cast, "trader_of", lambda institution: scenario.traders[institution.code])
    bidders.simulate(scenario.round)
    scenario.unseal()
    assert [row.price >= 100 for row in scenario.lot.ranking.all()] == [True] * 3


def test_the_dmg_advises_a_worst_price_and_staff_read_it_as_they_award(s, client):
    ladder(s, "A", ("99.50", 300), ("99.10", 300))
    s.unseal()
    give_undertaking(actor=s.dmg, case=s.case)
    client.force_login(s.dmg)

    def advise(recommendation, cutoff):
        typed = {"recommendation": recommendation, "cutoff": cutoff, "comment": "Too far"}
        return client.post(f"/lots/{s.lot.pk}/advise/", typed)

    for wrong in (("other", ""), ("other", "99.60"), ("accept", "99.30")):
        assert list(advise(*wrong).context["form"].errors) == ["cutoff"]
    advise("other", "99.30")
    advise("accept", "")
    client.force_login(s.staff)
    shown = client.get(f"/lots/{s.lot.pk}/award/").text
    assert "Award only the bids as far as 99.30" in shown
    assert "Award the bids by the lot" in shown
