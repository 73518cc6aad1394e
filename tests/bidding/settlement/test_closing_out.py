from datetime import timedelta
from decimal import Decimal

from django.test import Client

from bidding import deciding
from bidding.settlement import closing, collateral, terminating
from cases.services import record_resources
from groundwork import clock
from members.models import Notice
from tests.bidding import bonds
from tests.doors import both_doors, submit
from tests.refusing import refused


def tomorrow():
    return clock.now() + timedelta(days=1)


def fail(s):
    s.unseal()
    s.approve(deciding.propose_failure(actor=s.staff, lot=s.lot, next_round_at=tomorrow()))


@both_doors
def test_a_termination_is_told_published_and_allocated(scenario, door):
    s, public = scenario, Client()
    url = f"{s.portfolio.get_absolute_url()}termination/"
    data = {"price": "-110", "date": closing.today().isoformat(), "reason": "No bids"}
    assert submit(s, door, s.staff, url, url, data).startswith("409 An auction comes first")
    fail(s)
    early = data | {"date": (closing.today() + timedelta(days=1)).isoformat()}
    assert submit(s, door, s.staff, url, url, early).startswith("400")
    assert submit(s, door, s.staff, url, url, data) is None
    assert public.get("/api/v1/publications/").json() == []
    [proposal] = s.api(s.approver).get("/api/v1/proposals/?state=pending").json()["results"]
    assert "The CCP pays 110.00" in proposal["text"]
    assert s.pages(s.approver).post(f"/proposals/{proposal['id']}/approve/").status_code == 302
    [row] = public.get("/api/v1/publications/").json()
    assert (row["kind"], row["price"]) == ("termination", "-110.00")
    assert len(public.get(f"/api/v1/publications/{row['id']}/").json()["contracts"]) == 2
    assert "FR007" in public.get(f"/publications/{row['id']}/").text
    told = Notice.objects.filter(code="termination.carried_out")
    assert sorted(notice.member.code for notice in told if "P1" in str(notice)) == list("ABCD")
    allocation = s.allocate()
    assert (allocation.total_loss, allocation.provisional) == (650, False)


def test_the_unsold_part_of_a_bond_is_settled_in_cash_after_notice(scenario):
    s = scenario
    s.announce(portfolio := bonds.bond(s, terms={"method": "american"}))
    bonds.ladder(s, "A", ("100", 400))
    s.unseal()
    s.approve(deciding.propose_awards(actor=s.staff, lot=s.lot, next_round_at=tomorrow()))
    step = {"actor": s.staff, "portfolio": portfolio, "reason": "No demand"}
    s.approve(terminating.propose_notice(**step, date=closing.today()))
    assert "Cash settlement of 600" in str(Notice.objects.filter(code="termination.foretold")[0])
    s.approve(terminating.propose_termination(**step, price="98.1234"))
    closed = portfolio.close_outs.get()
    assert (closed.kind, closed.volume, closed.amount) == ("cash_settlement", 600, 5_887_404)
    assert s.allocate().total_loss == 10_100_000 - 4_000_000 - 5_887_404


def test_a_new_round_overtakes_a_proposed_termination(scenario):
    s = scenario
    fail(s)
    step = {"actor": s.staff, "portfolio": s.portfolio, "reason": "No bids"}
    proposal = terminating.propose_termination(**step, price="-110")
    s.announce()
    with refused("portfolio_unavailable"):
        s.approve(proposal)


def test_collateral_goes_back_only_when_the_reserve_stays_untouched(scenario):
    s = scenario
    s.bid("A", 100)
    pledged = bonds.load(s, "C1", bonds.COLLATERAL.encode())
    step = {"actor": s.staff, "portfolio": pledged, "reason": "Annex 4"}

    def sell(kind, amount):
        proposal = collateral.propose_sale(**step, kind=kind, amount=Decimal(amount), volume=1)
        assert f"That is {Decimal(amount) / 100} per 100" in str(proposal)
        s.approve(proposal)
        return sum(line.amount for line in s.allocate().lines.exclude(payer="defaulter"))

    s.sell()
    with refused("loss_not_final"):
        collateral.propose_return(**step)
    url = f"/api/v1/award-notices/{s.lot.award_notices.get().pk}/payment/"
    s.api(s.staff).post(url, {"amount": "100", "reference": "R"}, format="json")
    # The loss is 440, and the defaulter's margin and fund are 330.
    assert sell("outright_sale", "109.99") == Decimal("0.01")
    with refused("collateral_needed"):
        collateral.propose_return(**step)
    assert sell("redemption", "0.01") == 0
    proposal = collateral.propose_return(**step)
    record_resources(actor=s.staff, case=s.case, house_unpaid=Decimal(1))
    with refused("collateral_needed"):
        s.approve(proposal)
    record_resources(actor=s.staff, case=s.case, house_unpaid=Decimal(0))
    s.approve(proposal)
    pledged.refresh_from_db()
    assert (pledged.status, pledged.close_outs.last().volume) == ("returned", 998)
    assert "998" in str(Notice.objects.get(code="collateral.returned", member__code="X"))
    assert "Redemption" in s.pages(s.staff).get(pledged.get_absolute_url()).text
    assert Client().get("/api/v1/publications/").json() == []
