from typing import Any

from django import forms
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.forms import ReasonField, model_form
from groundwork.pages import FORM, WRITE, Done, Visit, form_page, page, paginate
from groundwork.roles import EVERYONE, MEMBERS, OVERSEERS, REVIEWERS, STAFF, require_role
from members import notices, roster, tokens
from members.models import ApiToken, Authority, ClearingService, Contribution, Member
from oversight.pages import proposed
from oversight.selectors import pending_for

ServiceForm = model_form(ClearingService, ["code", "name", "name_zh", "product"])
MemberForm = model_form(Member, ["code", "name", "name_zh"])
NameForm = model_form(Member, ["name", "name_zh"])
ContributionForm = model_form(Contribution, ["fund", "supplementary"])
TokenForm = model_form(ApiToken, ["label"])


class AuthoritiesForm(forms.Form):
    authorities = forms.MultipleChoiceField(
        label=gettext_lazy("Post authorities"),
        choices=Authority.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    reason = ReasonField(label=gettext_lazy("Reason"))


@page(OVERSEERS)
def members(request: Visit) -> HttpResponse:
    rows = Member.objects.prefetch_related("contributions__service")
    context = {"page": paginate(request, rows), "services": ClearingService.objects.all()}
    return render(request, "members/members.html", context)


@page(STAFF, FORM)
def add_service(request: Visit) -> HttpResponse:
    def act(**values: str) -> Done:
        roster.add_service(actor=request.user, **values)
        return Done(reverse("members"), _("The clearing service is added."))

    title = _("Add a clearing service")
    return form_page(request, ServiceForm, act, title=title, submit=title, back=reverse("members"))


@page(STAFF, FORM)
def add_member(request: Visit) -> HttpResponse:
    def act(**values: str) -> Done:
        added = roster.add_member(actor=request.user, **values)
        return Done(added.get_absolute_url(), _("The member is added. Now set its contributions."))

    title = _("Add a member")
    return form_page(request, MemberForm, act, title=title, submit=title, back=reverse("members"))


@page(OVERSEERS)
def member(request: Visit, member_id: int) -> HttpResponse:
    found = get_object_or_404(Member, pk=member_id)
    held = {contribution.service_id: contribution for contribution in found.contributions.all()}
    services = [(service, held.get(service.pk)) for service in ClearingService.objects.all()]
    pending = pending_for(request.user).filter(subject=found.get_absolute_url())
    context = {"member": found, "services": services, "pending": pending}
    return render(request, "members/member.html", context)


@page(STAFF, FORM)
def set_authorities(request: Visit, member_id: int) -> HttpResponse:
    found = get_object_or_404(Member, pk=member_id)

    def act(**values: Any) -> Done:
        return proposed(roster.propose_authorities(actor=request.user, member=found, **values))

    return form_page(
        request,
        AuthoritiesForm,
        act,
        initial={"authorities": found.authorities},
        title=_("Post authorities of %(member)s") % {"member": found},
        intro=_("They decide which kinds of auction the institution may enter (Annex 16-2)."),
        submit=_("Propose"),
        back=found.get_absolute_url(),
    )


@page(STAFF, FORM)
def rename_member(request: Visit, member_id: int) -> HttpResponse:
    found = get_object_or_404(Member, pk=member_id)
    back = found.get_absolute_url()

    def act(**names: str) -> Done:
        roster.amend_member(actor=request.user, member=found, **names)
        return Done(back, _("Saved."))

    title = _("Change the name")
    return form_page(request, NameForm, act, initial=model_to_dict(found), title=title, back=back)


@page(STAFF, FORM)
def set_contribution(request: Visit, member_id: int, service_id: int) -> HttpResponse:
    found = get_object_or_404(Member, pk=member_id)
    service = get_object_or_404(ClearingService, pk=service_id)

    def act(**amounts: Any) -> Done:
        roster.set_contribution(actor=request.user, member=found, service=service, **amounts)
        return Done(found.get_absolute_url(), _("Saved."))

    return form_page(
        request,
        ContributionForm,
        act,
        initial=found.contributions.filter(service=service).values().first(),  # type: ignore[arg-type]
        title=_("Contribution of %(member)s in %(service)s")
        % {"member": found, "service": service},
        intro=_("Cases that are already open keep the amounts that they froze."),
        back=found.get_absolute_url(),
    )


@page(STAFF, FORM)
def end_contribution(request: Visit, member_id: int, service_id: int) -> HttpResponse:
    found = get_object_or_404(Contribution, member=member_id, service=service_id)
    back = found.member.get_absolute_url()

    def act() -> Done:
        roster.end_contribution(actor=request.user, member=found.member, service=found.service)
        return Done(back, _("Saved."))

    names = {"member": found.member, "service": found.service}
    return form_page(
        request,
        forms.Form,
        act,
        title=_("Take %(member)s out of %(service)s") % names,
        intro=_("It stays in the cases that are already open, and is left out of later ones."),
        submit=_("Take out"),
        back=back,
    )


@page(MEMBERS)
def notice_list(request: Visit) -> HttpResponse:
    shown = paginate(request, notices.notices_for(request.user))
    read_before = request.user.last_notice_read
    if shown:
        notices.mark_read(request.user, shown[0])
    return render(request, "members/notices.html", {"page": shown, "read_before": read_before})


@page(EVERYONE, FORM)
def token_list(request: Visit) -> HttpResponse:
    if request.method != "POST":
        return _token_page(request, TokenForm())
    # A member's people get theirs from two chief operators.
    require_role(request.user, REVIEWERS)
    if not (form := TokenForm(request.POST)).is_valid():
        return _token_page(request, form)
    _token, secret = tokens.issue_token(actor=request.user, **form.cleaned_data)
    return _token_page(request, TokenForm(), secret)


@page(MEMBERS, WRITE)
def collect_token(request: Visit, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=token_id)
    return _token_page(request, TokenForm(), tokens.collect_token(actor=request.user, token=token))


def _token_page(request: Visit, form: forms.Form, secret: str | None = None) -> HttpResponse:
    """The secret is in this answer only: a redirect would have to keep it somewhere."""
    context = {"form": form, "secret": secret, "tokens": tokens.tokens_for(request.user)}
    return render(request, "members/tokens.html", context, status=400 if form.errors else 200)


@page(EVERYONE, WRITE)
def revoke_token(request: Visit, token_id: int) -> HttpResponse:
    token = get_object_or_404(tokens.tokens_for(request.user), pk=token_id)
    tokens.revoke_token(actor=request.user, token=token)
    return Done(reverse("tokens"), _("The token is revoked.")).respond(request)
