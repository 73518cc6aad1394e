from typing import Any

from django import forms
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from groundwork.forms import model_form
from groundwork.pages import FORM, WRITE, Done, Visit, form_page, page, paginate
from groundwork.roles import EVERYONE, MEMBERS, OVERSEERS, STAFF
from members import notices, roster, tokens
from members.models import ApiToken, ClearingService, Contribution, Member

ServiceForm = model_form(ClearingService, ["code", "name", "name_zh", "product"])
MemberForm = model_form(Member, ["code", "name", "name_zh"])
NameForm = model_form(Member, ["name", "name_zh"])
ContributionForm = model_form(Contribution, ["fund", "supplementary"])
TokenForm = model_form(ApiToken, ["label"])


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
    return render(request, "members/member.html", {"member": found, "services": services})


@page(STAFF, FORM)
def rename_member(request: Visit, member_id: int) -> HttpResponse:
    found = get_object_or_404(Member, pk=member_id)
    back = found.get_absolute_url()

    def act(**names: str) -> Done:
        roster.rename_member(actor=request.user, member=found, **names)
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
    form, secret = TokenForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        # Shown in this answer only: a redirect would have to keep it somewhere.
        _token, secret = tokens.issue_token(actor=request.user, **form.cleaned_data)
        form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    return render(request, "members/tokens.html", context, status=400 if form.errors else 200)


@page(EVERYONE, WRITE)
def revoke_token(request: Visit, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=token_id)
    tokens.revoke_token(actor=request.user, token=token)
    return Done(reverse("tokens"), _("The token is revoked.")).respond(request)
