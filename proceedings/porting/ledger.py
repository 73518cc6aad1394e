"""Listing the clients: by the defaulter's Annex 6, or else by the CCP's own list (Art. 11, 12)."""

from collections.abc import Sequence

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cases import deadlines
from cases.services import keep_case
from groundwork.figures import listing, moment
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import User
from members.paperwork.kinds import Kind, Section, Values, declare
from members.paperwork.models import Paper
from members.paperwork.rows import Row
from oversight import approvals
from oversight.models import Proposal
from portfolios.models import Portfolio
from proceedings.porting import client_list, holdings, letters
from proceedings.porting.margins import Margins
from proceedings.porting.models import Client, Porting
from proceedings.porting.standing import ANNEX_6, LEDGER, Book
from proceedings.porting.steps import record, require_unchanged, take_porting

State, Source = Client.State, Porting.Source
UNTOUCHED = (Portfolio.Status.NEW, Portfolio.Status.RESERVED)

LIST = Phrase(
    "porting.list",
    gettext_noop(
        "List the clients of %(defaulter)s and remind each (Annex 8): %(sound)s non-defaulting, "
        "%(defaulting)s defaulting. %(verdict)s"
    ),
)
STANDS = Phrase("porting.ledger_stands", gettext_noop("The ledger meets Art. 12, and stands."))
FALLS = Phrase(
    "porting.ledger_falls",
    gettext_noop("%(breach)s So by Art. 12 a non-defaulting client's margin is %(rule)s."),
)
BOTH = Phrase("porting.ledger_breaches", gettext_noop("%(first)s %(second)s"))
LIST_OWN = Phrase(
    "porting.list_own", gettext_noop("From the CCP's own records (Art. 11): %(step)s")
)
LISTED = Phrase(
    "porting.listed", gettext_noop("Listed %(count)s clients, and sent each its reminder.")
)


def _examine(porting: Porting, rows: Sequence[Row]) -> Sentence:
    clients, known = [client_list.as_client(row) for row in rows], list(porting.clients.all())
    if any(not each.is_waiting and not each.defaulting for each in known) or (
        porting.case.portfolios.exclude(client="").exclude(status__in=UNTOUCHED).exists()
    ):
        message = _(
            "Clients have been ported or closed out on the earlier list, so it has to stay."
        )
        raise OutOfOrder("list_in_use", message)
    if missing := {each.code for each in known} - {each.code for each in clients}:
        message = _("The list has to have every client (Art. 11). It lacks: %(codes)s.")
        raise Invalid("clients_missing", message % {"codes": listing(sorted(missing)[:20])})

    margins, verdict = Margins(porting.account_balance, clients), STANDS()
    if margins.breaches:
        breach, *others = margins.breaches
        for other in others:
            breach = BOTH(first=breach, second=other)
        verdict = FALLS(breach=breach, rule=margins.rule)
    defaulting = sum(each.defaulting for each in clients)
    return LIST(
        defaulter=porting.case.defaulter,
        sound=len(clients) - defaulting,
        defaulting=defaulting,
        verdict=verdict,
    )


def _list(porting: Porting, rows: Sequence[Row], source: str, actor: User) -> None:
    """A client that was listed before keeps what it has done, and its link unless it has moved."""
    known = {each.code: each for each in porting.clients.all()}
    clients = [client_list.as_client(row) for row in rows]
    for client in clients:
        client.porting = porting
        client.state = State.AUCTIONED if client.defaulting else State.WAITING
        if before := known.get(client.code):
            client.link_version = before.link_version + (before.email != client.email)
    fields = [*client_list.DETAILS[1:], *client_list.AMOUNTS, "defaulting", "state", "link_version"]
    Client.objects.bulk_create(
        clients, update_conflicts=True, unique_fields=["porting", "code"], update_fields=fields
    )
    porting.source, porting.proposed_list = source, []
    porting.save()
    keep_case(porting.case)
    holdings.follow_clients(porting)
    deadlines.end(porting.case, LEDGER)
    approvals.lapse(subject=porting.get_absolute_url(), actor=actor)
    record(porting, LISTED(count=len(clients)), actor, figures=True)
    for standing in Book(porting).standings:
        letters.write(standing.client, letters.reminder(standing))


# The CCP's own list


def obstacle_to_own_list(porting: Porting) -> str:
    papers = Paper.objects.filter(case_id=porting.pk, kind_code=ANNEX_6)
    if porting.source == Source.DEFAULTER or any(p.is_with_staff for p in papers.defer("values")):
        return _("The defaulter has handed in its list, which comes first (Art. 11).")
    if not (book := Book(porting)).has_passed(LEDGER):
        message = _("The defaulter has until %(due)s to hand in its list (Art. 11).")
        return message % {"due": moment(book.list_by)}
    return ""


def _examine_own(porting: Porting, rows: Sequence[Row]) -> Sentence:
    if obstacle := obstacle_to_own_list(porting):
        raise OutOfOrder("defaulter_first", obstacle)
    client_list.require_each_once(rows)
    if any(row["status"] == client_list.DEFAULTING for row in rows):
        message = _(
            "Without the defaulter's list, every client counts as non-defaulting (Art. 11)."
        )
        raise Invalid("all_non_defaulting", message, field="file")
    return LIST_OWN(step=_examine(porting, rows))


@transaction.atomic
def propose_own_list(*, actor: User, porting: Porting, file: Sequence[Row]) -> Proposal:
    require_role(actor, STAFF)
    porting = take_porting(porting.pk)
    proposal = approvals.propose(
        _examine_own(porting, file),
        actor=actor,
        subject=porting.get_absolute_url(),
        case_id=porting.pk,
    )
    porting.proposed_list = [{name: str(cell) for name, cell in row.items()} for row in file]
    porting.save()
    return proposal


@approvals.carries_out(LIST_OWN)
def _list_own(proposal: Proposal, approver: User) -> None:
    porting = take_porting(proposal.case_id or 0)
    rows = client_list.list_field().clean(porting.proposed_list)
    require_unchanged(proposal, _examine_own(porting, rows))
    _list(porting, rows, Source.CCP, approver)


# Annex 6


class FilerFields(forms.Form):
    case = forms.CharField(label=gettext_lazy("Case"), max_length=20)
    contact_name = forms.CharField(label=gettext_lazy("Contact's name"), max_length=200)
    contact_phone = forms.CharField(label=gettext_lazy("Contact's phone number"), max_length=40)


class FileFields(forms.Form):
    clients = client_list.list_field(required=False)


def _open_for(member_id: int | None) -> QuerySet[Porting]:
    portings = Porting.objects.filter(case__discarded_at=None, case__closed_at=None)
    return portings.filter(case__defaulter=member_id or 0).select_related("case").order_by("source")


def _initial(user: User) -> Values:
    member, porting = user.institution, _open_for(user.member_id).first()
    contact = {"contact_name": member.contact_name, "contact_phone": member.contact_phone}
    return {"case": str(porting or ""), **contact}


def _case_of(paper: Paper, values: Values) -> int:
    for porting in _open_for(paper.member_id):
        if porting.case.reference == values["case"].upper():
            return porting.pk
    message = _("No case of this number asks your institution for a client list.")
    raise Invalid("no_porting", message, field="case")


def _rows(values: Values) -> list[Row]:
    return [*(values.get("clients") or ()), *values["typed"]]


def _take_in_time(paper: Paper) -> Porting:
    porting = take_porting(paper.case_id or 0)
    # The CCP's own list is provisional (Art. 11), so a later form may replace an approved list.
    if not porting.source:
        deadlines.require_in_time(porting.case, LEDGER, paper.first_sent_at)
    return porting


def _examine_form(paper: Paper, values: Values) -> Sentence:
    porting = _take_in_time(paper)
    if (
        paper.is_with_staff
        and not porting.account_balance
        and any(row["ledger"] for row in _rows(values))
    ):
        message = _("Record the case's client margin first, to check the ledger by (Art. 12(i)).")
        raise OutOfOrder("no_client_margin", message)
    return _examine(porting, _rows(values))


def _carry_out(paper: Paper, values: Values, approver: User) -> None:
    _list(take_porting(paper.case_id or 0), _rows(values), Source.DEFAULTER, approver)


LEDGER_FORM = declare(
    Kind(
        code=ANNEX_6,
        annex="6",
        title=gettext_lazy("Client list and margin ledger"),
        intro=gettext_lazy(
            "A general clearing member in permanent default lists all its clients, with the margin "
            "that it holds for each (Art. 11)."
        ),
        sections=[
            Section(gettext_lazy("Institution"), FilerFields),
            Section(
                gettext_lazy("Clients, from a file"),
                FileFields,
                help=gettext_lazy(
                    "The balances should add up to the client margin account, and each should "
                    "cover its client's requirement. Otherwise the formula of Art. 12 decides."
                ),
            ),
            Section(
                gettext_lazy("Client, typed by hand"),
                client_list.ClientFields,
                rows="typed",
                least=0,
                most=3,
            ),
        ],
        afterwards=gettext_lazy("The CCP has written to each client."),
        filers=approvals.CHIEF_OPERATORS,
        offered=lambda user: _open_for(user.member_id).exists(),
        case_of=_case_of,
        initial=_initial,
        check=lambda values: client_list.require_each_once(_rows(values)),
        receive=lambda paper: deadlines.end(_take_in_time(paper).case, LEDGER),
        examine=_examine_form,
        carry_out=_carry_out,
    )
)
