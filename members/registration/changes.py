"""Annex 16-2: changes to an institution and its chief operators, made together or not at all."""

from django import forms
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members import roster
from members.models import Authority, Member, User
from members.notices import notify
from members.paperwork.kinds import Kind, Section, Values, declare
from members.paperwork.models import Paper
from members.registration import chiefs, fields, operators
from members.registration.chiefs import Change
from oversight.approvals import CHIEF_OPERATORS

# For each type of change, the details that it needs and those that it may have.
TAKES = {
    Change.ADD: (chiefs.DETAILS, chiefs.DETAILS),
    Change.LOG_OUT: ((), ()),
    Change.RESET: ((), ("email",)),
    Change.UNLOCK: ((), ()),
    Change.CERTIFICATE: (("certificate",), ("certificate",)),
    Change.DETAILS: ((), ("name", "email")),
}

CHANGE = Phrase("change.request", gettext_noop("Change %(member)s (%(code)s). %(steps)s."))
CHANGED = Phrase(
    "change.made",
    gettext_noop("On a form filed without signing in, the CCP made this change: %(step)s"),
)


class InstitutionFields(forms.Form):
    code = fields.account_number()
    name = fields.text(_("Full name of the institution"))
    reply_to = fields.email(_("Email for questions about this form"))


class WhichChangeFields(forms.Form):
    change = forms.ChoiceField(label=_("Type of change"), choices=[("", ""), *Change.choices])
    username = fields.operator_id()


class OperatorChangeFields(fields.PersonsNewDetails, WhichChangeFields):
    """Django puts the fields of the last base first."""


class AuthorityFields(forms.Form):
    authorities = fields.authorities(_("New post authority"), required=False)


class NewDetailsFields(forms.Form):
    new_name = fields.text(_("New name"), required=False)
    new_name_zh = fields.text(_("New name in Chinese"), required=False)
    contact_name = fields.text(_("Contact's name"), required=False)
    contact_phone = fields.phone(required=False)
    contact_email = fields.email(_("Contact's email"), required=False)


def _details(values: Values) -> Values:
    given = [name for name in NewDetailsFields.base_fields if values.get(name)]
    return {name.removeprefix("new_"): values[name] for name in given}


def _check(values: Values) -> None:
    if not (values["operators"] or values.get("authorities") or _details(values)):
        raise Invalid("no_change", gettext("Fill in at least one change."))
    for index, row in enumerate(values["operators"]):
        needs, takes = TAKES[row["change"]]
        if row["change"] == Change.DETAILS and not row["email"]:
            needs = ("name",)
        for name in chiefs.DETAILS:
            field = f"operators.{index}.{name}"
            if name in needs and not row[name]:
                raise Invalid("invalid", gettext("This type of change needs it."), field=field)
            if name not in takes and row[name]:
                message = gettext("This type of change does not use it. Leave it empty.")
                raise Invalid("invalid", message, field=field)
    for index, row in enumerate(rows := values["operators"]):
        earlier = {
            r["change"] for r in rows[:index] if r["username"].lower() == row["username"].lower()
        }
        if row["change"] in earlier or (
            earlier and {Change.ADD, Change.LOG_OUT} & {*earlier, row["change"]}
        ):
            message = gettext("This clashes with an earlier change for the same operator.")
            raise Invalid("invalid", message, field=f"operators.{index}.username")
    operators.require_different(values["operators"], "operators", ("email", "certificate"))


def _institution(paper: Paper, values: Values) -> Member:
    if paper.member and paper.member.code.lower() != values["code"].lower():
        message = gettext("This is not your institution's account number.")
        raise Invalid("other_institution", message, field="code")
    if (member := operators.locked_by_code(values["code"])) is None:
        message = gettext("No institution on the roster has the account number %(code)s.")
        raise OutOfOrder("unknown_institution", message % values)
    operators.require_name(member, values["name"])
    return member


def _examine(paper: Paper, values: Values) -> Sentence:
    member = _institution(paper, values)
    steps = chiefs.examine(member, values["operators"])
    for authority in map(Authority, values.get("authorities", ())):
        steps.append(chiefs.STEP(change=_("New post authority"), what=authority.label))
    for name, field in NewDetailsFields.base_fields.items():
        if values.get(name):
            steps.append(chiefs.STEP(change=field.label, what=values[name]))
    return CHANGE(member=member, code=member.code, steps=steps)


def _carry_out(paper: Paper, values: Values, approver: User) -> None:
    member = _institution(paper, values)
    if paper.member is None:
        notify([member.pk], CHANGED(step=_examine(paper, values)), link="/notices/")
    authorities = roster.in_order([*member.authorities, *values.get("authorities", ())])
    roster.amend_member(actor=approver, member=member, authorities=authorities, **_details(values))
    # A reset comes last, so that its link goes to an address that the same form changes.
    rows = sorted(values["operators"], key=lambda row: row["change"] == Change.RESET)
    chiefs.carry_out(member, rows, approver)


def _initial(user: User) -> Values:
    return {"code": user.institution.code, "name": str(user.institution), "reply_to": user.email}


CHANGE_FORM = declare(
    Kind(
        code="change",
        annex="16-2",
        title=_("Change form"),
        intro=_(
            "For a change of chief operator, certificate, post authority, name or contact, "
            "or to get a chief operator back into an account."
        ),
        sections=[
            Section(_("Institution"), InstitutionFields),
            Section(
                _("Change to a chief operator"),
                OperatorChangeFields,
                rows="operators",
                least=0,
                most=4,
                help=_("To replace someone, log them out here and add the successor in the next."),
            ),
            Section(_("Post authorities"), AuthorityFields, least=0),
            Section(_("New name or contact"), NewDetailsFields, least=0),
        ],
        filers=CHIEF_OPERATORS,
        reply_to="reply_to",
        initial=_initial,
        check=_check,
        examine=_examine,
        carry_out=_carry_out,
    )
)
