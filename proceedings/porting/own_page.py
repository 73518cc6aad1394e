"""A client's own side, behind its secret link."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from groundwork.pages import FORM, Done, form_page
from members.paperwork.pages import public
from members.paperwork.strangers import limited
from proceedings.porting import consent, letters, selectors
from proceedings.porting.forms import choice_form
from proceedings.porting.standing import Book, general_members


@public(FORM)
def own_page(request: HttpRequest) -> HttpResponse:
    client = selectors.client_behind(request.GET.get("key", ""))
    standing = Book(client.porting).of(client)
    members = [("", ""), *((each.code, each) for each in general_members(client.case))]

    def act(member: str) -> Done:
        with limited(request, None):
            consent.name_member(client=client, member=member)
        return Done(client.secret_url, _("Its chief operators are asked for their consent."))

    return form_page(
        request,
        choice_form("member", _("New clearing member"), members),
        act,
        template="porting/own.html",
        initial={"member": client.new_member and client.new_member.code},
        client=client,
        standing=standing,
        reminder=letters.reminder(standing),
        returned=selectors.returned_to(client),
    )
