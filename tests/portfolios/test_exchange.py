import csv
from decimal import Decimal
from io import BytesIO

import pytest

from portfolios.exchange import options, traders, transfer_file
from portfolios.plans import hedging
from portfolios.plans import services as plans
from tests.doors import both_doors, submit
from tests.portfolios.books import case_in, load, sample


@pytest.fixture
def book(scenario):
    return load(scenario, case_in(scenario, "fx"), sample("fx")).portfolio


def rows_of(response):
    return list(csv.reader(response.content.decode("utf-8-sig").splitlines()))


def send(s, door, book, path, content):
    url = f"/cases/{book.case_id}/{path}/"
    return submit(s, door, s.staff, url, url, {"file": BytesIO(content)})


def approved(s, propose, book, **how):
    plan = propose(actor=s.staff, portfolio=book, reason="Less risk", **how)
    return plans.approve_plan(actor=s.approver, plan=plan)


@both_doors
def test_trader_ids_load_whole_or_not_at_all_and_reach_the_transfers(scenario, book, door):
    ids = b"Member,Trader ID\nX,007\na,008\n"
    assert "Row 4: “Z”" in send(scenario, door, book, "trader-ids", ids + b"Z,9\n")
    assert not book.case.trader_ids.exists()
    assert send(scenario, door, book, "trader-ids", ids) is None
    rows = rows_of(transfer_file(book, to=scenario.members["A"], extension="csv"))
    parties = [row[2:6] for row in rows if row[:1] == ["Book"]]
    assert parties == [["X Bank X", "007", "A Bank A", "008"]] * 6


def test_a_hedge_changes_the_cash_flows_and_passes_through_the_ccp(scenario, book):
    s, plan = scenario, approved(scenario, plans.propose_hedge, book)
    traders.record_trader_ids(actor=s.staff, case=book.case, file=b"Member,Trader ID\nCCP,1\nA,2\n")
    trades = s.pages(s.staff).get("/portfolios/templates/fx-hedges.csv").content
    figures = dict.fromkeys(("cost", "value", "risk"), Decimal(1))
    done = hedging.record_hedge(
        actor=s.staff, plan=plan, file=trades, agent=s.members["A"], **figures
    )
    assert "already held trade FX0001" in done.warnings[-1]
    after, before = (
        {row["date"]: Decimal(row["amounts"]["EUR"]) for row in each.summary["cash_flows"]}
        for each in book.valuations.all()
    )
    assert (before["2020-01-21"], after["2020-01-21"]) == (50_000_000, 100_000_000)
    rows = rows_of(s.api(s.staff).get(f"/api/v1/hedges/{plan.hedges.get().pk}/transfers.csv"))
    legs = sorted((row[3], row[5]) for row in rows if row[:1] == ["Book"])
    assert legs == [("1", "")] * 4 + [("2", "1")] * 4


@both_doors
def test_a_bought_option_is_decided_once_even_when_sliced(scenario, book, door):
    s, head = scenario, b"Trade ID,Decision\n"
    approved(s, plans.propose_split, book, method="slices", count=2)

    def listed(name):
        answer = s.pages(s.staff).get(f"/cases/{book.case_id}/{name}.csv")
        return [row[:2] for row in rows_of(answer)[1:]]

    assert "“FX0001” is not" in send(s, door, book, "exercise-decisions", head + b"FX0001,Yes\n")
    assert (listed("options"), listed("exercise-decisions")) == ([["FX0006", ""]], [])
    for decision in (b"Exercise", b"Forfeit"):
        assert send(s, door, book, "exercise-decisions", head + b"FX0006," + decision) is None
    assert (listed("options"), listed("exercise-decisions")) == ([], [["FX0006", "Forfeit"]])
    assert options.bought_options(book.case)[0].terms["base_amount"] == "100000000.00"
