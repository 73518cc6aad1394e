"""Staff bring the roster up to date from a file. What the file leaves out stays as it is."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from decimal import Decimal
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import get_language, gettext, gettext_noop

from groundwork import clock
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder, reading
from groundwork.roles import STAFF, require_role
from members import roster
from members.models import ClearingService, Contribution, Member, User
from members.registration.models import RosterImport
from members.registration.roster_file import AMOUNTS, COLUMNS, RosterFile, read_roster
from oversight import approvals, audit
from tables.problems import Problem
from tables.writing import Heading, Value, write_table

ADD = Phrase("roster.add", gettext_noop("Add the member %(name)s (%(code)s)."))
RENAME = Phrase("roster.rename", gettext_noop("Rename %(code)s: %(changes)s."))
JOIN = Phrase(
    "roster.join",
    gettext_noop(
        "%(name)s (%(code)s) joins %(service)s: fund %(fund)s, supplementary %(supplementary)s."
    ),
)
AMEND = Phrase("roster.amend", gettext_noop("%(name)s (%(code)s) in %(service)s: %(changes)s."))
APPLIED = Phrase(
    "roster.applied", gettext_noop("Applied the roster file %(file)s. Changes: %(count)s.")
)

Step = tuple[Sentence, Callable[..., object]]


def template(extension: str) -> bytes:
    """The roster as it stands, so that an update starts from the present figures."""
    rows: list[list[Value]] = [
        [Heading(column.heading(get_language() or "")) for column in COLUMNS]
    ]
    for member in Member.objects.prefetch_related("contributions__service"):
        names: list[Value] = [member.code, member.name, member.name_zh]
        held = member.contributions.all()
        rows += [[*names, c.service.code, c.fund, c.supplementary] for c in held] or [
            [*names, "", "", ""]
        ]
    return write_table({gettext("Members"): rows}, format=extension)


def preview(*, actor: User, file: bytes) -> RosterImport:
    require_role(actor, STAFF)
    services = [code.lower() for code in ClearingService.objects.values_list("code", flat=True)]
    with reading("file"):
        read = read_roster(file, services)
        _check_members(read)
    rows = [record.values for record in read.records]
    return RosterImport.objects.create(
        rows=rows,
        preview=[asdict(sentence) for sentence, _act in _steps(rows)],
        warnings=[warning.render(gettext) for warning in read.findings.warnings],
        uploader=actor,
    )


@transaction.atomic
def apply(*, actor: User, previewed: RosterImport) -> RosterImport:
    require_role(actor, STAFF)
    approvals.lock_subject("roster", None)
    previewed.refresh_from_db()
    if previewed.applied_at:
        raise OutOfOrder("already_applied", gettext("This file has been applied already."))
    list(Member.objects.select_for_update(no_key=True))
    steps = list(_steps(previewed.rows))
    if [sentence for sentence, _act in steps] != previewed.changes:
        raise OutOfOrder(
            "changed_meanwhile",
            gettext("The roster has changed since this preview. Upload the file again."),
        )
    for _sentence, act in steps:
        act(actor=actor)
    previewed.applied_at = clock.now()
    previewed.save()
    audit.record(APPLIED(file=previewed, count=len(steps)), actor=actor)
    return previewed


def _check_members(read: RosterFile) -> None:
    members = list(Member.objects.all())
    codes = {member.code.lower() for member in members}
    named = {name.casefold(): m.code for m in members for name in (m.name, m.name_zh)}
    for record in read.records:
        values = record.values
        try:
            Member(
                **{key: values.get(key, "") for key in ("code", "name", "name_zh")}
            ).clean_fields()
        except ValidationError as error:
            for key, texts in error.message_dict.items():
                read.refuse(record, key, Problem(texts[0].replace("%", "%%")))
        code = values["code"].lower()
        known = named.setdefault(values["name"].casefold(), values["code"])
        if code not in codes and known.lower() != code:
            twin = gettext_noop(
                "This name belongs to account number %(code)s. Check the number: a spreadsheet "
                "drops leading zeros."
            )
            read.refuse(record, "code", Problem(twin, {"code": known}))
    read.findings.raise_errors()


def _steps(rows: list[dict[str, str]]) -> Iterator[Step]:
    members = {member.code.lower(): member for member in Member.objects.all()}
    services = {service.code.lower(): service for service in ClearingService.objects.all()}
    held = {(row.member_id, row.service_id): row for row in Contribution.objects.all()}
    seen = set()
    for row in rows:
        code = row["code"].lower()
        member = members.get(code)
        who = {"code": member.code if member else row["code"], "name": row["name"]}
        names: dict[str, Any] = {key: row[key] for key in ("name", "name_zh") if row.get(key)}
        if member and names["name"] == member.name_zh:
            # A file in Chinese calls the member by its Chinese name, which is no new name.
            del names["name"]
        if code not in seen:
            seen.add(code)
            if member is None:
                shown = " / ".join(names.values())
                yield (
                    ADD(code=row["code"], name=shown),
                    partial(roster.add_member, code=row["code"], **names),
                )
            elif changes := audit.differences(member, names):
                yield (
                    RENAME(changes=changes, **who),
                    partial(roster.amend_member, member=member, **names),
                )
        if service := services.get(row["service"].lower()):
            amounts = {key: Decimal(row[key]) for key in AMOUNTS}
            act = partial(_contribute, code=code, service=service, amounts=amounts)
            if (before := held.get((member.pk if member else 0, service.pk))) is None:
                yield JOIN(service=service, **who, **amounts), act
            elif changes := audit.differences(before, amounts):
                yield AMEND(service=service, changes=changes, **who), act


def _contribute(
    *, actor: User, code: str, service: ClearingService, amounts: dict[str, Decimal]
) -> None:
    member = Member.objects.get(code__iexact=code)
    roster.set_contribution(actor=actor, member=member, service=service, **amounts)
