"""The form on which a linked CCP asks for an auction of its member's portfolio (Art. 45(i))."""

from django import forms
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from cases.models import Case
from groundwork import clock
from groundwork.calendar import is_business_day
from groundwork.forms import DayField
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid
from members import roster
from members.models import Product, User
from members.paperwork.kinds import Kind, Section, Values, declare
from members.paperwork.models import Paper
from members.registration.fields import text
from oversight.approvals import CHIEF_OPERATORS
from proceedings.clients import applying, fields, timing
from proceedings.clients.models import Measure
from proceedings.linked.linking import require_standing

HOLD = Phrase(
    "link.hold_auction",
    gettext_noop(
        "Hold an auction for %(ccp)s in %(service)s, on the default of its member %(party)s. "
        "%(window)s The contracts are transferred on %(transfer_date)s."
    ),
)


class PortfolioFields(forms.Form):
    service = fields.service(Product.IRS)
    party = text(_("Full name of your member in default"))
    default_date = DayField(label=_("Date of default"))
    transfer_date = DayField(
        label=_("Contract transfer date"),
        help_text=_("You confirm the preliminary winner by 17:00 on this day."),
    )
    details = fields.details(_("Which positions, and any valuation date or payment deadline."))


def _case(paper: Paper, values: Values) -> Case:
    """The one that an earlier form opened, or else a new one that is not saved."""
    assert paper.member
    ccp = roster.lock_member(paper.member)
    if not (link := ccp.links.filter(service__code=values["service"]).first()):
        message = gettext("Your institution is not a CCP that is linked to this service (Art. 45).")
        raise Invalid("not_linked", message, field="service")
    require_standing(link)
    whose = {"kind": Case.Kind.LINKED, "service": link.service, "defaulter": ccp}
    under_way = Case.objects.filter(closed_at=None, discarded_at=None, **whose)
    party = values["party"]
    return under_way.filter(party__iexact=party).first() or Case(party=party, **whose)


def _examine(paper: Paper, values: Values) -> Sentence:
    case, day = _case(paper, values), values["transfer_date"]
    if values["default_date"] > timing.local(clock.now()).date():
        raise Invalid("future_date", gettext("This date lies in the future."), field="default_date")
    if day < timing.local(values["closes_at"]).date() or not is_business_day(day):
        message = gettext("Give a business day that is not before the auction (Art. 45).")
        raise Invalid("invalid", message, field="transfer_date")
    window = fields.examine_window(case, paper, values)
    return HOLD(
        ccp=case.defaulter, service=case.service, party=case.party, window=window, transfer_date=day
    )


def _accept(paper: Paper, values: Values, approver: User) -> None:
    if (case := _case(paper, values)).pk is None:
        applying.open_case(case, values["default_date"], approver)
    terms = fields.auction_terms(values) | {"transfer_date": values["transfer_date"]}
    applying.accept(case, paper, Measure.AUCTION, approver, **terms)


AUCTION_FORM = declare(
    Kind(
        code="linked-auction",
        annex="",
        title=_("Auction for a linked CCP"),
        intro=_(
            "It opens at least 21 hours after the form arrives, between 09:00 and 15:30 on a "
            "business day. Send the CCP the contracts too: it checks them first (Art. 45)."
        ),
        sections=[
            Section(_("Application"), PortfolioFields),
            Section(_("Auction of positions"), fields.AuctionFields),
            fields.CONTACT,
        ],
        undertakings=[fields.UNDERTAKING],
        filers=CHIEF_OPERATORS,
        offered=lambda user: user.institution.links.exists(),
        case_of=lambda paper, values: _case(paper, values).pk,
        initial=fields.contact_of,
        examine=_examine,
        carry_out=_accept,
    )
)
