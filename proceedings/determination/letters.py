"""The member's two sealed forms: its commitment (Annex 1), and a plea for grace (Annex 2)."""

from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from cases import deadlines
from cases.models import Case
from groundwork.calendar import business_days_after
from groundwork.figures import moment
from groundwork.forms import MomentField, ReasonField
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from members.paperwork.kinds import Kind, Section, Values, declare
from members.paperwork.models import Paper
from members.registration import fields
from oversight import audit
from oversight.approvals import CHIEF_OPERATORS
from proceedings.determination.selectors import operational
from proceedings.determination.services import LETTER, PERFORMANCE, owe_performance

CODES = COMMITMENT, GRACE_PERIOD = "commitment-letter", "grace-period"

COMMITS = Phrase(
    "determination.committed",
    gettext_noop("%(member)s commits to make good the default of case %(case)s by %(by)s."),
)
GRACE = Phrase(
    "determination.grace",
    gettext_noop("%(member)s has a grace period in case %(case)s, until %(by)s."),
)


class PromiseFields(forms.Form):
    case = fields.text(_("Case"))
    cause = ReasonField(label=_("Why the institution cannot perform now"))
    perform_by = MomentField(label=_("Time by which it will perform"))
    contact_name = fields.text(_("Contact's name"))
    contact_phone = fields.phone()


def _initial(user: User) -> Values:
    case = operational().filter(defaulter=user.member_id).first()
    return {"case": case.reference} if case else {}


def _case(paper: Paper, values: Values) -> Case:
    for case in operational().filter(defaulter=paper.member_id):
        if case.reference == values["case"].upper():
            return case
    if paper.is_with_staff:
        message = gettext("The operational default is over (Art. 5). Send this form back.")
        raise OutOfOrder("not_operational", message)
    message = gettext("Your institution is not in operational default in a case of this name.")
    raise OutOfOrder("not_operational", message, field="case")


def _owing(paper: Paper, values: Values, key: str) -> tuple[Case, datetime]:
    """The case, and when performance is due. A form is in time if its first scan was."""
    lock_case(_case(paper, values).pk)
    case = _case(paper, values)
    if not case.deadlines.filter(key=key, ended_at=None).exists():
        raise OutOfOrder("deadline_ended", gettext("This is no longer owed."))
    deadlines.require_in_time(case, key, paper.first_sent_at)
    return case, case.deadlines.get(key=PERFORMANCE).due_at


def _examine_letter(paper: Paper, values: Values) -> Sentence:
    case, due_at = _owing(paper, values, LETTER)
    if values["perform_by"] > due_at:
        message = gettext("The latest time that can be promised is %(due)s (Art. 5).")
        raise Invalid("too_late", message % {"due": moment(due_at)}, field="perform_by")
    return COMMITS(member=case.defaulter, case=case, by=values["perform_by"])


def _accept_letter(paper: Paper, values: Values, approver: User) -> None:
    audit.record(_examine_letter(paper, values), actor=approver, case_id=paper.case_id)
    deadlines.end(_case(paper, values), LETTER)


def _examine_grace(paper: Paper, values: Values) -> Sentence:
    case, due_at = _owing(paper, values, PERFORMANCE)
    granted = Paper.objects.filter(kind_code=paper.kind_code, state=Paper.State.APPROVED)
    if granted.filter(case_id=case.pk).exists():
        raise OutOfOrder("grace_used", gettext("A case has only one grace period (Art. 5)."))
    latest = business_days_after(due_at, 1)
    if not due_at < values["perform_by"] <= latest:
        message = gettext(
            "A grace period ends after %(due)s, and one business day later at most: "
            "by %(latest)s (Art. 5)."
        )
        words = {"due": moment(due_at), "latest": moment(latest)}
        raise Invalid("bad_grace_period", message % words, field="perform_by")
    return GRACE(member=case.defaulter, case=case, by=values["perform_by"])


def _grant_grace(paper: Paper, values: Values, approver: User) -> None:
    audit.record(_examine_grace(paper, values), actor=approver, case_id=paper.case_id)
    owe_performance(case := _case(paper, values), values["perform_by"])
    # The application holds the same promise as the letter.
    deadlines.end(case, LETTER)


SHARED: dict[str, Any] = {
    "sections": [Section(_("The default and the promise"), PromiseFields)],
    "undertakings": [_("We will meet the obligations of this case by the time stated above.")],
    "filers": CHIEF_OPERATORS,
    "offered": lambda user: bool(_initial(user)),
    "initial": _initial,
    "case_of": lambda paper, values: _case(paper, values).pk,
}
declare(
    Kind(
        code=COMMITMENT,
        annex="1",
        title=_("Commitment letter"),
        intro=_("Promise to make good an operational default by the next business day."),
        examine=_examine_letter,
        carry_out=_accept_letter,
        **SHARED,
    )
)
declare(
    Kind(
        code=GRACE_PERIOD,
        annex="2",
        title=_("Application for a grace period"),
        intro=_("Ask for up to one more business day before the default is found permanent."),
        examine=_examine_grace,
        carry_out=_grant_grace,
        **SHARED,
    )
)
