"""The one command with which a bidder checks its receipts."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from bidding import proofs
from tests.promises.tampering import add, change, drop
from tests.promises.test_5_proofs import EXAMPLE_KEY


@pytest.fixture
def verify(tmp_path, client):
    def run(receipt, record=None, keys=None):
        files = {
            "receipt": receipt,
            "keys": keys or client.get("/api/v1/keys/").json(),
            "record": record,
        }
        for name, document in files.items():
            (tmp_path / name).write_text(json.dumps(document), encoding="utf-8-sig")
        arguments = [tmp_path / "receipt", "--keys", tmp_path / "keys"]
        arguments += ["--closing-record", tmp_path / "record"] if record else []
        output = io.StringIO()
        try:
            call_command("verify_receipt", *map(str, arguments), stdout=output)
        except CommandError as error:
            return f"exit 1: {output.getvalue()}{error}"
        return output.getvalue().rpartition(": ")[2].strip()

    return run


def test_a_receipt_is_found_in_a_record_signed_with_a_newer_key(scenario, settings, verify):
    receipt = scenario.bid("A", -100).document
    assert verify({"receipt": receipt}) == "signed"
    settings.SIGNING_KEYS = [EXAMPLE_KEY, *settings.SIGNING_KEYS]
    scenario.unseal()
    assert verify(receipt, scenario.round.closing_record) == "signed, and in the closing record"
    settings.SIGNING_KEYS = [EXAMPLE_KEY]
    assert "not among the keys" in verify(receipt)


def test_a_bid_dropped_behind_the_triggers_is_caught(scenario, verify):
    kept, dropped = scenario.bid("A", -100), scenario.bid("B", -95)
    drop(dropped.bid)
    scenario.unseal()
    record = scenario.round.closing_record
    assert verify(kept.document, record) == "signed, and in the closing record"
    assert "left it out of the closing record" in verify(dropped.document, record)

    record["content"]["lots"][0]["digests"].append(dropped.bid.digest)
    assert "record: the signature does not match" in verify(dropped.document, record)


def test_a_bid_changed_or_added_with_the_ccps_own_keys_is_caught(scenario, verify):
    mine = scenario.bid("A", -100)
    change(mine.bid, -110)
    scenario.close()
    late = add(mine.bid, -95, member=scenario.members["B"], received_at=scenario.round.closes_at)
    scenario.unseal()
    added = add(late.bid, -90, member=scenario.members["C"], received_at=mine.bid.received_at)
    record = scenario.round.closing_record
    assert "left it out of the closing record" in verify(mine.document, record)
    assert "received outside the window" in verify(late.document, record)
    assert "left it out of the closing record" in verify(added.document, record)


def test_a_changed_receipt_and_a_wrong_file_fail_by_name(scenario, verify):
    receipt = scenario.bid("A", -100).document
    changed = receipt["content"] | {"price": "-10.00"}
    forged = receipt | {"content": changed, "digest": proofs.digest_of(changed)}
    assert "FAILED: the signature does not match" in verify(forged)
    assert "not a signed document" in verify([1])
    assert "not a signed document" in verify(receipt, record=receipt)
    assert "not a list of public keys" in verify(receipt, keys=[{"public_key": "00"}])
