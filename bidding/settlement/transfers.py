"""The list of a case's transfers, for the clearing system to book (Art. 38, 53, 66)."""

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from bidding.settlement import selectors
from bidding.settlement.models import AwardNotice
from cases.models import Case
from groundwork.pages import download
from groundwork.refusals import OutOfOrder
from members.models import Product, User
from portfolios.exchange.transfers import transfer_file
from tables.writing import CodeHeading, Heading, Value, write_table


def _row(notice: AwardNotice) -> list[Value]:
    portfolio = notice.lot.portfolio
    return [
        notice.reference,
        portfolio.name,
        portfolio.get_product_display(),
        portfolio.get_account_display(),
        notice.member.code,
        str(notice.member),
        _("From the winner") if notice.winner_delivers else _("To the winner"),
        notice.bond_code,
        notice.face_value,
        notice.amount,
        notice.payment_reference,
        _("Transferred") if notice.transfer_at else _("To be transferred"),
        timezone.localdate(notice.transfer_at) if notice.transfer_at else None,
        notice.transfer_reference,
    ]


def trading_centre_file(notice: AwardNotice, extension: str) -> HttpResponse:
    """The trades of an FX award, which the trading centre books (Art. 53)."""
    if notice.lot.portfolio.product != Product.FX or not notice.may_be_booked:
        text = _("This file is for an FX award that is ready for its transfer.")
        raise OutOfOrder("not_to_be_booked", text)
    return transfer_file(notice.lot.portfolio, to=notice.member, extension=extension)


def transfers_file(user: User, case: Case, extension: str) -> HttpResponse:
    """An award that its winner has still to pay for is left out, so that nobody books it."""
    listed = [
        notice
        for notice in selectors.notices_for(user).filter(lot__round__case=case).order_by("id")
        if notice.may_be_booked
    ]
    selectors.record_look(user, listed)
    headings = [
        Heading(_("Award notice")),
        Heading(_("Portfolio")),
        Heading(_("Product")),
        Heading(_("Account")),
        CodeHeading(_("Account number")),
        Heading(_("Winner")),
        Heading(_("Direction of transfer")),
        CodeHeading(_("Bond code")),
        Heading(_("Face value")),
        Heading(_("Amount that the winner pays")),
        CodeHeading(_("Payment reference")),
        Heading(_("Status")),
        Heading(_("Transfer recorded on")),
        CodeHeading(_("Transfer reference")),
    ]
    content = write_table({_("Transfers"): [headings, *map(_row, listed)]}, format=extension)
    return download(content, f"{case}-transfers.{extension}")
