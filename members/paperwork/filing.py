"""The filer's side of a form. An `actor` of None is whoever holds its secret link."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork import clock, live
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import NotPermitted, OutOfOrder
from groundwork.roles import require_role
from members.mailing.outbox import send_mail
from members.models import User
from members.notices import notify
from members.paperwork import blanks
from members.paperwork.kinds import Guest, Kind, Values
from members.paperwork.models import Paper, SealedScan
from oversight import approvals, audit

State = Paper.State
MAX_SCANS = 10

NAME = Phrase("paper.name", gettext_noop("%(title)s %(number)s"))
FILED = Phrase("paper.filed", gettext_noop("Filled in: %(paper)s."))
CORRECTED = Phrase("paper.corrected", gettext_noop("Corrected: %(paper)s."))
SUBMITTED = Phrase("paper.submitted", gettext_noop("Sent with its sealed scan: %(paper)s."))
WITHDRAWN = Phrase("paper.withdrawn", gettext_noop("Withdrawn by its filer: %(paper)s."))
KEEP_THE_LINK = Phrase(
    "paper.keep_the_link",
    gettext_noop(
        "This link opens your form: print it, upload its sealed scan and follow it there. "
        "Keep the link secret. If you filled in no form, ignore this mail."
    ),
)


def name_of(paper: Paper) -> Sentence:
    return NAME(title=paper.kind.title, number=str(paper))


@transaction.atomic
def fill_in(*, actor: User | None, kind: Kind, values: Values, guest: Guest | None = None) -> Paper:
    paper = Paper(kind_code=kind.code, member=actor.member if actor else None)
    paper.guest_id = guest.id if guest else None
    _require_filer(paper, actor)
    _store(paper, values)
    record(paper, FILED, actor)
    if paper.member_id is None:
        tell_filer(paper, KEEP_THE_LINK())
    return paper


@transaction.atomic
def correct(*, actor: User | None, paper: Paper, values: Values) -> Paper:
    paper = _lock_for_filer(paper, actor)
    paper.state, paper.scan = State.DRAFT, None
    _store(paper, values)
    record(paper, CORRECTED, actor)
    return paper


@transaction.atomic
def submit(*, actor: User | None, paper: Paper, file: bytes) -> Paper:
    paper = _lock_for_filer(paper, actor)
    if paper.scans.count() >= MAX_SCANS:
        message = _("A form takes at most %(most)s scans. Withdraw it and fill in a new one.")
        raise OutOfOrder("too_many_scans", message % {"most": MAX_SCANS})
    paper.scan = SealedScan.objects.create(paper=paper, values=paper.values, content=file)
    paper.state, paper.reason = State.SUBMITTED, ""
    paper.save()
    paper.kind.receive(paper)
    record(paper, SUBMITTED, actor)
    return paper


@transaction.atomic
def withdraw(*, actor: User | None, paper: Paper) -> Paper:
    _require_filer(paper, actor)
    paper = lock(paper)
    require_state(paper, paper.is_with_filer or paper.is_with_staff)
    paper.state, paper.settled_at = State.WITHDRAWN, clock.now()
    paper.save()
    approvals.lapse(subject=paper.get_absolute_url(), actor=actor)
    record(paper, WITHDRAWN, actor)
    return paper


def lock(paper: Paper) -> Paper:
    approvals.lock_subject(paper.get_absolute_url(), paper.case_id)
    return Paper.objects.get(pk=paper.pk)


def require_state(paper: Paper, possible: bool) -> None:
    if not possible:
        message = _("That cannot be done at this form's stage: %(state)s.")
        raise OutOfOrder("wrong_stage", message % {"state": paper.get_state_display()})


def record(paper: Paper, phrase: Phrase, actor: User | None, **more: str) -> None:
    audit.record(phrase(paper=name_of(paper), **more), actor=actor, case_id=paper.case_id)
    live.tell([live.OVERSEERS], case_id=paper.case_id)


def tell_filer(paper: Paper, news: Sentence) -> None:
    if paper.member_id:
        notify([paper.member_id], news, link=paper.get_absolute_url())
    else:
        address = guest.email if (guest := paper.guest) else paper.values[paper.kind.reply_to]
        send_mail(to=address, subject=name_of(paper), body=news, link=paper.secret_url)


def _require_filer(paper: Paper, actor: User | None) -> None:
    if actor is not None:
        require_role(actor, paper.kind.filers)
    if paper.member_id != (actor.member_id if actor else None) or not (
        actor or paper.kind.reply_to or paper.guest_id
    ):
        raise NotPermitted("not_the_filer", _("Only those who filed this form can do that."))


def _lock_for_filer(paper: Paper, actor: User | None) -> Paper:
    _require_filer(paper, actor)
    paper = lock(paper)
    require_state(paper, paper.is_with_filer)
    return paper


def _store(paper: Paper, values: Values) -> None:
    paper.values = blanks.read(paper.kind, values)
    # A member learns at once what stands in the way. A stranger must learn nothing of the roster.
    if paper.member_id or paper.guest_id:
        paper.case_id = paper.kind.case_of(paper, paper.values)
        paper.kind.examine(paper, paper.values)
    paper.save()
    paper.refresh_from_db()
