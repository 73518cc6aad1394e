from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from auction_platform.drills import figures, files
from bidding import announcing, deciding, planning
from bidding.admission import NotInvited
from bidding.settlement import collateral, terminating
from cases import postponing
from cases import services as cases
from losses import jobs
from losses.what_if import WhatIf
from members.models import ClearingService, Notice
from portfolios.services import load_portfolio
from proceedings.clients import confirming
from proceedings.clients.confirming import Answer
from proceedings.clients.models import Confirmation
from tests.doors import both_doors, submit
from tests.proceedings.clients.assistance import CLIENT, NOW, in_days, window
from tests.refusing import refused, refused_by_database


def propose_round(scenario, *portfolios, **more):
    ids = [each.pk for each in portfolios]
    return announcing.propose_round(
        actor=scenario.staff, case=scenario.case, portfolios=ids, **more
    )


def propose_sale(scenario, rank=1):
    pseudonym = scenario.lot.ranking.get(rank=rank).pseudonym
    return deciding.propose_sale(
        actor=scenario.staff, lot=scenario.lot, pseudonym=pseudonym, reason="Why not"
    )


def fail(scenario):
    scenario.approve(deciding.propose_failure(actor=scenario.staff, lot=scenario.lot, reason="No"))


def default(scenario, code):
    cases.open_case(
        actor=scenario.staff,
        service=scenario.service,
        defaulter=scenario.members[code],
        default_date=timezone.localdate(),
    )


def test_a_round_follows_the_application_or_has_a_reason(scenario, assisted):
    assisted.approve(assisted.notice())
    portfolio, house = scenario.load("P1", account="client"), scenario.load("H")
    with refused("not_applied_for"):
        propose_round(scenario, portfolio, reason=NOW)
    assisted.approve(assisted.auction_form(reserve="-120"))
    with refused("house_account"):
        propose_round(scenario, house, reason=NOW)
    with refused("reason_required") as caught:
        propose_round(scenario, portfolio)
    for cause in ("not the window", "reserve price", "21 hours", "Art. 41"):
        assert cause in caught.value.message
    planning.plan_terms(actor=scenario.staff, portfolio=portfolio, reserve="-120")
    with refused("unknown_member"):
        propose_round(scenario, portfolio, invited=[assisted.applicant.pk], **window())
    page = scenario.pages(scenario.staff).get(f"/cases/{scenario.case.pk}/rounds/new/")
    assert f"{window()['opens_at']:%Y-%m-%dT%H:%M}" in page.text
    round = scenario.announce(portfolio, **window())
    invited = {each.member.code: each.obliged for each in round.invitations.all()}
    assert invited == dict.fromkeys("ABCD", False)
    told = str(Notice.objects.filter(member=scenario.members["A"]).first())
    assert told.startswith(f"{CLIENT} has defaulted.")


def test_fx_that_settles_too_soon_after_the_close_needs_a_reason(scenario, assisted):
    ClearingService.objects.update(product="fx")
    assisted.approve(assisted.auction_form())
    book = figures.Portfolio("FX", "client", Decimal(0), Decimal(-90), Decimal(20))
    file = files.fx_file(book, files.forward("USD/CNY", Decimal(1000), "7.1", months=0))
    portfolio = load_portfolio(
        actor=scenario.staff,
        case=scenario.case,
        name="FX",
        account="client",
        file=file,
        settled_value=Decimal(0),
    ).portfolio
    with refused("reason_required") as caught:
        propose_round(scenario, portfolio, **window())
    assert "two business days after the close (Art. 55)" in caught.value.message


@both_doors
def test_an_agreed_result_is_sold_and_no_fund_is_touched(scenario, assisted, door):
    assisted.auction(A=-110, B=-100)
    (result,) = assisted.results()
    assert [(sale.member.code, sale.price) for sale in result.sales] == [("B", -100)]
    with refused("not_agreed"):
        propose_sale(scenario)
    path = confirming.page_of(scenario.lot)
    answer = {"result": result.key} | ({"agrees": True} if door == "api" else {})
    assert "403" in submit(scenario, door, scenario.traders["X"], path, path, answer)
    assert "409" in submit(
        scenario, door, assisted.chief, path, path, answer | {"result": "0" * 16}
    )
    assert submit(scenario, door, assisted.chief, path, path, answer) is None
    assert "already answered" in submit(scenario, door, assisted.chief, path, path, answer)
    with refused("not_as_agreed"):
        propose_sale(scenario, rank=2)
    scenario.sell()
    case = scenario.case
    assert scenario.lot.award_notices.get().member.code == "B"
    assert not case.allocation_jobs.exists()
    assert not case.deadlines.filter(ended_at=None).exists()
    read = scenario.api(assisted.chief).get(f"/api/v1/assisted-cases/{case.pk}/").json()
    assert (read["loss"], read["lots"][0]["outcome"]) == ("640.00", "sold")
    with refused("no_mutual_fund"):
        jobs.start(actor=scenario.staff, case=case)
    with refused("no_mutual_fund"):
        WhatIf(scenario.staff, case)


@both_doors
def test_disagreement_fails_the_auction(scenario, assisted, door):
    assisted.auction(A=-110)
    path = confirming.page_of(scenario.lot)
    answer = {"agrees": False} if door == "api" else {"result": "none"}
    assert "400" in submit(scenario, door, assisted.chief, path, path, {"agrees": True})
    assert submit(scenario, door, assisted.chief, path, path, answer) is None
    with refused("not_agreed"):
        propose_sale(scenario)
    fail(scenario)
    assert assisted.results() == []
    assert "No further round" in str(Notice.objects.filter(member=scenario.members["A"]).first())
    with refused("client_case"):
        terminating.propose_termination(
            actor=scenario.staff, portfolio=scenario.portfolio, price="-1", reason="Unsold"
        )
    with refused_by_database("append-only"):
        Confirmation.objects.update(outline=[[1, 1]])


def test_silence_is_disagreement_unless_two_staff_move_the_deadline(scenario, assisted):
    assisted.auction(A=-110)
    scenario.case.deadlines.update(due_at=timezone.now() - timedelta(seconds=1))
    assert confirming.answer_on(scenario.lot) == Answer.SILENT
    key = assisted.results()[0].key
    with refused("deadline_missed") as caught:
        confirming.confirm(actor=assisted.chief, lot=scenario.lot, result=key)
    assert "Art. 41" in caught.value.message
    with refused("not_agreed"):
        propose_sale(scenario)
    move = {"deadline": scenario.case.deadlines.get(), "due_at": in_days(1, 15), "reason": "Late"}
    scenario.approve(postponing.propose_move(actor=scenario.staff, **move))
    assisted.agree()
    assert confirming.answer_on(scenario.lot) == Answer.AGREED


def test_there_is_nothing_to_confirm_while_sealed_or_without_bids(scenario, assisted):
    assisted.offer()
    with refused("wrong_phase"):
        confirming.confirm(actor=assisted.chief, lot=scenario.lot, result=None)
    scenario.unseal()
    with refused("nothing_to_confirm"):
        confirming.confirm(actor=assisted.chief, lot=scenario.lot, result=None)
    other = scenario.account("other", "chief_operator", member=scenario.members["A"])
    with refused("not_the_applicant"):
        confirming.confirm(actor=other, lot=scenario.lot, result=None)


def test_an_agreement_does_not_pass_to_the_next_bidder(scenario, assisted):
    assisted.auction(A=-110, B=-100)
    assisted.agree()
    default(scenario, "B")
    with refused("bidder_in_default"):
        propose_sale(scenario, rank=2)


def test_the_applicant_bids_in_another_case_but_not_in_its_own(scenario, assisted):
    assisted.offer()
    with pytest.raises(NotInvited):
        scenario.bid("X", -100)
    default(scenario, "D")
    scenario.case = scenario.members["D"].defaults.get()
    scenario.announce(scenario.load("P2"))
    assert scenario.bid("X", -100).bid.member == assisted.applicant


def test_collateral_goes_by_any_method_and_needs_no_confirmation(scenario, assisted):
    type(assisted.applicant).objects.update(authorities=["bonds"])
    evening = {"opens_at": in_days(2, 20), "closes_at": in_days(2, 21)}
    assisted.approve(
        assisted.application("client-collateral", measure="collateral-auction", **evening)
    )
    million = Decimal(1_000_000)
    bond = figures.Collateral(
        "Bond", "client", million, million, million, code="009901", volume=100, discount_rate=97
    )
    portfolio = load_portfolio(
        actor=scenario.staff,
        case=scenario.case,
        name="Bond",
        account="client",
        file=files.bond_file(bond),
        settled_value=million,
    ).portfolio
    with refused("client_case"):
        collateral.propose_return(actor=scenario.staff, portfolio=portfolio, reason="Spare")
    planning.plan_terms(actor=scenario.staff, portfolio=portfolio, method="dutch", reserve="90")
    scenario.announce(portfolio, reason=NOW)
    api = scenario.api(scenario.traders["A"])
    api.post(f"/api/v1/rounds/{scenario.round.pk}/terms/")
    bid = {"price": "99", "volume": 60}
    api.post(f"/api/v1/lots/{scenario.lot.pk}/bids/", bid, headers={"Idempotency-Key": "k" * 16})
    scenario.unseal()
    assert assisted.results() == []
    scenario.approve(deciding.propose_awards(actor=scenario.staff, lot=scenario.lot))
    assert scenario.lot.outcome == "partly_sold"
    read = scenario.api(assisted.chief).get(f"/api/v1/assisted-cases/{scenario.case.pk}/").json()
    assert read["collateral_proceeds"] == "594000.00"
