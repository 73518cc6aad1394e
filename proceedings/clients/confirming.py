"""The applicant confirms a lot's result in time, or else nothing is sold (Art. 41, 45, 55, 69).

Silence follows from the clock, as a round's close does, so no worker can be late with it.
"""

from collections.abc import Sequence
from typing import Any

from django.db import models, transaction
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from bidding.awarding import Allotment
from bidding.deciding import undecided
from bidding.locks import rounds_now
from bidding.models import Award, Lot, Round
from bidding.signals import about_to_award, decided, unsealed
from bidding.visibility import confirmable
from cases import deadlines
from cases.models import Deadline
from groundwork import live
from groundwork.locks import lock_case
from groundwork.phrases import Phrase
from groundwork.refusals import NotPermitted, OutOfOrder
from groundwork.roles import require_role
from members.models import User
from members.notices import notify
from oversight import audit
from oversight.approvals import CHIEF_OPERATORS
from proceedings.clients import timing
from proceedings.clients.models import Confirmation
from proceedings.clients.selectors import application_behind

OWED = Phrase(
    "confirmation.owed",
    gettext_noop("The applicant agrees or disagrees with the result of %(lot)s"),
)
ASKED = Phrase(
    "confirmation.asked",
    gettext_noop("Confirm the result of %(lot)s by %(due_at)s. Silence counts as disagreement."),
)
AGREED = Phrase("confirmation.agreed", gettext_noop("Agreed with the result of %(lot)s."))
DISAGREED = Phrase("confirmation.disagreed", gettext_noop("Disagreed with the result of %(lot)s."))
DECIDED = Phrase("confirmation.decided", gettext_noop("%(lot)s is decided: %(outcome)s."))


class Answer(models.TextChoices):
    AWAITED = "awaited", gettext_lazy("Waiting for the applicant")
    AGREED = "agreed", gettext_lazy("The applicant agrees")
    DISAGREED = "disagreed", gettext_lazy("The applicant disagrees")
    SILENT = "silent", gettext_lazy("No answer in time, which is disagreement")


def _key(lot: Lot) -> str:
    return f"confirmation:{lot.pk}"


def page_of(lot: Lot) -> str:
    return reverse("lot-result", args=[lot.pk])


def deadline_of(lot: Lot) -> Deadline | None:
    return Deadline.objects.filter(case=lot.round.case_id, key=_key(lot)).first()


def answer_on(lot: Lot) -> Answer | None:
    """None if nothing was asked, or if staff failed the lot before an answer was due."""
    if given := Confirmation.objects.filter(lot=lot).first():
        return Answer.AGREED if given.outline else Answer.DISAGREED
    if not (deadline := deadline_of(lot)):
        return None
    if deadline.due_at <= (deadline.ended_at or deadline.now):
        return Answer.SILENT
    return None if deadline.ended_at else Answer.AWAITED


@receiver(unsealed)
def _ask(round: Round, **_kwargs: Any) -> None:
    case = round.case
    for lot in filter(confirmable, round.lots.all()) if case.is_assisted else ():
        applied = application_behind(lot)
        transfer_date = applied.transfer_date if applied else None
        due_at = timing.confirmation_due(case, round.closes_at, transfer_date)
        deadlines.set_deadline(
            case,
            _key(lot),
            OWED(lot=lot),
            due_at=due_at,
            article=timing.article_of(case),
            link=page_of(lot),
            member=case.defaulter,
        )
        notify([case.defaulter_id], ASKED(lot=lot, due_at=due_at), link=page_of(lot))


@transaction.atomic
def confirm(*, actor: User, lot: Lot, result: str | None) -> None:
    """`result` is the key of the one that it agrees with. With none, it disagrees."""
    require_role(actor, CHIEF_OPERATORS)
    case = lot.round.case
    if not case.is_assisted or actor.member_id != case.defaulter_id:
        raise NotPermitted("not_the_applicant", _("Only the applicant can do that."))
    lock_case(case.pk)
    lot = undecided(lot.pk, rounds_now().get(pk=lot.round_id))
    if (answer := answer_on(lot)) is None:
        raise OutOfOrder("nothing_to_confirm", _("This lot has no result to confirm."))
    if answer in (Answer.AGREED, Answer.DISAGREED):
        raise OutOfOrder("already_answered", _("Your institution has already answered."))
    deadlines.require_in_time(case, _key(lot))
    ways = confirmable(lot)
    if result is not None and result not in ways:
        text = _("That is not a result of this lot as it stands. Look at it again.")
        raise OutOfOrder("other_result", text, field="result")
    Confirmation.objects.create(
        lot=lot, author=actor, outline=ways[result].outline if result else []
    )
    deadlines.end(case, _key(lot))
    audit.record((AGREED if result else DISAGREED)(lot=lot), actor=actor, case_id=case.pk)
    live.tell([*live.REVIEWERS, live.member(case.defaulter_id)], case_id=case.pk)


def agreed_result(lot: Lot) -> Allotment:
    """Or a refusal that says why nothing can be sold."""
    article = _(timing.article_of(lot.round.case))
    if (answer := answer_on(lot)) != Answer.AGREED:
        text = _("Nothing is sold unless the applicant agrees (%(article)s). %(answer)s.")
        label = answer.label if answer else _("No valid bid")
        raise OutOfOrder("not_agreed", text % {"article": article, "answer": label})
    outline = Confirmation.objects.get(lot=lot).outline
    for way in confirmable(lot).values():
        if way.outline == outline:
            return way
    text = _("A bidder has defaulted since the applicant agreed. Fail the lot.")
    raise OutOfOrder("bidder_in_default", text)


@receiver(about_to_award)
def _require_agreement(lot: Lot, awards: Sequence[Award], **_kwargs: Any) -> None:
    case = lot.round.case
    # Annex 4, II asks for no confirmation of a sale of collateral.
    if case.kind != case.Kind.CLIENT or lot.portfolio.is_collateral:
        return
    if agreed_result(lot).outline != Allotment(lot, list(awards)).outline:
        text = _("Only the result that the applicant agreed to can be sold (%(article)s).")
        raise OutOfOrder("not_as_agreed", text % {"article": _(timing.article_of(case))})


@receiver(decided)
def _tell_the_applicant(lot: Lot, **_kwargs: Any) -> None:
    if (case := lot.round.case).is_assisted:
        deadlines.end(case, _key(lot))
        news = DECIDED(lot=lot, outcome=Lot.Outcome(lot.outcome).label)
        notify([case.defaulter_id], news, link=page_of(lot))
