import json
from datetime import timedelta
from decimal import Decimal
from hashlib import sha256

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from bidding.results import result_of
from cases.models import Case
from cases.opening import propose_discard
from cases.signals import became_permanent
from cases.slots import UNFINISHED
from groundwork.refusals import Refusal
from losses import jobs
from members.models import Notice
from oversight import approvals
from proceedings.forced import files, liquidating, positions, settling
from proceedings.forced.models import Fill, Settlement, Share
from rulebooks.calculate import KINDS
from tests.proceedings.clients.assistance import Assistance
from tests.proceedings.forced.market import LONG, Market


@pytest.fixture
def m(scenario):
    return Market(scenario)


def refusal(step, *args, **values):
    with pytest.raises(Refusal) as caught:
        step(*args, **values)
    return caught.value


def shares():
    return {(s.member.code, s.client): (s.lots, s.total) for s in Share.objects.all()}


def recomputed(m, kind):
    url = f"/api/v1/listed-settlements/{Settlement.objects.get().pk}/{kind}.json"
    return KINDS[kind](json.loads(m.s.api(m.s.auditor).get(url).content))


def paid_by(case):
    for job in case.allocation_jobs.order_by("version"):
        jobs.run(job.pk)
    return {line.payer: line.amount for line in case.allocations.first().lines.all()}


def test_fills_and_a_forced_settlement_make_the_loss_of_annex_5_2(m):
    m.order()
    m.fill()
    assert not m.case.allocation_jobs.exists()
    assert "40 lots of K1/house are still open." in UNFINISHED.gather(m.case)
    m.s.approve(m.force(previous_price="43"))

    assert shares() == {("A", ""): (10, 100), ("B", "Q7"): (20, 200), ("C", ""): (10, 100)}
    assert recomputed(m, "forced-settlement")["allocations"] == {"A": 10, "B/Q7": 20, "C": 10}
    # 60 lots fell by 5 and 40 by 8. The defaulter's fund and four of 1,000 leave 1,200 uncovered.
    assert m.position.loss == 6200
    assert paid_by(m.case) == dict.fromkeys(["defaulter", *"ABCD"], 1000)
    allocation = m.case.allocations.first()
    assert (allocation.uncovered, allocation.provisional) == (1200, False)
    assert not m.case.deadlines.filter(key__startswith="forced", ended_at=None).exists()
    assert refusal(m.order).code == "all_closed"


def test_each_member_is_told_and_sees_only_its_own_lots(m):
    m.order()
    m.fill()
    m.s.approve(m.force())
    told = Notice.objects.filter(code="forced.affected").values_list("member__code", flat=True)
    assert sorted(told) == ["A", "B", "C"]
    seen = {}
    for code in "ABDX":
        api, trader = m.s.api(m.s.traders[code]), m.s.traders[code]
        page = m.s.pages(trader).get("/closed-lots/").text
        own = api.get("/api/v1/closed-positions/")
        lots = [row["lots"] for row in api.get("/api/v1/closed-lots/").json()["results"]]
        seen[code] = lots, own.json()["count"], "Q7" in page, "6,200.00" in page
        assert "limit" not in own.text
    assert seen == {
        "A": ([10], 0, False, False),
        "B": ([20], 0, True, False),
        "D": ([], 0, False, False),
        "X": ([], 1, False, True),
    }


def test_a_fill_is_checked_against_the_order(m):
    assert refusal(m.fill).code == "no_order"
    m.order(lots=70)
    m.fill(price="44")
    tomorrow = timezone.localdate() + timedelta(days=1)
    for code, values in [
        ("duplicate", {"reference": "t1"}),
        ("beyond_limit", {"price": "43.9999"}),
        ("overfilled", {"lots": 11}),
        ("invalid_date", {"date": tomorrow}),
        ("invalid_date", {"date": tomorrow - timedelta(days=3)}),
        ("invalid", {"price": "1000000"}),
    ]:
        assert refusal(m.fill, **{"reference": "T2", "lots": 1, **values}).code == code
    m.case.deadlines.update(due_at=timezone.now() - timedelta(days=2))
    assert refusal(m.fill, reference="T2", lots=1).code == "deadline_missed"
    assert m.position.open_lots == 40


def test_a_short_position_buys_at_its_limit_or_less_and_can_gain(scenario):
    m = Market(scenario, file=files.POSITIONS.write(["K1,client,short,100,10,50"]))
    m.order(limit="49")
    assert refusal(m.fill, price="49.01").code == "beyond_limit"
    m.fill(lots=100, price="48")
    assert [(part.account, part.loss) for part in result_of(m.case).parts] == [("client", -2000)]


def test_a_file_of_fills_is_taken_whole_or_not_at_all(m):
    m.order()
    day = timezone.localdate()
    good = [f"T1,{day},k1,house,sell,60,45", f"T2,{day},K1,house,sell,30,46"]
    bad = [
        f"T3,{day},K1,house,sell,11,45",
        f"T4,{day},K1,house,buy,1,45",
        f"T5,{day},K1,client,sell,1,45",
        f"T6,{day},K1,house,sell,1.5,43",
    ]

    def load(rows):
        return liquidating.load_fills(actor=m.s.staff, case=m.case, file=files.FILLS.write(rows))

    problems = refusal(load, good + bad).fields["file"]
    assert [problem.partition(":")[0] for problem in problems] == [
        *("Row 4, column “Lots”", "Row 5, column “Side”", "Row 6, column “Contract”"),
        *("Row 7, column “Lots”", "Row 7, column “Price”"),
    ]
    assert not Fill.objects.exists()
    load(good)
    assert (m.position.open_lots, m.position.loss) == (10, 4200)


def test_two_staff_strike_out_a_wrong_fill_and_the_order_stands_again(m):
    m.order()
    fill = m.fill(lots=100)
    strike = {"actor": m.s.staff, "fill": fill, "reason": "Mistyped"}
    m.s.approve(liquidating.propose_striking_out(**strike))
    assert (m.position.unfilled_lots, m.position.loss) == (100, 0)
    assert m.case.deadlines.get(key=str(fill.order)).ended_at is None
    assert m.case.allocation_jobs.first().estimated == ["K1/house"]
    assert refusal(liquidating.propose_striking_out, **strike).code == "struck_out"


def test_steps_out_of_order_are_refused(m):
    assert refusal(m.force).code == "no_order"
    assert refusal(m.distribute).code == "wrong_product"
    assert refusal(m.order, lots=101).code == "too_many_lots"
    assert refusal(m.order, until=timezone.now()).code == "past"
    assert refusal(m.order, reason=" ").code == "reason_required"
    m.order()
    discarding = {"actor": m.s.staff, "case": m.case, "reason": "An error"}
    assert refusal(propose_discard, **discarding).code == "case_announced"
    assert refusal(m.compensate).code == "on_order"
    assert refusal(m.force).code == "unbalanced"
    m.fill()
    assert refusal(m.force, order_cancelled=False).code == "order_running"
    m.case.deadlines.update(due_at=timezone.now())
    proposal = m.force(order_cancelled=False)
    m.fill(reference="T2", lots=1)
    assert refusal(m.s.approve, proposal).code == "proposal_outdated"
    approvals.reject(proposal=proposal, actor=m.s.staff)
    assert not Settlement.objects.exists()
    load = {"actor": m.s.staff, "file": LONG}
    assert refusal(positions.load_positions, case=m.case, **load).code == "under_way"
    assert refusal(positions.load_positions, case=m.s.case, **load).code == "wrong_product"


def test_a_new_file_replaces_untouched_positions_and_their_proposals(m):
    proposal, old = m.compensate(), m.position
    file = files.POSITIONS.write(["K2,house,short,5,1,9"])
    positions.load_positions(actor=m.s.staff, case=m.case, file=file)
    assert [str(each) for each in m.case.listed_positions.all()] == ["K2/house"]
    assert refusal(m.s.approve, proposal).code == "already_settled"
    assert refusal(positions.take_position, old.pk, m.case.pk, m.s.staff).code == "replaced"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["K1,house,long,1,1,1", "k1,house,short,1,1,1"], "Row 2 has this already"),
        (["K1,house,long,0,1,1"], "whole number from 1"),
        (["K1,house,long,1,0,1"], "above zero"),
        (["K1,house,long,1,1,1.00001"], "four decimals"),
        ([], "no rows"),
    ],
)
def test_a_bad_positions_file_names_its_cause(rows, cause):
    with pytest.raises(ValueError, match=cause):
        files.read_positions(files.POSITIONS.write(rows))


def test_a_bad_compensation_is_refused(m):
    for cause, values in [
        ("defaulter's own row", {"file": files.HOLDINGS.write(["X,Q1,5"])}),
        ("not the account number", {"file": files.HOLDINGS.write(["Z,,5"])}),
        ("only 100 are open", {"file": files.HOLDINGS.write(["A,,101"])}),
        ("from 0 to 100", {"rate": "101"}),
        ("must lie ahead", {"due_at": timezone.now()}),
    ]:
        assert cause in refusal(m.compensate, **values).message


def test_unpaid_compensation_is_a_loss_without_the_ccps_own_part(m):
    m.s.approve(m.compensate())
    settlement = Settlement.objects.get()
    # 20 lots sell for 3 less. Of 2% of their 10,000, a quarter is passed on.
    assert (settlement.charged, settlement.kept, m.position.loss) == (800, 150, 650)
    assert shares() == {("A", ""): (10, 325), ("B", "Q7"): (10, 325)}
    assert recomputed(m, "cash-compensation")["charged"] == "800.00"
    payment = {"actor": m.s.staff, "settlement": settlement, "reference": "P1"}
    assert refusal(settling.record_payment, amount=Decimal(799), **payment).code == "wrong_amount"
    settling.record_payment(amount=Decimal(800), **payment)
    assert m.position.loss == 0
    assert refusal(settling.record_payment, amount=Decimal(800), **payment).code == "nothing_owed"
    with pytest.raises(IntegrityError, match="stands"), transaction.atomic():
        Settlement.objects.update(price=1)


def test_in_an_operational_default_only_a_delivery_is_dealt_with(m):
    Case.objects.filter(pk=m.case.pk).update(permanent_at=None)
    assert refusal(m.order).code == "not_permanent"
    m.s.approve(m.compensate(file=files.HOLDINGS.write(["A,,100"])))
    due = m.case.deadlines.get(key=str(Settlement.objects.get()))
    assert (due.member, due.ended_at) == (m.s.members["X"], None)
    assert not m.case.allocation_jobs.exists()
    became_permanent.send(Case, case=m.case)
    assert m.case.deadlines.get(pk=due.pk).ended_at


def test_a_clients_default_spares_the_funds_and_may_fall_on_its_own_clearing_member(m):
    Case.objects.filter(pk=m.case.pk).update(kind="client", party="Q1", permanent_at=None)
    m.case.refresh_from_db()
    assert "No approved application" in refusal(m.order).message
    m.s.case, assisted = m.case, Assistance(m.s)
    assisted.approve(assisted.application("client-assistance", measures=["forced-liquidation"]))
    m.order(lots=10)
    trades = ["X,Q1,K1,2026-01-05,sell,10,45", "X,,K1,2026-01-05,sell,10,45"]
    assert "Row 2, column “Member”" in refusal(m.force, file=files.TRADES.write(trades)).message
    m.s.approve(m.force(file=files.TRADES.write(trades[1:])))
    m.order(lots=90)
    m.fill(lots=90)
    assert (shares(), m.position.loss) == ({("X", ""): (10, 800)}, 5300)
    assert not m.case.allocation_jobs.exists()


def test_a_delivery_is_drawn_by_a_seed_that_anyone_can_check(scenario):
    m = Market(scenario, "commodity")
    assert refusal(m.distribute, margin=Decimal(-1)).code == "invalid"
    assert refusal(m.distribute, lots=21).code == "unbalanced"
    proposal = m.distribute()
    assert "the draw is made on approval" in m.s.pages(m.s.approver).get(proposal.subject).text
    assert Settlement.objects.get().seed == ""
    m.s.approve(proposal)
    seed = Settlement.objects.get().seed
    drawn = min(["A", "B/Q7"], key=lambda key: sha256(f"{seed}:{key}".encode()).digest())
    assert len(seed) == 32
    assert shares() == {drawn.partition("/")[::2]: (10, 300)}
    assert recomputed(m, "delivery-distribution")["allocations"] == {drawn: 10}
    assert recomputed(m, "delivery-compensation")["compensation"] == {drawn: "200.00"}
    assert m.position.loss == 300


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_each_template_is_read_by_its_own_reader(format):
    for layout in files.LAYOUTS.values():
        with layout.read(layout.write(layout.examples, language="zh-hans", format=format)) as read:
            assert [",".join(row.values.values()) for row in read.records] == list(layout.examples)
