"""Writing the audit trail. An entry goes in the transaction of the change that it records."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from django.db.models import Model

from groundwork.phrases import Sentence
from groundwork.refusals import save_valid
from oversight.models import AuditEntry

if TYPE_CHECKING:
    from members.models import User


def record(
    sentence: Sentence,
    *,
    actor: "User | None",
    case_id: int | None = None,
    kind: AuditEntry.Kind = AuditEntry.Kind.CHANGE,
) -> None:
    """The auditor reads the trail while bids are sealed, so a bid's price never goes in it."""
    AuditEntry.objects.create(
        kind=kind, code=sentence.code, data=sentence.data, actor=actor, case_id=case_id
    )


def record_look(sentence: Sentence, *, actor: "User", case_id: int) -> None:
    record(sentence, actor=actor, case_id=case_id, kind=AuditEntry.Kind.LOOK)


def amend(instance: Model, values: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Save new values. Returns `before` and `after` for the trail, or nothing if none differs."""
    after = {name: value for name, value in values.items() if getattr(instance, name) != value}
    before = {name: getattr(instance, name) for name in after}
    if not after:
        return {}
    for name, value in after.items():
        setattr(instance, name, value)
    save_valid(instance)
    return {"before": before, "after": after}
