"""What an approved form sets going, and the record of how each measure ended (Art. 28)."""

from datetime import date
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cases import deadlines
from cases.models import Case
from cases.selectors import members_in_default
from cases.services import take_case
from groundwork import live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder, save_valid
from members.models import User
from members.notices import notify
from members.paperwork.models import Paper
from oversight import audit
from proceedings.clients import timing
from proceedings.clients.models import Application, Measure
from proceedings.clients.selectors import forced_measures
from proceedings.forced.liquidating import end_order
from proceedings.forced.selectors import positions

TIMED = (Measure.SPECIAL_ACCOUNT, Measure.TRANSFER, Measure.HEDGE_TRANSFER)

OPENED = Phrase(
    "assistance.opened",
    gettext_noop("Opened case %(case)s on the default of %(party)s, for %(applicant)s."),
)
ACCEPTED = Phrase("assistance.accepted", gettext_noop("Accepted on form %(paper)s: %(measure)s."))
OWED = Phrase("assistance.owed", gettext_noop("The CCP carries out form %(paper)s: %(measure)s"))
ENDED = Phrase(
    "assistance.ended",
    gettext_noop("Case %(case)s, form %(paper)s, %(measure)s: %(outcome)s. Note: %(note)s"),
)


def page_of(case: Case) -> str:
    return reverse("assisted-case", args=[case.pk])


def tell(case: Case, news: Sentence, actor: User) -> None:
    audit.record(news, actor=actor, case_id=case.pk)
    notify([case.defaulter_id], news, link=page_of(case))
    live.tell(live.REVIEWERS, case_id=case.pk)


def require_sound_applicant(case: Case) -> None:
    if members_in_default(case.service).filter(pk=case.defaulter_id).exists():
        text = _("The applicant is in default itself, so the CCP manages these positions (Art. 7).")
        raise OutOfOrder("applicant_in_default", text)


def open_case(case: Case, default_date: date, actor: User) -> None:
    """No contribution is frozen: none can be used."""
    case.default_date = default_date
    save_valid(case)
    lock_case(case.pk)
    tell(case, OPENED(case=case, party=case.party, applicant=case.defaulter), actor)


def accept(case: Case, paper: Paper, measure: Measure, actor: User, **terms: Any) -> None:
    assert paper.scan
    received_at = paper.scan.uploaded_at
    application = case.applications.create(
        paper=paper, measure=measure, received_at=received_at, **terms
    )
    audit.record(ACCEPTED(paper=paper, measure=measure.label), actor=actor, case_id=case.pk)
    if measure in TIMED:
        deadlines.set_deadline(
            case,
            application.deadline_key,
            OWED(paper=paper, measure=measure.label),
            due_at=timing.transfer_due(case, received_at),
            article=timing.article_of(case),
            link=page_of(case),
        )


@transaction.atomic
def record_outcome(
    *, actor: User, application: Application, outcome: str, note: str
) -> Application:
    """The measure itself is taken in the clearing system. The applicant is told how it ended."""
    case = take_case(application.case, actor)
    application = case.applications.get(pk=application.pk)

    if application.is_auction:
        raise OutOfOrder("is_an_auction", _("An auction ends with the decision on its lots."))
    if application.outcome:
        raise OutOfOrder("already_recorded", _("This has already been recorded."))
    application.outcome, application.note = outcome, note
    application.save(update_fields=["outcome", "note"])
    deadlines.end(case, application.deadline_key)
    if not forced_measures(case).exists():
        # What the market has not filled stays the applicant's.
        for position in positions().filter(case=case):
            end_order(position)
    news = ENDED(
        case=case,
        paper=application.paper,
        measure=Measure(application.measure).label,
        outcome=Application.Outcome(outcome).label,
        note=note,
    )
    tell(case, news, actor)
    return application
