"""A clearing member's forms when its client defaults: Annexes 11, 12 and 14, and Annex 4, II."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from cases.models import Case
from groundwork import clock
from groundwork.forms import MomentField, MoneyField, ReasonField, not_negative
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from members import roster
from members.models import ListedProduct, Member, Product, User
from members.paperwork.kinds import Kind, Section, Values, declare
from members.paperwork.models import Paper
from members.registration.fields import text
from oversight.approvals import CHIEF_OPERATORS
from proceedings.clients import applying, fields, timing
from proceedings.clients.models import AUCTIONS, FORCED, Measure

ANYWHERE = (
    Measure.SUSPENSION,
    Measure.OTHER,
    Measure.COLLATERAL_TRANSFER,
    Measure.COLLATERAL_AUCTION,
)
AUCTIONED = (Measure.CONFIRMATION_MODE, Measure.SPECIAL_ACCOUNT, Measure.TRANSFER, Measure.AUCTION)
OFFERED_IN: dict[str, tuple[Measure, ...]] = {
    Product.IRS: (*ANYWHERE, *AUCTIONED, Measure.HEDGE_TRANSFER),
    Product.FX: (*ANYWHERE, *AUCTIONED, Measure.HEDGE_TRANSFER),
    Product.BOND: (*ANYWHERE, *AUCTIONED),
    ListedProduct.STANDARD_RATES: (*ANYWHERE, *FORCED),
    ListedProduct.COMMODITY: (*ANYWHERE, *FORCED, Measure.DELIVERY),
}
ASSISTANCE = (
    *(Measure.CONFIRMATION_MODE, Measure.SUSPENSION, Measure.SPECIAL_ACCOUNT),
    *(*FORCED, Measure.DELIVERY, Measure.OTHER),
)
TO_A_TRANSFEREE = (Measure.TRANSFER, Measure.COLLATERAL_TRANSFER)

OPEN = Phrase(
    "assistance.open",
    gettext_noop(
        "Open a case on the default of %(party)s, a client of %(applicant)s in %(service)s. "
        "The clearing member stays liable for its settlement and its losses (Art. 29)."
    ),
)
ASSIST = Phrase(
    "assistance.assist", gettext_noop("In case %(case)s, for %(party)s: %(measures)s. %(terms)s")
)
TO = Phrase("assistance.to", gettext_noop("The transferee is %(transferee)s."))
AS_STATED = Phrase("assistance.as_stated", gettext_noop("The details are on the form."))


def _owed(label: Any) -> MoneyField:
    return MoneyField(label=label, required=False, validators=[not_negative])


class DefaultFields(forms.Form):
    service = fields.service(*OFFERED_IN)
    client = text(_("Full name of the client"))
    client_account = text(_("Client's account number"))
    defaulted_at = MomentField(label=_("In default since"))
    cause = ReasonField(label=_("Cause of the default"))


class OutstandingFields(forms.Form):
    margin = _owed(_("Margin"))
    default_fund = _owed(_("Default fund contribution"))
    settlement = _owed(_("Settlement funds"))
    other = _owed(_("Other amounts"))


class CaseFields(forms.Form):
    case = text(_("Case"), help_text=_("It was opened on your notice, and reads like D-0007."))


class AssistanceFields(CaseFields):
    measures = forms.MultipleChoiceField(
        label=_("Measures"),
        choices=[(each.value, each.label) for each in ASSISTANCE],
        widget=forms.CheckboxSelectMultiple,
    )
    details = fields.details(
        _("For a forced measure: each contract, its side, quantity, price limit and date.")
    )


class PositionFields(CaseFields):
    measure = fields.choice(
        _("Measure"), (Measure.TRANSFER, Measure.HEDGE_TRANSFER, Measure.AUCTION)
    )
    details = fields.details(_("Which positions, and any valuation date or payment deadline."))


class CollateralFields(CaseFields):
    measure = fields.choice(_("Measure"), (Measure.COLLATERAL_TRANSFER, Measure.COLLATERAL_AUCTION))
    details = fields.details(
        _("Each bond's code and face value. For an auction: its method, steps, limits and bidders.")
    )


class TransfereeFields(forms.Form):
    transferee = text(_("Full name of the transferee"))
    transferee_account = text(_("Transferee's account number"))


def _noticed(paper: Paper, values: Values) -> Case:
    """Not saved. The member's row is the lock that keeps two notices of one default apart."""
    assert paper.member
    member = roster.lock_member(paper.member)
    own = member.contributions.filter(service__code=values["service"]).first()
    if not own:
        message = gettext("Your institution clears for no client in this service (Art. 28).")
        raise Invalid("not_a_member", message, field="service")
    if values["defaulted_at"] > clock.now():
        raise Invalid("future_date", gettext("This date lies in the future."), field="defaulted_at")
    if (
        twin := _open_cases(member)
        .filter(service=own.service, party__iexact=values["client"])
        .first()
    ):
        message = gettext("This client's default is already case %(case)s.") % {"case": twin}
        raise OutOfOrder("already_noticed", message, field="client")
    case = Case(
        kind=Case.Kind.CLIENT, service=own.service, defaulter=member, party=values["client"]
    )
    applying.require_sound_applicant(case)
    return case


def _examine_notice(paper: Paper, values: Values) -> Sentence:
    case = _noticed(paper, values)
    return OPEN(party=case.party, applicant=case.defaulter, service=case.service)


def _open(paper: Paper, values: Values, approver: User) -> None:
    day = timing.local(values["defaulted_at"]).date()
    applying.open_case(_noticed(paper, values), day, approver)


def _open_cases(member: Member | None) -> QuerySet[Case]:
    return Case.objects.filter(
        kind=Case.Kind.CLIENT, defaulter=member, closed_at=None, discarded_at=None
    )


def _case(paper: Paper, values: Values) -> Case:
    for case in _open_cases(paper.member):
        if case.reference == values["case"].upper():
            return case
    message = gettext(
        "Your institution has no open case of this number. "
        "The notice of the client's default comes first (Art. 28)."
    )
    raise OutOfOrder("no_notice", message, field="case")


def _measures(values: Values) -> list[Measure]:
    return [Measure(each) for each in dict.fromkeys(values.get("measures") or [values["measure"]])]


def _check_sections(values: Values) -> None:
    for field, measures in (("transferee", TO_A_TRANSFEREE), ("opens_at", AUCTIONS)):
        if (needed := values["measure"] in measures) != (field in values):
            unused = gettext("This measure does not use this part. Leave it empty.")
            message = gettext("This measure needs this part.") if needed else unused
            raise Invalid("invalid", message, field=field)


def _examine(paper: Paper, values: Values) -> Sentence:
    case, measures = _case(paper, values), _measures(values)
    applying.require_sound_applicant(case)
    for measure in measures:
        if measure not in OFFERED_IN[case.service.product]:
            message = gettext("This service does not have this measure: %(measure)s (%(article)s).")
            words = {"measure": measure.label, "article": gettext(timing.article_of(case))}
            field = "measures" if "measures" in values else "measure"
            raise Invalid("measure_not_offered", message % words, field=field)
    terms = TO(transferee=values["transferee"]) if "transferee" in values else AS_STATED()
    if "opens_at" in values:
        terms = fields.examine_window(case, paper, values, timed=measures == [Measure.AUCTION])
    labels = [measure.label for measure in measures]
    return ASSIST(case=case, party=case.party, measures=labels, terms=terms)


def _accept(paper: Paper, values: Values, approver: User) -> None:
    terms = fields.auction_terms(values) if "opens_at" in values else {}
    for measure in _measures(values):
        applying.accept(_case(paper, values), paper, measure, approver, **terms)


def _initial(user: User) -> Values:
    return {"case": str(_open_cases(user.member).first() or ""), **fields.contact_of(user)}


def _application(**particulars: Any) -> Kind:
    return declare(
        Kind(
            filers=CHIEF_OPERATORS,
            undertakings=[fields.UNDERTAKING],
            offered=lambda user: _open_cases(user.member).exists(),
            case_of=lambda paper, values: _case(paper, values).pk,
            initial=_initial,
            examine=_examine,
            carry_out=_accept,
            **particulars,
        )
    )


def _liquidation(form: type[forms.Form], **particulars: Any) -> Kind:
    seals = _("The client and the transferee seal the form too.")
    sections = [
        Section(_("Application"), form),
        Section(_("For a transfer"), TransfereeFields, least=0, help=seals),
        Section(_("For an auction"), fields.AuctionFields, least=0),
        fields.CONTACT,
    ]
    return _application(sections=sections, check=_check_sections, **particulars)


NOTICE = declare(
    Kind(
        code="client-default",
        annex="11",
        title=_("Notice of a client's default"),
        intro=_("Send it as soon as a client defaults, with the records that show it (Art. 28)."),
        sections=[
            Section(_("The default"), DefaultFields),
            Section(_("What the client has not paid"), OutstandingFields, least=0),
            fields.CONTACT,
        ],
        afterwards=_("A case is open. You can now apply for the CCP's assistance."),
        filers=CHIEF_OPERATORS,
        offered=lambda user: user.institution.contributions.exists(),
        initial=fields.contact_of,
        examine=_examine_notice,
        carry_out=_open,
    )
)
ASSISTANCE_FORM = _application(
    code="client-assistance",
    annex="12",
    title=_("Assistance in a client's default"),
    intro=_("To restrict the client, or to have its standard contracts closed out."),
    sections=[Section(_("Application"), AssistanceFields), fields.CONTACT],
)
POSITIONS_FORM = _liquidation(
    PositionFields,
    code="client-positions",
    annex="14",
    title=_("Liquidation of a client's positions"),
    intro=_(
        "A transfer that arrives by 15:00 is made that day. An auction of swaps or FX opens at "
        "least 21 hours after the form arrives, between 09:00 and 15:30 on a business day."
    ),
)
COLLATERAL_FORM = _liquidation(
    CollateralFields,
    code="client-collateral",
    annex="4",
    title=_("Liquidation of a client's collateral"),
    intro=_("What it brings in goes to the applicant's client margin account (Annex 4, II)."),
)
