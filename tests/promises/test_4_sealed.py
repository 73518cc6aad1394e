"""Sealed means sealed."""

import base64
import os
import struct
import subprocess
from datetime import timedelta
from decimal import Decimal
from urllib.parse import urlsplit

import pytest
from django.db import connection

from auction_platform.launcher import programs
from bidding import unsealing
from bidding.models import Bid, Phase, RankedBid
from bidding.receipts import open_receipt
from cases.confidentiality import give_undertaking
from tests.promises.tampering import change
from tests.refusing import refused

PLANTED = "-731942586.47"


def dump():
    url = urlsplit(os.environ["DATABASE_URL"])._replace(path=connection.settings_dict["NAME"])
    command = [programs.postgres() / "bin" / "pg_dump", "--data-only", url.geturl()]
    return subprocess.run(command, capture_output=True, check=True).stdout


def disguises(secret):
    """As it is, in hexadecimal (as a dump writes bytes), and in base64 at each alignment."""
    forms = {secret, secret.hex().encode(), secret.hex().upper().encode()}
    for shift in range(3):
        for encode in (base64.b64encode, base64.urlsafe_b64encode):
            if len(core := encode(b"\0" * shift + secret)[4 if shift else 0 : -4]) >= 8:
                forms |= {core, core.hex().encode()}
    return forms


def traces_of_the_price(dumped):
    fen = int(Decimal(PLANTED) * 100)
    texts = ["731942586", "731,942,586"]
    spellings = [text.encode(coding) for text in texts for coding in ("ascii", "utf-16-le")]
    for order in "<>":
        spellings += [struct.pack(f"{order}q", fen), struct.pack(f"{order}q", -fen)]
        spellings.append(struct.pack(f"{order}d", float(PLANTED)))
    return {form for spelling in spellings for form in disguises(spelling) if form in dumped}


def new_key():
    return base64.urlsafe_b64encode(os.urandom(32)).decode()


@pytest.mark.django_db(transaction=True)
def test_a_dump_shows_no_price_salt_or_key_until_the_unsealing(scenario, settings):
    url = f"/lots/{scenario.lot.pk}/bid/"
    give_undertaking(actor=scenario.traders["B"], case=scenario.case)
    browser = scenario.pages(scenario.traders["B"])
    assert browser.post(url, {"price": PLANTED}).status_code == 200
    form = {"bids": f"{scenario.lot.pk}:{PLANTED}:", "key": "k1"}
    confirm = f"/rounds/{scenario.round_id}/bids/confirm/"
    assert browser.post(confirm, form).status_code == 400
    assert browser.post(confirm, form | {"override": "on"}, follow=True).status_code == 200
    receipt = scenario.bid("A", PLANTED)
    scenario.close()

    dumped = dump()
    assert bytes(receipt.bid.sealed).hex().encode() in dumped
    assert traces_of_the_price(dumped) == set()
    salt, keys = receipt.content["salt"], [*settings.SEALING_KEYS, *settings.SIGNING_KEYS]
    secrets = [salt.encode(), bytes.fromhex(salt), *(key.encode() for key in keys)]
    secrets += [base64.urlsafe_b64decode(key + "==") for key in keys]
    assert [form for secret in secrets for form in disguises(secret) if form in dumped] == []

    scenario.unseal()
    assert b"731942586" in traces_of_the_price(dump())


def test_every_seal_has_one_length(scenario):
    for price in (0, -1, PLANTED, "-999999999999999.99"):
        scenario.bid("A", price)
    scenario.bid("A", -90, override=False)
    scenario.withdraw("A")
    assert [len(bid.sealed) for bid in Bid.objects.all()] == [197] * 6


def test_equal_prices_do_not_look_alike(scenario):
    first, second = (scenario.bid("A", -100) for _ in range(2))
    assert first.content["salt"] != second.content["salt"]
    assert first.bid.sealed[9:21] != second.bid.sealed[9:21]
    assert first.bid.sealed[21:41] != second.bid.sealed[21:41]


def assert_unsealing_is_refused(scenario):
    scenario.close()
    proposal = unsealing.propose_unsealing(actor=scenario.staff, round=scenario.round)
    with refused("broken_seal", 409):
        scenario.approve(proposal)
    assert (scenario.round.phase, RankedBid.objects.count()) == (Phase.CLOSED, 0)
    return proposal


def test_a_wrong_key_stops_the_unsealing_until_the_right_one_is_back(scenario, settings):
    scenario.bid("A", -100)
    right, settings.SEALING_KEYS = settings.SEALING_KEYS, [new_key()]
    proposal = assert_unsealing_is_refused(scenario)
    settings.SEALING_KEYS = right
    scenario.approve(proposal)
    assert scenario.lot.ranking.get().price == -100


ALTERATIONS = {
    "flipped bit": lambda bid, other: {"sealed": bid.sealed[:-1] + bytes([bid.sealed[-1] ^ 1])},
    "cut short": lambda bid, other: {"sealed": bid.sealed[:12]},
    "another's seal": lambda bid, other: {"sealed": other.sealed, "digest": other.digest},
    "digest": lambda bid, other: {"digest": other.digest},
    "member": lambda bid, other: {"member": other.member},
    "sender": lambda bid, other: {"sender": other.sender},
    "kind": lambda bid, other: {"kind": "withdrawal"},
    "time": lambda bid, other: {"received_at": bid.received_at - timedelta(microseconds=1)},
}


@pytest.mark.parametrize("alteration", ALTERATIONS)
def test_an_altered_row_stops_the_unsealing_even_if_it_was_replaced(scenario, alteration):
    bid, other = scenario.bid("A", -100).bid, scenario.bid("B", -110).bid
    scenario.bid("A", -95)
    change(bid, **ALTERATIONS[alteration](bid, other))
    assert_unsealing_is_refused(scenario)


def test_the_key_can_be_rotated_in_the_middle_of_a_round(scenario, settings):
    old = scenario.bid("A", -100).bid
    fresh = new_key()
    settings.SEALING_KEYS = [fresh, *settings.SEALING_KEYS]
    new = scenario.bid("B", -95).bid
    scenario.unseal()
    assert [row.price for row in scenario.lot.ranking.all()] == [-95, -100]

    settings.SEALING_KEYS = [fresh]
    assert open_receipt(new).price == -95
    with refused("broken_seal"):
        open_receipt(old)
