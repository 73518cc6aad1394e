"""The forms that a client files from its own page: Annexes 9 and 10 (Art. 14)."""

from functools import partial

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop, pgettext_lazy

from cases import deadlines
from groundwork.figures import moment
from groundwork.forms import DayField, MomentField, ReasonField
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members.models import User
from members.paperwork.kinds import Guest, Invitation, Kind, Section, Values, declare
from members.paperwork.models import Paper
from proceedings.porting import steps
from proceedings.porting.models import Client
from proceedings.porting.selectors import client_behind
from proceedings.porting.standing import ANNEX_9, ANNEX_10, APPLICATION, Standing, grace_key

ACCEPT = Phrase("porting.accept", gettext_noop("Record that %(client)s has applied for porting."))
EXTEND = Phrase(
    "porting.extend",
    gettext_noop("Give %(client)s until %(until)s to be ported or to close its positions."),
)


class ApplicantFields(forms.Form):
    name = forms.CharField(label=gettext_lazy("Institution or product"), max_length=200)
    contact_name = forms.CharField(label=gettext_lazy("Contact's name"), max_length=200)
    contact_details = forms.CharField(label=gettext_lazy("Contact details"), max_length=300)


class IntentionFields(forms.Form):
    expected = DayField(label=gettext_lazy("Day by which it expects to have a new clearing member"))


class GraceFields(forms.Form):
    reason = ReasonField(label=gettext_lazy("Why the porting period is not enough"))
    until = MomentField(label=gettext_lazy("Time to which it asks to have the period extended"))
    commitment = forms.ChoiceField(
        label=gettext_lazy("What it undertakes to have done by then"),
        widget=forms.RadioSelect,
        choices=[
            ("port", gettext_lazy("Found a new clearing member, and completed the procedures")),
            ("close", gettext_lazy("Closed all its positions")),
        ],
    )


def as_guest(client: Client) -> Guest:
    details = client.phone or client.mobile or client.email
    initial = {"name": client.name, "contact_name": client.contact_name, "contact_details": details}
    return Guest(client.pk, client.email, client.key, client.secret_url, initial)


def _client_of(paper: Paper) -> Client:
    return Client.objects.get(pk=paper.guest_id or 0)


def _applicant(paper: Paper) -> Standing:
    standing = steps.take_waiting(_client_of(paper))
    if standing.client.applied_at:
        raise OutOfOrder("applied_already", _("An application has been approved already."))
    deadlines.require_in_time(standing.book.case, APPLICATION, paper.first_sent_at)
    return standing


def _accept(paper: Paper, values: Values, approver: User) -> None:
    client = _client_of(paper)
    client.applied_at = paper.first_sent_at
    client.save()
    steps.update_deadlines(client.porting)


def _in_porting_period(paper: Paper) -> Standing:
    standing = steps.take_waiting(_client_of(paper))
    if not standing.has_applied:
        message = _("A grace period follows an application for porting (Art. 14 and 16(ii)).")
        raise OutOfOrder("not_applied", message)
    deadlines.require_in_time(standing.book.case, standing.completion_key, paper.first_sent_at)
    return standing


def _examine_grace(paper: Paper, values: Values) -> Sentence:
    standing = _in_porting_period(paper)
    if standing.complete_by and values["until"] <= standing.complete_by:
        message = _("The porting period already runs until %(due)s. Ask for a later time.")
        raise Invalid("not_later", message % {"due": moment(standing.complete_by)}, field="until")
    return EXTEND(client=standing.client, until=values["until"])


def _extend(paper: Paper, values: Values, approver: User) -> None:
    client = _client_of(paper)
    deadlines.set_deadline(
        client.case,
        grace_key(client),
        steps.COMPLETE_IN_GRACE(client=client),
        due_at=values["until"],
        article=steps.ART_14,
        link=client.get_absolute_url(),
    )
    steps.update_deadlines(client.porting)


_clients_kind = partial(
    Kind,
    invitation=Invitation(
        behind=lambda key: as_guest(client_behind(key)),
        by_id=lambda client_id: as_guest(Client.objects.get(pk=client_id)),
    ),
    case_of=lambda paper, values: _client_of(paper).porting_id,
)

APPLICATION_FORM = declare(
    _clients_kind(
        code=ANNEX_9,
        annex="9",
        title=gettext_lazy("Application for porting"),
        intro=gettext_lazy("A client says that it means to port all its positions (Art. 14, 17)."),
        sections=[
            Section(pgettext_lazy("institution", "Client"), ApplicantFields),
            Section(gettext_lazy("Intention"), IntentionFields),
        ],
        afterwards=gettext_lazy("Name your new clearing member on your page, if you have not."),
        receive=_applicant,
        examine=lambda paper, values: ACCEPT(client=_applicant(paper).client),
        carry_out=_accept,
    )
)
GRACE_FORM = declare(
    _clients_kind(
        code=ANNEX_10,
        annex="10",
        title=gettext_lazy("Application for a grace period of porting"),
        intro=gettext_lazy("A client asks for more time, which the CCP may refuse (Art. 14)."),
        sections=[
            Section(pgettext_lazy("institution", "Client"), ApplicantFields),
            Section(gettext_lazy("Grace period"), GraceFields),
        ],
        receive=_in_porting_period,
        examine=_examine_grace,
        carry_out=_extend,
    )
)
