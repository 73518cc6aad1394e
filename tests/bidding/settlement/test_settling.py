import csv
import io
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from bidding import deciding, holdings
from bidding.settlement import selectors, settling
from bidding.settlement.models import AwardNotice
from cases.services import open_case
from groundwork import clock
from groundwork.slots import AGENDA
from members.models import Notice
from tests.bidding import bonds
from tests.doors import both_doors, submit
from tests.refusing import refused, refused_by_database


def won(s, price):
    s.bid("A", price)
    s.bid("B", price - 10)
    s.sell()
    return selectors.notices().get()


def won_in_parts(s, **options):
    s.announce(bonds.bond(s, terms={"method": "american"}, **options))
    bonds.ladder(s, "A", ("100.5", 200), ("99.9", 300))
    bonds.ladder(s, "B", ("100.1", 500))
    s.unseal()
    s.approve(deciding.propose_awards(actor=s.staff, lot=s.lot))
    return selectors.notices().order_by("member__code")


def let_the_deadline_pass():
    AwardNotice.objects.update(deadline=clock.now())


def exported(s):
    response = s.api(s.staff).get(f"/api/v1/cases/{s.case.pk}/award-transfers.csv")
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def tasks(user):
    return " ".join(task.text for task in AGENDA.gather(user))


def test_the_usual_deadline_is_three_on_the_next_business_day(db):
    deadline = settling.usual_deadline(datetime.fromisoformat("2024-09-30T16:20:01+08:00"))
    assert deadline.isoformat() == "2024-10-08T15:00:00+08:00"


def test_each_winner_gets_one_notice_for_all_its_bids_and_sees_no_other(scenario):
    s = scenario
    a, b = won_in_parts(s)
    assert [(n.volume, n.amount) for n in (a, b)] == [(500, 5_007_000), (500, 5_005_000)]
    own = s.api(s.traders["A"]).get("/api/v1/award-notices/").json()["results"]
    assert [row["id"] for row in own] == [a.pk]
    pages = s.pages(s.traders["A"])
    assert "Bank A pays the CCP 5,007,000.00" in pages.get(a.get_absolute_url()).text
    assert pages.get(b.get_absolute_url()).status_code == 404
    assert "Pay for your award" in tasks(s.traders["A"])


@both_doors
def test_a_winner_pays_in_full_before_anything_is_transferred(scenario, door):
    s = scenario
    url = won_in_parts(s)[0].get_absolute_url()

    def record(step, **data):
        return submit(
            s, door, s.staff, f"{url}{step}/", f"{url}{step}/", {"reference": "R", **data}
        )

    assert record("transfer").startswith("409 Nothing is transferred until")
    assert record("payment", amount="5006999.99").startswith("400")
    assert exported(s) == []
    assert record("payment", amount="5007000") is None
    assert record("payment", amount="5007000").startswith("409")
    [row] = exported(s)
    assert (row["Account number"], row["Bond code"], row["Face value"], row["Status"]) == (
        *("A", "990001", "5000000", "To be transferred"),
    )
    assert record("transfer") is None
    assert selectors.notices().get(member__code="A").state == "settled"


def test_the_ccp_pays_only_after_the_winner_has_delivered(scenario):
    s = scenario
    notice = won_in_parts(s, lowest_wins=True)[0]
    step = {"actor": s.staff, "notice": notice, "reference": "R"}
    assert "Deliver the bonds" in tasks(s.traders["A"])
    assert {row["Direction of transfer"] for row in exported(s)} == {"From the winner"}
    with refused("transfer_first"):
        settling.record_payment(**step, amount=notice.payable)
    assert settling.record_transfer(**step).state == "transferred"
    let_the_deadline_pass()
    with refused("already_performed"):
        settling.propose_default(actor=s.staff, notice=notice, reason="Late")
    assert settling.record_payment(**step, amount=notice.payable).state == "settled"


def test_an_award_at_no_price_needs_only_its_transfer(scenario):
    notice = won(scenario, 0)
    settled = settling.record_transfer(actor=scenario.staff, notice=notice, reference="R")
    assert settled.state == "settled"
    assert "Record the" not in tasks(scenario.staff)


def test_a_winner_in_default_loses_its_volume_and_staff_are_led_to_a_case(scenario):
    s = scenario
    notice = won_in_parts(s)[0]
    step = {"actor": s.staff, "notice": notice}
    with refused("not_overdue"):
        settling.propose_default(**step, reason="Unpaid")
    let_the_deadline_pass()
    assert "Overdue: Bank A" in tasks(s.staff)
    proposal = settling.propose_default(**step, reason="Unpaid")
    s.approve(proposal)
    portfolio = s.lot.portfolio
    assert (portfolio.can_be_offered, holdings.remaining(portfolio)) == (True, 500)
    assert s.allocate().estimated == ["B1/unsold"]
    with refused("award_forfeited"):
        settling.record_payment(**step, amount=notice.payable, reference="R")
    assert "Open a case against Bank A" in tasks(s.staff)
    day = s.case.default_date
    open_case(actor=s.staff, service=s.service, defaulter=notice.member, default_date=day)
    assert "Open a case" not in tasks(s.staff)
    s.announce(portfolio)
    assert s.lot.volume == 500


def test_a_late_payment_overtakes_a_proposed_default_and_can_be_struck_out(scenario):
    s = scenario
    step = {"actor": s.staff, "notice": won(s, 50)}
    let_the_deadline_pass()
    proposal = settling.propose_default(**step, reason="Unpaid")
    settling.record_payment(**step, amount=Decimal(50), reference="R")
    with refused("already_settled"):
        s.approve(proposal)
    s.approve(settling.propose_striking_out(**step, reason="Another bank's payment"))
    assert selectors.notices().get().state == "overdue"


def test_two_staff_move_a_deadline_and_the_winner_is_told(scenario):
    s = scenario
    notice, soon = won(s, 50), clock.now().replace(microsecond=0) + timedelta(minutes=10)
    proposal = settling.propose_deadline(actor=s.staff, notice=notice, deadline=soon, reason="Now")
    assert selectors.notices().get().deadline == notice.deadline
    s.approve(proposal)
    assert selectors.notices().get().deadline == soon
    assert Notice.objects.get(code="award.deadline_moved").member == notice.member


@pytest.mark.parametrize(
    ("change", "message"),
    [({"amount": 1}, "keeps its terms"), ({"transfer_at": "2030-01-01T00:00Z"}, "no_transfer")],
)
def test_the_database_keeps_the_terms_and_the_order(scenario, change, message):
    won(scenario, 50)
    with refused_by_database(message):
        AwardNotice.objects.update(**change)
