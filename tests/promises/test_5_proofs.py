"""Bidders need not trust us. The checks here know only docs/signed-formats.md."""

import base64
import hashlib
import json
import re
from datetime import UTC, datetime
from decimal import Decimal
from uuid import UUID

import pytest
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from django.test import Client

from bidding import proofs, receipts
from bidding.models import Bid, Lot
from members.models import Member, User

EXAMPLE_KEY = base64.urlsafe_b64encode(bytes(range(32))).decode()
EXAMPLE_RECEIPT = (
    b'{"bid":"00000000-0000-4000-8000-000000000001","channel":"api","kind":"bid","lot":7,'
    b'"member":"A","override":false,"price":"-100.00",'
    b'"received_at":"2026-03-02T01:30:00.000000Z","round":3,'
    b'"salt":"000102030405060708090a0b0c0d0e0f","sender":"traderA"}'
)


def published_keys():
    return {key["key_id"]: key["public_key"] for key in Client().get("/api/v1/keys/").json()}


def canonical(content):
    return json.dumps(content, sort_keys=True, separators=(",", ":")).encode("ascii")


def verify(document):
    public = bytes.fromhex(published_keys()[document["key_id"]])
    digest = hashlib.sha256(canonical(document["content"])).hexdigest()
    Ed25519PublicKey.from_public_bytes(public).verify(
        bytes.fromhex(document["signature"]), f"{document['format']}\n{digest}".encode()
    )
    assert digest == document["digest"]
    assert hashlib.sha256(public).hexdigest()[:16] == document["key_id"]
    return document["content"]


def download_receipt(scenario, code, receipt):
    browser = scenario.pages(scenario.traders[code])
    return json.loads(browser.get(f"/bids/{receipt.bid.reference}/receipt.json").content)


def test_a_member_finds_each_of_its_receipts_in_the_closing_record(scenario):
    own = [scenario.bid("A", -100), scenario.withdraw("A"), scenario.bid("A", "-95.5")]
    other = scenario.bid("B", -110)
    files = [download_receipt(scenario, "A", receipt) for receipt in own]
    assert [verify(file)["price"] for file in files] == ["-100.00", None, "-95.50"]

    scenario.sell()
    url = f"/api/v1/rounds/{scenario.round_id}/closing-record/"
    record = scenario.api(scenario.traders["A"]).get(url).json()
    content = verify(record)
    assert record["format"] == "auction-closing-record/1"
    assert set(content) == {"round", "opens_at", "closes_at", "unsealed_at", "lots"}
    digests = sorted([other.bid.digest, *(file["digest"] for file in files)])
    assert content["lots"] == [{"lot": scenario.lot.pk, "digests": digests}]
    assert content["round"] == files[0]["content"]["round"] == scenario.round_id
    times = [file["content"]["received_at"] for file in files]
    times = [content["opens_at"], *times, content["closes_at"], content["unsealed_at"]]
    assert times == sorted(times)
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z", time) for time in times)


def test_no_field_of_a_receipt_can_be_changed(scenario):
    document = scenario.bid("A", -100).document
    forgeries = [{"content": document["content"] | {name: "1"}} for name in verify(document)]
    for forgery in [*forgeries, {"format": "auction-closing-record/1"}]:
        with pytest.raises(InvalidSignature):
            verify(document | forgery)


def test_an_old_receipt_is_still_good_after_the_key_is_rotated(scenario, settings):
    old = scenario.bid("A", -100)
    settings.SIGNING_KEYS = [EXAMPLE_KEY, *settings.SIGNING_KEYS]
    new = scenario.bid("A", -95).document
    assert download_receipt(scenario, "A", old) == old.document
    assert new["key_id"] != old.document["key_id"]
    assert [verify(each)["price"] for each in (old.document, new)] == ["-100.00", "-95.00"]


@pytest.fixture
def example(settings, monkeypatch):
    settings.SIGNING_KEYS = settings.SEALING_KEYS = [EXAMPLE_KEY]
    monkeypatch.setattr(receipts.secrets, "token_hex", lambda size: bytes(range(size)).hex())
    bid = Bid(
        reference=UUID(int=1, version=4),
        lot=Lot(pk=7, round_id=3),
        member=Member(code="A"),
        sender=User(username="traderA"),
        kind=Bid.Kind.BID,
        channel=Bid.Channel.API,
        received_at=datetime(2026, 3, 2, 1, 30, tzinfo=UTC),
    )
    return receipts.seal_and_sign(bid, price=Decimal(-100), override=False)


def documented_examples(settings):
    text = (settings.BASE_DIR / "docs" / "signed-formats.md").read_text()
    return [json.loads(block) for block in re.findall(r"```json\n(.*?)```", text, re.DOTALL)]


def test_the_receipt_is_pinned_byte_for_byte(example, settings):
    assert proofs.canonical(example.content) == EXAMPLE_RECEIPT
    assert example.document == documented_examples(settings)[0]
    assert verify(example.document) == json.loads(EXAMPLE_RECEIPT)


def test_the_closing_record_is_pinned_byte_for_byte(example, settings):
    documented = documented_examples(settings)[1]
    assert proofs.sign(proofs.CLOSING_RECORD, verify(documented)) == documented
    assert documented["content"]["lots"] == [{"lot": 7, "digests": [example.bid.digest]}]


def test_text_beyond_ascii_is_escaped():
    assert proofs.canonical({"sender": "王"}) == b'{"sender":"\\u738b"}'
    assert proofs.canonical({"a": '"\\/\n\x7f😀'}) == rb'{"a":"\"\\/\n\u007f\ud83d\ude00"}'


def test_the_seal_is_pinned_byte_for_byte(example):
    key, sealed = bytes(range(32)), example.bid.sealed
    assert sealed[:9] == b"\x01" + hashlib.sha256(b"sealing key id\n" + key).digest()[:8]
    envelope = json.loads(EXAMPLE_RECEIPT)
    secret = {name: envelope.pop(name) for name in ("override", "price", "salt")}
    opened = ChaCha20Poly1305(key).decrypt(sealed[9:21], sealed[21:], canonical(envelope))
    assert opened == canonical(secret).ljust(160, b" ")
