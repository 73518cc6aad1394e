"""Whether a database, such as a restored one, is whole. Each check yields what is wrong.

They write nothing and tell no price.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from django.db import connection
from django.db.migrations import RunSQL
from django.db.migrations.executor import MigrationExecutor

from bidding import proofs
from bidding.drafts import open_draft
from bidding.emergency import envelopes
from bidding.emergency.models import File, Keying, Message
from bidding.keys import signing_keys
from bidding.models import Bid, Draft
from bidding.receipts import open_receipt
from bidding.sealing import BrokenSeal
from bidding.verifying import Keys, Unproven, public_keys, signed_content
from cases.models import Case
from losses.replay.exporting import export
from losses.replay.lots import TAKEN
from losses.replay.replaying import replay
from members import cipher
from members.signin.models import Guard
from oversight.models import AuditEntry

TRIGGER = re.compile(r"(CREATE|DROP)(?: CONSTRAINT)? TRIGGER (\w+)\b.*?\bON (\w+)", re.S)
FIRING = "SELECT tgname, tgrelid::regclass::text FROM pg_trigger WHERE tgenabled IN ('O', 'A')"


def _published() -> Keys:
    return public_keys([{"public_key": key.public} for key in signing_keys()])


def unapplied_migrations() -> Iterator[str]:
    executor = MigrationExecutor(connection)
    for migration, _backwards in executor.migration_plan(executor.loader.graph.leaf_nodes()):
        yield f"{migration} is not applied"


def triggers() -> Iterator[str]:
    executor, expected = MigrationExecutor(connection), dict[tuple[str, str], bool]()
    for migration, _ in executor.migration_plan(executor.loader.graph.leaf_nodes(), True):
        for sql in (each.sql for each in migration.operations if isinstance(each, RunSQL)):
            text = sql if isinstance(sql, str) else "\n".join(map(str, sql))
            expected |= {(name, on): verb == "CREATE" for verb, name, on in TRIGGER.findall(text)}
    with connection.cursor() as cursor:
        cursor.execute(FIRING)
        firing = set(cursor.fetchall())
    for (name, table), wanted in expected.items():
        if wanted and (name, table) not in firing:
            yield f"the trigger {name} on {table} is missing or switched off"


def bids() -> Iterator[str]:
    keys = _published()
    # A bid commits with its entry, so this order finds no fault in a site that is taking bids.
    entries = AuditEntry.objects.filter(code__in=TAKEN)
    recorded = set(entries.values_list("data__bid", flat=True))
    for bid in Bid.objects.select_related("lot", "member", "sender", "confirmer").iterator():
        recorded.discard(str(bid))
        try:
            signed_content(open_receipt(bid).document, proofs.RECEIPT, keys)
        except BrokenSeal:
            yield f"bid {bid} was altered, or its key is not in SEALING_KEYS"
        except Unproven as error:
            yield f"bid {bid}: {error}"
    yield from (f"bid {bid} is in the audit trail, and is gone" for bid in sorted(recorded))


def _opens(reopen: Callable[[Any], object], row: object) -> bool:
    with suppress(BrokenSeal):
        reopen(row)
        return True
    return False


def other_secrets() -> Iterator[str]:
    sealed: dict[Any, Callable[[Any], object]] = {
        Draft: open_draft,
        Message: lambda row: envelopes.reopen(row.sealed, row, "cover"),
        File: lambda row: envelopes.reopen(row.sealed, row.message, f"file {row.number}"),
        Keying: lambda row: envelopes.reopen(row.sealed, row.message, f"keying {row.officer_id}"),
    }
    for model, reopen in sealed.items():
        for row in model.objects.iterator(chunk_size=10):
            if not _opens(reopen, row):
                yield f"{model._meta.label} {row.pk} was altered, or its key is not in SEALING_KEYS"
    for guard in Guard.objects.exclude(encrypted_key="").select_related("user"):
        if cipher.decrypt(guard.encrypted_key) is None:
            yield f"the second factor of {guard.user.username} needs an earlier SECRET_KEY"


def cases() -> Iterator[str]:
    for case in Case.objects.order_by("id"):
        try:
            yield from replay(export(case), _published()).faults
        except Unproven as error:
            yield f"{case}: {error}"


CHECKS: dict[str, Callable[[], Iterator[str]]] = {
    "Every trigger is in place": triggers,
    "Every bid opens and is signed": bids,
    "Drafts, emergency forms and second factors open": other_secrets,
    "Every case replays": cases,
}
