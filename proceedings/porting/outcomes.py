"""A client is ported, closes its own positions, or goes to auction (Art. 14 to 17). Two decide."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import Invalid, OutOfOrder
from groundwork.roles import STAFF, require_role
from members.models import Product, User
from members.notices import notify
from oversight import approvals
from oversight.models import Proposal
from proceedings.porting import holdings, letters
from proceedings.porting.models import Client, Porting
from proceedings.porting.standing import Book, Standing
from proceedings.porting.steps import (
    move_margin,
    record,
    require_unchanged,
    require_waiting,
    take_porting,
    take_waiting,
)

State = Client.State

PORT = Phrase(
    "porting.port",
    gettext_noop("Port %(client)s to %(member)s, with margin of %(margin)s and %(portfolios)s."),
)
PORTED = Phrase(
    "porting.ported",
    gettext_noop("%(client)s is ported to %(member)s, with margin of %(margin)s (Art. 15)."),
)
RELEASE = Phrase(
    "porting.release",
    gettext_noop(
        "Record that %(client)s has closed all its positions. Take %(portfolios)s out of the case, "
        "and return margin of %(margin)s."
    ),
)
RELEASED = Phrase(
    "porting.released",
    gettext_noop("%(client)s has closed its positions, and gets back margin of %(margin)s."),
)
NO_PORTFOLIO = Phrase("porting.no_portfolio", gettext_noop("no portfolio"))
FAIL = Phrase("porting.fail", gettext_noop("Send to auction: %(clients)s."))
BECAUSE = Phrase("porting.because", gettext_noop("%(client)s, because %(ground)s"))
FAILED = Phrase(
    "porting.failed",
    gettext_noop("%(client)s is not ported, because %(ground)s. The CCP closes out its positions."),
)
SENT_TO_AUCTION = Phrase("porting.sent_to_auction", gettext_noop("Porting failed for %(clients)s."))


def _leaving(
    phrase: Phrase, standing: Standing, obstacles: Collection[str], **more: Any
) -> Sentence:
    if obstacles:
        raise OutOfOrder("conditions_not_met", " ".join(obstacles))
    client = standing.client
    return phrase(
        client=client,
        client_id=client.pk,
        member=client.new_member,
        margin=standing.margin,
        portfolios=standing.portfolios or NO_PORTFOLIO(),
        **more,
    )


def _port(standing: Standing, all_settled: bool) -> Sentence:
    obstacles = standing.obstacles
    covered = all_settled or any(n.paid_at and n.special_margin for n in standing.notifications)
    if standing.book.case.service.product == Product.FX and not covered:
        obstacles.append(
            _(
                "It has paid no special margin for positions that are cleared but not yet settled "
                "(Art. 57). Call it, or confirm that it has no such positions."
            )
        )
    return _leaving(PORT, standing, obstacles, all_settled=all_settled)


def _release(standing: Standing) -> Sentence:
    return _leaving(RELEASE, standing, list(standing.debts()))


def _propose(step: Sentence, about: Client | Porting, actor: User, reason: str = "") -> Proposal:
    subject = about.get_absolute_url()
    return approvals.propose(
        step, actor=actor, subject=subject, case_id=about.case.pk, reason=reason
    )


@transaction.atomic
def propose_port(*, actor: User, client: Client, all_settled: bool = False) -> Proposal:
    """There is no way to name a part: porting is whole (Art. 17)."""
    require_role(actor, STAFF)
    reason = _("It has no positions that are cleared but not yet settled.") if all_settled else ""
    return _propose(_port(take_waiting(client), all_settled), client, actor, reason)


@transaction.atomic
def propose_release(*, actor: User, client: Client, reason: str) -> Proposal:
    require_role(actor, STAFF)
    approvals.require_reason(reason, _("Say how you know that its positions are closed."))
    return _propose(_release(take_waiting(client)), client, actor, reason)


def _subject_of(proposal: Proposal) -> Standing:
    return take_waiting(Client.objects.get(pk=proposal.sentence["client_id"]))


@approvals.carries_out(PORT)
def _carry_out_port(proposal: Proposal, approver: User) -> None:
    standing = _subject_of(proposal)
    require_unchanged(proposal, _port(standing, proposal.sentence["all_settled"]))
    news, client = _leave(standing, State.PORTED, PORTED, approver), standing.client
    notify([client.new_member_id or 0], news, link=client.get_absolute_url())


@approvals.carries_out(RELEASE)
def _carry_out_release(proposal: Proposal, approver: User) -> None:
    standing = _subject_of(proposal)
    require_unchanged(proposal, _release(standing))
    standing.client.new_member = standing.client.consented_at = None
    _leave(standing, State.CLOSED, RELEASED, approver)


def _leave(standing: Standing, state: str, phrase: Phrase, approver: User) -> Sentence:
    client, porting, margin = standing.client, standing.book.porting, standing.margin
    client.transferred = margin
    move_margin(porting, -margin)
    news = phrase(client=client, member=client.new_member, margin=margin)
    _decide(client, state, news, approver)
    holdings.follow_clients(porting)
    record(porting, news, approver, figures=True)
    return news


def _decide(client: Client, state: str, news: Sentence, approver: User) -> None:
    client.state = state
    client.save()
    approvals.lapse(subject=client.get_absolute_url(), actor=approver)
    letters.write(client, news)


def _failing(porting: Porting, codes: Collection[str]) -> tuple[Sentence, list[Standing]]:
    found = [each for each in Book(porting).standings if each.client.code in codes]
    if not found or len(found) < len(set(codes)):
        message = _("Choose one or more clients of this case.")
        raise Invalid("unknown_client", message, field="clients")
    for each in found:
        require_waiting(each.client)
        if not each.ground:
            message = _("%(client)s has missed no deadline, so it may still be ported (Art. 16).")
            raise OutOfOrder("no_ground", message % {"client": each.client}, field="clients")
    grounds = [BECAUSE(client=each.client, ground=each.ground) for each in found]
    return FAIL(clients=grounds, codes=[each.client.code for each in found]), found


@transaction.atomic
def propose_failure(*, actor: User, porting: Porting, clients: Collection[str]) -> Proposal:
    require_role(actor, STAFF)
    return _propose(_failing(take_porting(porting.pk), clients)[0], porting, actor)


@approvals.carries_out(FAIL)
def _carry_out_failure(proposal: Proposal, approver: User) -> None:
    porting = take_porting(proposal.case_id or 0)
    step, found = _failing(porting, proposal.sentence["codes"])
    require_unchanged(proposal, step)
    for each in found:
        news = FAILED(client=each.client, ground=each.ground)
        _decide(each.client, State.AUCTIONED, news, approver)
    holdings.follow_clients(porting)
    record(porting, SENT_TO_AUCTION(clients=step["codes"]), approver)
