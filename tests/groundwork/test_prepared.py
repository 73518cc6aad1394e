import pytest
from django.db import IntegrityError, OperationalError, connection, transaction
from psycopg.pq import TransactionStatus

from bidding.models import Bid, Lot
from groundwork.prepared import Argument, Select, Statement, execute, insert, new
from members.models import Member, User
from oversight.models import AuditEntry

BY_NAME = Select(
    lambda: User.objects.filter(name=Argument(1, text=True), email__contains="@"),
    related=["member"],
)


def columns(row):
    return row and {field.name: getattr(row, field.attname) for field in row._meta.concrete_fields}


@pytest.mark.django_db
def test_rows_are_those_that_the_orm_reads_and_text_stays_text(scenario):
    name = "O'Hara\\'); DROP TABLE members_user; -- %s $2 银行"
    User.objects.filter(username__in=["staff1", "traderA"]).update(name=name)
    found, expected = BY_NAME.all(name), User.objects.filter(name=name)
    assert [user.username for user in found] == ["staff1", "traderA"]
    for ours, theirs in zip(found, expected, strict=True):
        assert (columns(ours), columns(ours.member)) == (columns(theirs), columns(theirs.member))
    insert(entry := AuditEntry(kind="change", code="x", data={"text": name}))
    assert AuditEntry.objects.get(pk=entry.pk).data == {"text": name}


@pytest.mark.django_db(transaction=True)
def test_it_keeps_to_djangos_transactions_and_outlives_a_lost_connection():
    def twice():
        insert(Member(code="A", name="A", authorities={}))
        insert(Member(code="a", name="A", authorities={}))

    with pytest.raises(IntegrityError):
        transaction.atomic(twice)()
    assert not Member.objects.exists()
    assert BY_NAME.first("nobody") is None
    with pytest.raises(OperationalError):
        execute(
            (Statement("SELECT pg_terminate_backend($1)"), [connection.connection.info.backend_pid])
        )
    assert not connection.is_usable()
    connection.close()
    assert BY_NAME.first("nobody") is None


@pytest.mark.django_db(transaction=True)
def test_only_the_outermost_block_commits_with_its_insert():
    def store(code):
        insert(new(Member, code=code, name=code, authorities={}), commit=True)

    with transaction.atomic():
        transaction.atomic(store)("INNER")
        transaction.set_rollback(True)
    with transaction.atomic():
        store("OUTER")
        assert connection.connection.info.transaction_status == TransactionStatus.IDLE
    assert [member.code for member in Member.objects.all()] == ["OUTER"]


def test_a_new_row_is_the_one_that_django_would_make():
    values = {"lot": Lot(pk=3), "member": Member(pk=4), "confirmer": None, "kind": "bid"}
    ours, theirs = new(Bid, **values), Bid(**values)
    assert ours.reference != new(Bid).reference
    assert columns(ours) == columns(theirs) | {"reference": ours.reference}
    assert ours.lot is values["lot"]
    with pytest.raises(TypeError, match="no field price"):
        new(Bid, price=1)
