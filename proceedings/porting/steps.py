"""How a step of porting begins and ends."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from cases.models import ZERO
from cases.services import record_figures
from groundwork import clock, live
from groundwork.calendar import business_days_after
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from members.models import User
from oversight import audit
from oversight.models import Proposal
from proceedings.porting.models import Client, Porting
from proceedings.porting.standing import APPLICATION, COMPLETION, SHORTFALL, Book, Standing

DAYS_TO_MAKE_UP, DAYS_TO_APPLY, DAYS_TO_COMPLETE = 1, 1, 10
ART_13, ART_14 = gettext_noop("Art. 13"), gettext_noop("Art. 14")

MAKE_UP = Phrase("porting.due.shortfall", gettext_noop("Clients make up their margin shortfalls"))
APPLY = Phrase("porting.due.application", gettext_noop("Clients apply for porting (Annex 9)"))
COMPLETE = Phrase("porting.due.completion", gettext_noop("Clients find a new clearing member"))
COMPLETE_IN_GRACE = Phrase(
    "porting.due.grace",
    gettext_noop("%(client)s finds a new clearing member, or closes its positions"),
)


def take_porting(case_id: int) -> Porting:
    """Lock the case, and read it afresh. The caller has checked who is acting."""
    lock_case(case_id)
    found = Porting.objects.select_related("case__service", "case__defaulter").filter(
        pk=case_id, case__discarded_at=None, case__closed_at=None
    )
    if not (porting := found.first()):
        raise OutOfOrder("no_porting", _("No porting is under way in this case."))
    return porting


def take_waiting(client: Client) -> Standing:
    standing = Book(take_porting(client.porting_id)).of(client)
    require_waiting(standing.client)
    return standing


def require_waiting(client: Client) -> None:
    if not client.is_waiting:
        message = _("Porting is not open to %(client)s (Art. 10, 15 and 16): %(state)s.")
        words = {"client": client, "state": client.get_state_display()}
        raise OutOfOrder("client_not_waiting", message % words)


def require_unchanged(proposal: Proposal, step: Sentence) -> None:
    if step != proposal.sentence:
        message = _("The figures have changed since this was proposed. Propose it afresh.")
        raise OutOfOrder("proposal_outdated", message)


def move_margin(porting: Porting, amount: Decimal) -> None:
    """Into the case's client margin, or out of it. What it cannot pay out is a loss (Art. 18)."""
    case = porting.case
    lacking = max(-(case.client_margin + amount), ZERO)
    case.client_margin += amount + lacking
    case.client_unpaid += lacking
    case.save(update_fields=["client_margin", "client_unpaid"])
    porting.moved += amount + lacking
    porting.save(update_fields=["moved"])


def record(porting: Porting, step: Sentence, actor: User | None, *, figures: bool = False) -> None:
    """`figures` says that the loss allocation is affected."""
    update_deadlines(porting)
    if figures and actor:
        record_figures(porting.case, step, actor)
    else:
        audit.record(step, actor=actor, case_id=porting.pk)
    live.tell([live.OVERSEERS, live.member(porting.case.defaulter_id)], case_id=porting.pk)


def update_deadlines(porting: Porting) -> None:
    """A deadline stands until no client can come to owe it again: an ended one cannot be moved."""
    book, case, now = Book(porting), porting.case, clock.now()
    standing = set(case.deadlines.filter(ended_at=None).values_list("key", flat=True))
    seeking = {each.completion_key: each.client for each in book.waiting}
    owed: dict[str, tuple[Sentence, str, Callable[[], datetime]]] = {
        key: (COMPLETE_IN_GRACE(client=client), ART_14, clock.now)
        for key, client in seeking.items()
    }
    if COMPLETION in seeking:
        owed[COMPLETION] = COMPLETE(), ART_14, lambda: business_days_after(now, DAYS_TO_COMPLETE)
    if not all(each.client.applied_at for each in book.waiting):
        owed[APPLICATION] = APPLY(), ART_14, lambda: business_days_after(now, DAYS_TO_APPLY)
    if any(each.shortfall for each in book.waiting):
        start = case.permanent_at or now
        owed[SHORTFALL] = MAKE_UP(), ART_13, lambda: business_days_after(start, DAYS_TO_MAKE_UP)

    link = porting.get_absolute_url()
    for key in sorted(owed.keys() - standing):
        what, article, usual = owed[key]
        due_at = book.due.get(key) or usual()
        deadlines.set_deadline(case, key, what, due_at=due_at, article=article, link=link)
    shared = {key for key in standing if key.startswith((APPLICATION, COMPLETION, SHORTFALL))}
    deadlines.end(case, *shared - owed.keys())
    auctioned = (each for each in book.standings if not each.client.is_waiting)
    deadlines.end(case, *(unpaid.deadline_key for each in auctioned for unpaid in each.unpaid))
