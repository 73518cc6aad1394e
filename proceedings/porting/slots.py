from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from cases.models import Account, Case
from cases.slots import MILESTONES, UNFINISHED
from groundwork.figures import listing
from groundwork.roles import STAFF, Role
from groundwork.slots import AGENDA, PANELS, Panel, Task
from members.models import Member, User
from portfolios.models import Portfolio
from proceedings.porting import holdings, ledger, opening, outcomes
from proceedings.porting.models import Client, Porting
from proceedings.porting.selectors import clients_for, portings_for
from proceedings.porting.standing import Book

MOST_TASKS = 5

MILESTONES.update(
    (opening.BEGUN, ledger.LISTED, outcomes.PORTED, outcomes.RELEASED, outcomes.SENT_TO_AUCTION)
)


@PANELS["case"].add
def clients_of_the_case(user: User, case: Case) -> Iterator[Panel]:
    if not user.oversees:
        return
    if porting := portings_for(user).filter(pk=case.pk).first():
        states = list(porting.clients.values_list("state", flat=True))
        counts = [(state.label, states.count(state)) for state in Client.State if state in states]
        yield Panel("porting/panel.html", {"porting": porting, "counts": counts})
    elif user.role in STAFF and _may_have_clients(case):
        yield Panel("porting/begin.html")


def _may_have_clients(case: Case) -> bool:
    signs = case.client_margin or case.portfolios.filter(account=Account.CLIENT).exists()
    return bool(signs) and not opening.obstacle_to_beginning(case)


@PANELS["portfolio"].add
def client_of_the_portfolio(user: User, portfolio: Portfolio) -> Iterator[Panel]:
    if user.oversees and portfolio.account == Account.CLIENT:
        for porting in portings_for(user).filter(pk=portfolio.case_id):
            context = {
                "porting": porting,
                "client": porting.clients.filter(code=portfolio.client).first(),
                "can_be_named": user.role in STAFF and holdings.can_be_named(portfolio),
            }
            yield Panel("porting/portfolio.html", context)


@PANELS["member"].add
def general_membership(user: User, member: Member) -> Iterator[Panel]:
    services = [row.service for row in member.general_in.select_related("service")]
    yield Panel("porting/general.html", {"general_in": listing(services)})


@AGENDA.add
def clients_to_answer(user: User) -> Iterator[Task]:
    if user.role == Role.CHIEF_OPERATOR:
        for client in clients_for(user).filter(state=Client.State.WAITING, consented_at=None):
            text = _("Say whether you take over %(client)s") % {"client": client}
            yield Task(text, client.get_absolute_url())


@AGENDA.add
def porting_to_do(user: User) -> Iterator[Task]:
    if user.role in STAFF:
        for porting in portings_for(user).filter(case__closed_at=None):
            for text, url in _next_steps(porting):
                yield Task(text, url, case_id=porting.pk)


def _next_steps(porting: Porting) -> Iterator[tuple[str, str]]:
    if not porting.source:
        if not ledger.obstacle_to_own_list(porting):
            yield _("Load the CCP's own list"), reverse("porting-list", args=[porting.pk])
        return
    book = Book(porting)
    for portfolio in book.unnamed[:MOST_TASKS]:
        text = _("Name the client of %(portfolio)s") % {"portfolio": portfolio}
        yield text, reverse("porting-name", args=[portfolio.pk])
    for each in [each for each in book.waiting if each.shortfall and not each.unpaid][:MOST_TASKS]:
        text = _("Call the margin shortfall of %(client)s") % {"client": each.client}
        yield text, reverse("porting-funds", args=[each.client.pk])
    for each in [each for each in book.waiting if not each.obstacles][:MOST_TASKS]:
        yield _("Port %(client)s") % {"client": each.client}, each.client.get_absolute_url()
    if any(each.ground for each in book.waiting):
        yield _("Send clients to auction"), reverse("porting-failure", args=[porting.pk])


@UNFINISHED.add
def clients_still_waiting(case: Case) -> Iterator[str]:
    for porting in Porting.objects.filter(pk=case.pk):
        if not porting.source:
            yield _("The defaulter's clients are not yet listed (Art. 11).")
        elif waiting := porting.clients.filter(state=Client.State.WAITING).count():
            yield _("Clients that are neither ported nor closed out: %(count)s.") % {
                "count": waiting
            }
