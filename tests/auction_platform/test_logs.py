import json
import logging
from decimal import Decimal

import pytest
from celery import shared_task
from django.db import DataError, connection, transaction

from auction_platform.logs import Priceless

PRICE = "-86,753,091.42"


@pytest.fixture
def logged(caplog):
    """The lines so far. The usual format would have shown the price in them."""

    def lines():
        assert "753" in caplog.text
        found = [json.loads(Priceless().format(record)) for record in caplog.records]
        for line in found:
            del line["time"], line["process"]
            for error in line.get("exceptions", ()):
                error["frames"] = [frame.rpartition(" ")[2] for frame in error["frames"]]
        assert "753" not in str(found)
        return found

    return lines


def test_a_message_keeps_its_ids_and_loses_every_figure(logged):
    logging.warning("Job %s: %s, %r, ８６７５３", 12, Decimal("86753091.42"), ValueError(PRICE))
    [line] = logged()
    assert (line["message"], line["ids"]) == ("Job #: #, ValueError('-#'), #", [12])


def test_a_traceback_has_types_and_places_but_no_message(db, logged):
    with pytest.raises(DataError) as raised, transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT %s::numeric", [PRICE])
    logging.error("It failed.", exc_info=raised.value)
    ours, cause = logged()[0]["exceptions"]
    assert (ours["type"], cause["sqlstate"]) == ("django.db.utils.DataError", "22P02")
    assert ours["frames"][0] == "test_a_traceback_has_types_and_places_but_no_message"


def test_a_refused_request_is_logged_by_its_route(db, client, logged):
    client.get(f"/{PRICE}/")
    client.get("/", headers={"Host": PRICE})
    client.get(f"/api/v1/lots/86753091/stake/?price={PRICE}")
    assert [(line["status"], line["route"]) for line in logged()] == [
        (404, None),
        (400, None),
        (401, "api/v1/lots/<id:lot_id>/stake/"),
    ]


def test_a_failed_task_is_logged_by_its_name(logged):
    @shared_task(name="failing")
    def failing():
        raise ValueError(f"Bank A bid {PRICE}")

    failing.apply()
    [line] = logged()
    assert (line["task"], line["exceptions"][0]["type"]) == ("failing", "ValueError")
    assert "Bank A" not in str(line)
