"""Writing the audit trail. An entry goes in the transaction of the change that it records."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from django.db.models import Model
from django.utils.translation import gettext_noop

from groundwork import prepared
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import save_valid
from oversight.models import AuditEntry

if TYPE_CHECKING:
    from members.models import User

CHANGED = Phrase("field.changed", gettext_noop("%(label)s from %(before)s to %(after)s"))


def entry(
    sentence: Sentence,
    *,
    actor: "User | None",
    case_id: int | None,
    kind: AuditEntry.Kind = AuditEntry.Kind.CHANGE,
) -> AuditEntry:
    """The auditor reads the trail while bids are sealed, so a bid's price never goes in it."""
    return prepared.new(
        AuditEntry, kind=kind, code=sentence.code, data=sentence.data, actor=actor, case_id=case_id
    )


def record(sentence: Sentence, *, actor: "User | None", case_id: int | None = None) -> None:
    prepared.insert(entry(sentence, actor=actor, case_id=case_id))


def record_look(sentence: Sentence, *, actor: "User", case_id: int | None = None) -> None:
    prepared.insert(entry(sentence, actor=actor, case_id=case_id, kind=AuditEntry.Kind.LOOK))


def differences(instance: Model, values: Mapping[str, Any]) -> list[Sentence]:
    changes = []
    for name, after in values.items():
        if (before := getattr(instance, name)) != after:
            label = getattr(instance._meta.get_field(name), "verbose_name", name)
            changes.append(CHANGED(field=name, label=label, before=before, after=after))
    return changes


def amend(instance: Model, values: Mapping[str, Any]) -> list[Sentence]:
    """Save new values. Returns the changes in words, for the trail: none if nothing differs."""
    if changes := differences(instance, values):
        for name, after in values.items():
            setattr(instance, name, after)
        save_valid(instance)
    return changes
