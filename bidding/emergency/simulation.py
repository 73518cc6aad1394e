"""The demo's stand-in for a mailbox: a simulated member mails a form. Demo mode only."""

from email.message import EmailMessage
from typing import Any

from django import forms
from django.conf import settings
from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from bidding.emergency import intake, specimen
from bidding.emergency.forms import figure_field
from bidding.models import Lot
from bidding.offers import Offer, read_offer
from bidding.selectors import known_lot
from groundwork import clock
from groundwork.pages import FORM, Done, Visit, form_page, page
from groundwork.roles import BIDDERS, OVERSEERS
from members.models import Member


class MailForm(forms.Form):
    def __init__(self, lot: Lot, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        invited = lot.round.invitations.values("member")
        members = Member.objects.filter(pk__in=invited, users__is_demo=True).distinct()
        self.fields["member"] = forms.ModelChoiceField(members, label=_("Member"))
        if lot.takes_price:
            self.fields["price"] = figure_field(_("Price"), help_text=lot.price_unit)
            self.fields["price"].required = True
        if lot.takes_volume:
            self.fields["volume"] = figure_field(_("Volume"))
            self.fields["volume"].required = True


def compose(member: Member, lot: Lot, offer: Offer) -> bytes:
    lines = ["Emergency bidding form", f"Account: {member.code}", f"Lot: {lot}"]
    if offer.price is not None:
        lines.append(f"Price: {offer.price:,f}")
    if offer.volume is not None:
        lines.append(f"Volume: {offer.volume:,}")
    sender = member.users.filter(role__in=BIDDERS).first()
    mail = EmailMessage()
    mail["From"] = sender.email if sender else "unknown@demo.invalid"
    mail["Subject"] = f"应急投标 Emergency bid {lot.round}"
    mail.set_content("We cannot reach the site. Our stamped form is attached.")
    mail.add_attachment(specimen.draw(lines), "image", "png", filename="应急投标书.png")
    return mail.as_bytes()


@page(OVERSEERS, FORM)
def mail_form(request: Visit, lot_id: int) -> HttpResponse:
    if not (settings.DEMO_MODE and request.user.is_demo):
        raise Http404
    lot = known_lot(request.user, lot_id)

    def act(member: Member, price: str = "", volume: str = "") -> Done:
        content = compose(member, lot, read_offer(lot, price, volume))
        intake.queue_mail(content=content, received_at=clock.now())
        text = _("The form has come. Switch to each of the two desk officers to key it.")
        return Done(reverse("emergency-queue"), text)

    return form_page(
        request,
        lambda **kwargs: MailForm(lot, **kwargs),
        act,
        initial=None if lot.takes_volume else {"price": f"{lot.valuation.value:,.0f}"},
        title=_("Have a simulated member mail a form"),
        intro=_("The round then stays sealed until the two desk officers have keyed the form."),
        submit=_("Mail the form"),
        round=lot.round,
        back=lot.round.get_absolute_url(),
    )
