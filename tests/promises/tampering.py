"""What the database's superuser could do to a bid, with or without the application's keys."""

from contextlib import contextmanager
from decimal import Decimal
from uuid import uuid4

from django.db import connection, transaction

from bidding.models import Bid
from bidding.receipts import seal_and_sign


@contextmanager
def behind_the_triggers():
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        yield
        cursor.execute("SET LOCAL session_replication_role = origin")


def _save(bid, price, values):
    for name, value in values.items():
        setattr(bid, name, value)
    receipt = price and seal_and_sign(bid, price=Decimal(price), override=True)
    with behind_the_triggers():
        bid.save()
    return receipt


def change(bid, price=None, **values):
    """With a price, it is sealed and signed anew, which takes the keys."""
    return _save(Bid.objects.get(pk=bid.pk), price, values)


def add(like, price=None, **values):
    new = {"pk": None, "reference": uuid4(), "idempotency_key": "added"}
    return change(like, price, **new, **values)


def drop(bid):
    with behind_the_triggers(), connection.cursor() as cursor:
        cursor.execute("DELETE FROM bidding_rankedbid WHERE bid_id = %s", [bid.pk])
        cursor.execute("DELETE FROM bidding_bid WHERE id = %s", [bid.pk])
