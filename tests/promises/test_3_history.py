"""History does not change."""

from datetime import timedelta

import pytest
from django.apps import apps
from django.db import connection

from bidding import deciding, running
from bidding.models import Lot, Round
from cases.confidentiality import give_undertaking, recuse
from losses.models import Allocation, Line
from tests.refusing import refused_by_database

APPEND_ONLY = [
    *("bidding_advice", "bidding_award", "bidding_bid", "bidding_invitation", "bidding_rankedbid"),
    *("cases_recusal", "cases_survivor", "cases_undertaking"),
    *("losses_allocation", "losses_line", "losses_statement", "oversight_auditentry"),
]


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def check_as_on_commit():
    execute("SET CONSTRAINTS ALL IMMEDIATE")
    execute("SET CONSTRAINTS ALL DEFERRED")


@pytest.fixture
def allocation(scenario):
    scenario.bid("A", -100)
    scenario.unseal()
    give_undertaking(actor=scenario.dmg, case=scenario.case)
    deciding.advise(actor=scenario.dmg, lot=scenario.lot, recommendation="accept")
    recuse(actor=scenario.staff, case=scenario.case, person=scenario.dmg, reason="New employer")
    scenario.sell()
    allocation = scenario.allocate()
    check_as_on_commit()
    return allocation


def test_every_append_only_table_refuses_update_delete_and_truncate(allocation):
    documented = {m._meta.db_table for m in apps.get_models() if "Append-only" in m.__doc__}
    assert documented >= set(APPEND_ONLY)
    for table in documented:
        for statement in ("UPDATE {} SET id = id", "DELETE FROM {}", "TRUNCATE {} CASCADE"):
            with refused_by_database(f"{table} is append-only"):
                execute(statement.format(table))


@pytest.mark.parametrize("table", ["bidding_round", "bidding_lot", "cases_case", "members_user"])
def test_truncating_a_table_above_them_is_refused_too(db, table):
    with refused_by_database("append-only|are kept"):
        execute(f"TRUNCATE {table} CASCADE")


def test_a_round_never_goes_backwards_or_skips_a_step(scenario):
    def allows_only(*allowed):
        for state in set(Round.State.values) - {scenario.round.state, *allowed}:
            with refused_by_database("never goes backwards"):
                Round.objects.update(state=state)
        with refused_by_database("only a draft"):
            execute("DELETE FROM bidding_round")

    scenario.bid("A", -100)
    allows_only("unsealed", "cancelled")
    with refused_by_database("only after its close"):
        Round.objects.update(state="unsealed")
    scenario.unseal()
    allows_only("decided")
    with refused_by_database("is final"):
        Round.objects.update(closing_record={})
    scenario.sell()
    allows_only()


def test_a_cancelled_round_is_never_unsealed(scenario):
    scenario.close()
    scenario.approve(
        running.propose_cancellation(actor=scenario.staff, round=scenario.round, reason="Leak")
    )
    with refused_by_database("never goes backwards"):
        Round.objects.update(state="unsealed")


@pytest.mark.django_db(transaction=True)
def test_a_closed_window_stays_closed(scenario):
    scenario.close()
    with refused_by_database("stays closed"):
        Round.objects.update(closes_at=scenario.round.closes_at + timedelta(days=1))


def test_a_lot_cannot_be_turned_into_another_portfolio(scenario):
    scenario.bid("A", -100)
    other = scenario.load("P2")
    with refused_by_database("keeps its round and portfolio"):
        Lot.objects.update(portfolio=other)


def test_a_decided_lot_is_final(allocation):
    with refused_by_database("decided lot is final"):
        Lot.objects.update(outcome="failed")


def test_a_line_cannot_be_added_to_an_allocation(allocation):
    with refused_by_database("do not balance"):
        Line.objects.create(allocation=allocation, payer="A", amount="0.01")
    with refused_by_database('"losses_line" violates check'):
        Line.objects.create(allocation=allocation, payer="A", amount="-0.01")


def test_an_allocation_commits_only_if_its_lines_add_up(scenario, allocation):
    job = scenario.case.allocation_jobs.create(version=2)

    def store(charged):
        figures = {"input": {}, "tiers": [], "total_loss": 10, "uncovered": 4}
        books = Allocation.objects.create(job=job, case=scenario.case, version=2, **figures)
        books.lines.create(payer="A", amount=charged)
        check_as_on_commit()

    for charged in ("5.99", "6.01"):
        with refused_by_database("do not balance"):
            store(charged)
    store("6.00")
    assert Allocation.objects.count() == 2
