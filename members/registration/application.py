"""Annex 16-1: an institution applies, and names its first chief operators."""

from django import forms
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from members import roster
from members.models import Authority, Member, User
from members.paperwork.kinds import Kind, Section, Values, declare
from members.paperwork.models import Paper
from members.registration import chiefs, fields, operators

CONTACT = ("contact_name", "contact_phone", "contact_email")

ADMIT = Phrase(
    "application.admit",
    gettext_noop("Add %(name)s (%(code)s) to the roster, for %(authorities)s. %(steps)s."),
)
REGISTER = Phrase(
    "application.register",
    gettext_noop(
        "Register %(name)s (%(code)s), which is already on the roster, for %(authorities)s. "
        "%(steps)s."
    ),
)


class InstitutionFields(forms.Form):
    code = fields.account_number()
    name = fields.text(_("Full name of the institution"))
    name_zh = fields.text(_("Name in Chinese"), required=False)
    authorities = fields.authorities(_("Post authorities"))


class OperatorFields(forms.Form):
    username = fields.operator_id()
    name = fields.person_name()
    email = fields.email(_("Email"), help_text=_("The link to set a password goes here."))
    certificate = fields.certificate()


class ContactFields(forms.Form):
    contact_name = fields.text(_("Contact's name"))
    contact_phone = fields.phone()
    contact_email = fields.email(_("Contact's email"))
    reports_changes = forms.BooleanField(
        label=_("We will report any change to these details promptly, on a sealed form")
    )


def _check(values: Values) -> None:
    names = ("username", "email", "certificate")
    operators.require_different(values["operators"], "operators", names)


def _additions(values: Values) -> list[Values]:
    return [{**row, "change": chiefs.Change.ADD} for row in values["operators"]]


def _examine(paper: Paper, values: Values) -> Sentence:
    if member := operators.locked_by_code(values["code"]):
        operators.require_name(member, values["name"])
        if operators.active_chiefs(member).exists():
            message = gettext("%(member)s has chief operators already. It needs the change form.")
            raise OutOfOrder("already_registered", message % {"member": member})
    for other in Member.objects.all() if member is None else ():
        if operators.is_named(other, values["name"]):
            message = gettext("%(member)s is on the roster under account number %(code)s.")
            raise OutOfOrder("other_number", message % {"member": other, "code": other.code})
    return (REGISTER if member else ADMIT)(
        name=values["name"],
        code=values["code"],
        authorities=[Authority(value).label for value in roster.in_order(values["authorities"])],
        steps=chiefs.examine(member, _additions(values)),
    )


def _carry_out(paper: Paper, values: Values, approver: User) -> None:
    member = operators.locked_by_code(values["code"])
    held = member.authorities if member else []
    member = member or roster.add_member(actor=approver, code=values["code"], name=values["name"])
    roster.amend_member(
        actor=approver,
        member=member,
        name_zh=member.name_zh or values["name_zh"],
        authorities=roster.in_order([*held, *values["authorities"]]),
        **{name: values[name] for name in CONTACT},
    )
    chiefs.carry_out(member, _additions(values), approver)


APPLICATION = declare(
    Kind(
        code="application",
        annex="16-1",
        title=_("Application form"),
        intro=_("For an institution that wants to take part in auctions."),
        sections=[
            Section(_("Institution"), InstitutionFields),
            Section(
                _("Chief operator"),
                OperatorFields,
                rows="operators",
                least=operators.LEAST_CHIEFS,
                most=5,
                help=_("Name two or more people. Together they will manage your traders."),
            ),
            Section(_("Contact"), ContactFields),
        ],
        undertakings=[
            _("Nothing that we have given the CCP is false, inexact or incomplete."),
            _(
                "We will keep to the law and to the CCP's rules on default and collateral "
                "auctions as they stand at any time. We will not defraud, trade on inside "
                "information, pass on improper benefits or manipulate the market."
            ),
            _(
                "We have the procedures, risk controls, systems and people to bid. Each bid will "
                "be our own free judgement, and none will be made as an unlawful agent."
            ),
        ],
        afterwards=_("Each chief operator gets a mail with a link to set a password."),
        reply_to="contact_email",
        check=_check,
        examine=_examine,
        carry_out=_carry_out,
    )
)
