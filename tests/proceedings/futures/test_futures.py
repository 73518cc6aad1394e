import json
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from cases.opening import propose_discard
from cases.slots import UNFINISHED
from members.models import Notice
from proceedings.futures import books, calls, clearing, transferring
from proceedings.futures.files import LAYOUTS
from proceedings.futures.models import DailyStatement, TradingDay, Transfer
from rulebooks.calculate import KINDS
from tests.proceedings.forced.test_forced import refusal
from tests.proceedings.futures.exchange import NEXT_ROWS, ROWS, Exchange, days_ago, tables


@pytest.fixture
def x(scenario):
    return Exchange(scenario)


def recomputed(client, url):
    return KINDS["daily-settlement"](json.loads(client.get(f"{url}input.json").content))


def test_a_day_gives_the_worked_example_and_its_input_gives_the_same(x):
    day = x.upload()
    a, b = x.statement("A"), x.statement("B")
    assert day.prices == {"X1": {"price": "10000.00", "rule": "38"}}
    assert (a.variation, a.clearing_deposit, a.withdrawable) == (70_000, 863_900, 323_900)
    assert (b.usable_collateral, b.clearing_deposit, b.margin_call) == (440_000, 250_000, 250_000)
    assert a.positions == {"X1": {"long": 20, "short": 0}}
    assert sum(row.variation for row in day.statements.all()) == 0
    answer = recomputed(x.s.pages(x.s.auditor), day.get_absolute_url())["members"]
    for row in day.statements.all():
        for name in DailyStatement.FIGURES:
            assert answer[row.member.code][name] == str(getattr(row, name))


def test_a_member_sees_its_own_statement_once_it_is_published_and_no_other(x):
    day, pages = x.upload(), x.s.pages(x.s.traders["B"])
    own, other = (x.statement(code).get_absolute_url() for code in "BA")
    assert pages.get(own).status_code == 404
    x.publish(day)
    shown = pages.get(own).text
    assert "250,000.00" in shown
    assert "Clearing Rules" in shown
    assert "Guidelines" not in shown
    assert "Meet your margin call of 250,000.00" in pages.get("/").text
    assert [pages.get(url).status_code for url in (other, f"{other}input.json")] == [404, 404]
    [(code, figures)] = recomputed(pages, own)["members"].items()
    assert (code, figures["margin_call"]) == ("B", "250000.00")
    listed = x.s.api(x.s.traders["B"]).get("/api/v1/futures/statements/").json()["results"]
    assert [(row["member"], row["call"]) for row in listed] == [("B", "due")]
    assert [n.member.code for n in Notice.objects.filter(code="futures.called")] == ["B"]
    with pytest.raises(IntegrityError, match="stands"), transaction.atomic():
        DailyStatement.objects.update(margin_call=0)


def test_a_bad_file_is_named_with_its_row_and_nothing_is_stored(x):
    trades, contract = ROWS["trades"], ROWS["contracts"][0]
    for name, rows, cause in [
        ("contracts", [contract, contract], "Row 3, column “Contract”: Row 2 has this"),
        ("contracts", [contract.replace("9800", "9805")], "Row 2, column “Previous settlement"),
        ("accounts", ["Z,ff,0,0,0,,,,,,,no"], "“Z” is not the account number"),
        ("accounts", [*ROWS["accounts"], "X,ff,0,0,0,,,-1,,,,no"], "Row 6, column “Fees"),
        ("positions", ["A,X1,30,0"], "30 lots long and 0 short"),
        ("positions", ["X,X1,1,1"], "accounts file has no row"),
        ("positions", ["A,X2,1,1"], "contracts file has no row"),
        ("trades", trades[1:], "10 lots were bought and 0 sold"),
        ("trades", ["A,X1,sell,close,31,9900", "C,X1,buy,open,31,9900"], "Row 2, column “Lots”"),
        ("trades", ["A,X1,sell,close,1,9905", "C,X1,buy,open,1,9905"], "multiple of the tick"),
        ("collateral", ["A,warrant,X,25,,81"], "at most 80 per cent"),
        ("contracts", [contract, contract.replace("X1", "X2")], "“Delivery date”: Another"),
        ("accounts", [*ROWS["accounts"], "X,ff,0,-1,0,,,,,,,no"], "Previous trading margin"),
        ("collateral", ["A,warrant,Y,25,,80"], "Row 2, column “Product”"),
        ("collateral", ["A,security,X,,5,80"], "and nothing else"),
    ]:
        assert cause in refusal(x.upload, **{name: rows}).fields[name][0]
    huge = ["A,warrant,X,900000000000000,,80"]
    assert refusal(x.upload, collateral=huge).code == "too_large"
    assert not TradingDay.objects.exists()


def test_days_go_forwards_and_only_a_draft_is_replaced(x):
    assert refusal(x.upload, ago=-1).code == "future_date"
    assert refusal(x.upload, ago=0, due_at=timezone.now().replace(year=2000)).code == "invalid_date"
    swaps = {"actor": x.s.staff, "service": x.s.service, "date": days_ago(1), **tables()}
    assert refusal(clearing.upload_day, **swaps).code == "wrong_product"
    old, day = x.upload(), x.upload()
    assert refusal(x.publish, old).code == "not_a_draft"
    proposal = clearing.propose_publishing(actor=x.s.staff, day=day)
    assert refusal(x.upload).code == "proposal_pending"
    x.s.approve(proposal)
    assert refusal(x.upload).code == "day_published"


def test_a_day_that_does_not_start_where_the_last_ended_needs_a_reason(x):
    x.publish(x.upload())
    assert books.doubts(x.upload(ago=2, **NEXT_ROWS)) == []
    again = x.upload(ago=2)
    doubts = " ".join(books.doubts(again))
    assert all(cause in doubts for cause in ("X1 settled at", "A does not", "B, Clearing deposit"))
    assert refusal(x.publish, again).code == "reason_required"
    x.publish(again, "A day was cleared elsewhere")
    assert DailyStatement.objects.count() == 8
    assert x.s.pages(x.s.traders["B"]).get("/").text.count("Meet your margin call") == 1


def test_a_call_is_met_by_payments(x):
    x.publish(x.upload())
    call = {"actor": x.s.staff, "statement": x.statement("B")}

    def pay(amount, reference):
        return calls.record_payment(**call, amount=Decimal(amount), reference=reference)

    assert refusal(calls.open_case, **call).code == "not_yet_due"
    assert pay(50_000, "P1").outstanding == 200_000
    assert refusal(pay, 1, "p1").code == "duplicate"
    assert refusal(pay, 200_001, "P2").code == "wrong_amount"
    assert pay(200_000, "P2").call == "met"
    assert refusal(pay, 1, "P3").code == "no_call"


def test_a_missed_call_opens_a_case_and_the_positions_are_transferred(x):
    s = x.s
    day = x.upload(due_at=timezone.now())
    assert "already passed" in refusal(x.publish, day).message
    x.publish(day, "Called by telephone")
    call = {"actor": s.staff, "statement": x.statement("B")}
    calls.record_payment(**call, amount=Decimal(50_000), reference="P1")
    s.approve(propose_discard(actor=s.staff, case=calls.open_case(**call), reason="An error"))
    assert x.statement("B").call == "overdue"
    case = calls.open_case(**call)
    assert (case.stage, case.missed_payments.get().amount) == ("operational", 200_000)
    assert case.loss_rules.rulebook == "shfe"

    transfer = x.apply()
    assert "Position transfer" in " ".join(UNFINISHED.gather(case))
    assert refusal(x.allow, transfer).code == "wrong_stage"
    assert (
        refusal(transferring.agree, actor=x.chief("B"), transfer=transfer).code == "not_the_taker"
    )
    url = transfer.get_absolute_url()
    assert s.pages(x.chief("D")).get(url).status_code == 404
    assert s.pages(x.chief("C")).post(f"{url}agree/").status_code == 302
    x.allow(transfer)
    stopping = {"actor": x.chief("C"), "transfer": transfer, "reason": "No"}
    assert refusal(transferring.stop, **stopping).code == "wrong_stage"
    day = x.publish(x.upload(ago=2, due_at=timezone.now(), **NEXT_ROWS), "Called by telephone")
    assert refusal(calls.open_case, actor=s.staff, statement=x.statement("B")).code == "has_case"

    held = books.closing_books(day)
    assert held["B"] == books.EMPTY
    assert held["C"] == {
        "positions": {"X1": {"long": 20, "short": 30}},
        "trading_margin": "500000.00",
    }
    assert "500,000.00" in s.pages(x.chief("C")).get(url).text
    assert "500,000.00" not in s.pages(x.chief("B")).get(url).text
    assert [
        row["member"] for row in s.api(x.chief("B")).get(f"/api/v1{url}books/").json()["results"]
    ] == ["B"]
    assert "T-" in s.pages(s.staff).get(case.get_absolute_url()).text
    transferring.confirm(actor=x.chief("B"), transfer=transfer)
    again = refusal(transferring.confirm, actor=x.chief("B"), transfer=transfer)
    assert again.code == "already_confirmed"
    assert s.api(x.chief("C")).post(f"/api/v1{url}confirmation/").json()["state"] == "confirmed"
    with pytest.raises(IntegrityError, match="stands"), transaction.atomic():
        Transfer.objects.update(state="made")


def test_an_application_is_checked_against_art_53(x):
    assert refusal(x.apply).code == "no_positions"
    x.publish(x.upload(due_at=timezone.now()), "Called by telephone")
    for code, values in [
        ("not_a_member", {"taker": "B"}),
        ("day_published", {"date": days_ago(3)}),
        ("wrong_ground", {"ground": "brokerage"}),
        ("document_missing", {"giver": "D", "regulator_approval": "R-1"}),
    ]:
        assert refusal(x.apply, **values).code == code
    transfer = x.apply("A", taker="B")
    assert refusal(x.apply).code == "transfer_under_way"
    transferring.agree(actor=x.chief("B"), transfer=transfer)
    x.allow(transfer)
    calls.open_case(actor=x.s.staff, statement=x.statement("B"))
    day = x.upload(ago=2, **NEXT_ROWS)
    proposal = clearing.propose_publishing(actor=x.s.staff, day=day)
    assert refusal(x.s.approve, proposal).code == "transfer_impossible"
    transferring.stop(actor=x.s.staff, transfer=transfer, reason="The taker has defaulted")
    x.s.approve(proposal)
    second = x.apply("A", taker="B", date=days_ago(1))
    transferring.agree(actor=x.chief("B"), transfer=second)
    assert refusal(x.allow, second).code == "taker_in_default"


def test_a_chief_operator_applies_and_withdraws_by_page_or_api(x):
    x.publish(x.upload())
    values = {"service": x.service.pk, "taker": "c", "ground": "other", "date": days_ago(2)}
    pages, api = x.s.pages(x.chief("B")), x.s.api(x.chief("B"))
    url = pages.post("/futures/transfers/new/", values)["Location"]
    assert "needs your answer" in x.s.pages(x.chief("C")).get("/").text
    assert pages.post(f"{url}stop/", {"reason": "Too early"}).status_code == 302
    assert api.post("/api/v1/futures/transfers/", values).status_code == 201
    assert [each.state for each in Transfer.objects.all()] == ["applied", "stopped"]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_the_templates_make_a_day(x, format):
    for code in ("M001", "M002"):
        x.s.service = x.service
        x.s.admit(code)
    files = {
        name: layout.write(layout.examples, language="zh-hans", format=format)
        for name, layout in LAYOUTS.items()
    }
    day = clearing.upload_day(actor=x.s.staff, service=x.service, date=days_ago(1), **files)
    assert [row.variation for row in day.statements.all()] == [-1_000_000, 1_000_000]
    assert timezone.localtime(day.calls_due_at).hour == 9
