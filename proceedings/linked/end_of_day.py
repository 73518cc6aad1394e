"""The check on the preliminary winner, which decides the lot (Art. 45(iv)3 and 4).

Staff do not know who that is. They give the figures for each valid bidder, and the approval
applies the winner's, so they learn nothing before the lot is decided.
"""

from collections.abc import Iterable, Sequence
from datetime import time
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from bidding.deciding import conclude, undecided
from bidding.models import Lot, Round
from bidding.signals import about_to_award, decided, taking_part
from bidding.steps import admit_to_round, approved_round, take_round
from cases.models import Case
from groundwork.figures import moment
from groundwork.phrases import Phrase, Sentence
from groundwork.refusals import OutOfOrder
from members.models import Member, User
from oversight import approvals
from oversight.models import Proposal
from proceedings.clients import applying, confirming, timing
from proceedings.linked.bidders import Row, match
from rulebooks.link_adequacy import Breach, EndOfDay
from rulebooks.money import from_fen, to_fen

CHECK_AT = time(17, 30)
OF_THE_LINK = {
    "exposure_requirement": gettext_lazy("Inter-CCP margin requirement after the transfer"),
    "lockbox_limit": gettext_lazy("Lockbox limit"),
    "margin_tolerance": gettext_lazy("Inter-CCP margin tolerance"),
    "own_funds_left": gettext_lazy("Left within the cap on the CCP's own funds"),
}
OF_A_BIDDER = {
    "largest_call": gettext_lazy("Largest call on any member, if it wins"),
    "second_call": gettext_lazy("Second largest call"),
}
BREACHES = {
    Breach.LOCKBOX: gettext_lazy("the requirement is over the lockbox limit"),
    Breach.ALERT: gettext_lazy("the two largest calls are over the alert threshold"),
}

CHECK = Phrase(
    "link.check",
    gettext_noop(
        "Decide %(lot)s by the end-of-day check. The requirement is %(exposure_requirement)s "
        "against a limit of %(lockbox_limit)s, with a tolerance of %(margin_tolerance)s and "
        "%(own_funds_left)s of own funds left. The two largest calls, by winner: %(bidders)s. "
        "%(otherwise)s"
    ),
)
CALLS = Phrase("link.calls", gettext_noop("%(member)s, %(largest_call)s and %(second_call)s"))
FAILS = Phrase("link.fails", gettext_noop("If a limit is passed, all bids are invalid."))
WAIVED = Phrase("link.waived", gettext_noop("The lot is sold even if a limit is passed."))
CHECKED = Phrase(
    "link.checked",
    gettext_noop(
        "The end-of-day check of %(lot)s is made, with an alert threshold of %(threshold)s. "
        "Limits passed: %(breaches)s."
    ),
)
NONE = gettext_lazy("none")


def page_of(lot: Lot) -> str:
    return reverse("end-of-day-check", args=[lot.pk])


def valid_bidders(lot: Lot) -> list[Member]:
    """In the order of their account numbers, which says nothing of their ranks."""
    return list(Member.objects.filter(pk__in=lot.ranking.values("bid__member")))


@transaction.atomic
def propose_check(
    *,
    actor: User,
    lot: Lot,
    bidders: Sequence[Row],
    waive: bool = False,
    reason: str = "",
    **amounts: Decimal,
) -> Proposal:
    round = take_round(lot.round, actor)
    lot = undecided(lot.pk, round)
    confirming.agreed_result(lot)
    deadline = confirming.deadline_of(lot)
    assert deadline
    if round.now < (due := timing.on(timing.local(deadline.due_at).date(), CHECK_AT)):
        text = _("The check is made at %(due)s (Art. 45). Say why it is made earlier.")
        approvals.require_reason(reason, text % {"due": moment(due)})
    if waive:
        approvals.require_reason(reason, _("Say why the lot is sold even if a limit is passed."))
    calls = [
        CALLS(member=member, member_id=member.pk, **own)
        for member, own in match(valid_bidders(lot), bidders)
    ]
    taking_part.send(Round, round=round, actor=actor)
    otherwise = WAIVED() if waive else FAILS()
    step = CHECK(
        lot=lot, lot_id=lot.pk, round_id=round.pk, bidders=calls, otherwise=otherwise, **amounts
    )
    return approvals.propose(
        step, actor=actor, subject=page_of(lot), case_id=round.case_id, reason=reason
    )


@approvals.carries_out(CHECK, admit=admit_to_round)
def _check(proposal: Proposal, actor: User) -> None:
    step = proposal.sentence
    lot = undecided(step["lot_id"], approved_round(proposal))
    (award,) = confirming.agreed_result(lot).awards
    calls = next(each for each in step["bidders"] if each["member_id"] == award.member_id)
    day = EndOfDay(**_in_fen(step, OF_THE_LINK), **_in_fen(calls, OF_A_BIDDER))
    breaches = [BREACHES[breach] for breach in day.breaches] or NONE
    news = CHECKED(lot=lot, threshold=from_fen(day.alert_threshold), breaches=breaches)
    applying.tell(lot.round.case, news, actor)
    stands = not day.breaches or step["otherwise"].code == WAIVED.code
    conclude(lot, [award] if stands else [], actor)


def _in_fen(sentence: Sentence, names: Iterable[str]) -> dict[str, int]:
    return {name: to_fen(sentence[name], name) for name in names}


@receiver(about_to_award)
def _refuse_an_unchecked_sale(lot: Lot, **_kwargs: Any) -> None:
    if lot.round.case.kind == Case.Kind.LINKED:
        text = _("A lot for a linked CCP is sold only by the end-of-day check (Art. 45).")
        raise OutOfOrder("check_first", text)


@receiver(decided)
def _drop_the_check(lot: Lot, **_kwargs: Any) -> None:
    approvals.lapse(subject=page_of(lot), actor=None)
