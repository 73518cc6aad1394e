"""Two staff open the bids of a closed round. It ranks them, and signs the list of all digests."""

import secrets
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bidding import proofs
from bidding.models import Bid, Lot, Phase, RankedBid, Round
from bidding.receipts import open_receipt
from bidding.signals import about_to_unseal, unsealed
from bidding.standing import received_on, standing
from bidding.steps import admit_to_round, approved_round, propose_step, require_phase, take_round
from cases.selectors import members_in_default
from groundwork import live
from groundwork.phrases import Phrase
from groundwork.slots import Slot
from members.models import User
from oversight import approvals
from oversight.models import Proposal
from rulebooks import winners

UNSEAL = Phrase("round.unseal", gettext_noop("Unseal the bids of round %(round)s."))
# The ids of members whose bids in a round are invalid, though they were taken.
DISQUALIFIED: Slot[[Round], int] = Slot()

# No vowels, so that none spells a word, and nothing that is misread over the telephone.
PSEUDONYM_LETTERS = "CDFGHJKLMPQRTVWXZ"


def _check_closed(round: Round) -> None:
    require_phase(round, Phase.CLOSED, rule=_("Only a closed round can be unsealed."))
    about_to_unseal.send(Round, round=round)


@transaction.atomic
def propose_unsealing(*, actor: User, round: Round) -> Proposal:
    round = take_round(round, actor)
    _check_closed(round)
    return propose_step(UNSEAL, round, actor)


@approvals.carries_out(UNSEAL, admit=admit_to_round)
def _unseal(proposal: Proposal, actor: User) -> None:
    round = approved_round(proposal)
    _check_closed(round)
    bids = {lot: received_on(lot) for lot in round.lots.all()}
    in_default = members_in_default(round.case.service).values_list("pk", flat=True)
    barred = {*in_default, *DISQUALIFIED.gather(round)}
    for lot, received in bids.items():
        RankedBid.objects.bulk_create(_rank(lot, received, barred))
    round.closing_record = proofs.sign(proofs.CLOSING_RECORD, _closing_content(round, bids))
    round.state = Round.State.UNSEALED
    round.save(update_fields=["state", "closing_record"])
    approvals.lapse(subject=proposal.subject, actor=actor)
    unsealed.send(Round, round=round)
    live.tell(live.REVIEWERS, case_id=round.case_id)


def _rank(lot: Lot, received: list[Bid], barred: set[int]) -> list[RankedBid]:
    """Every seal is opened, so that an altered bid stops the unsealing even if it was replaced."""
    offers = {bid.pk: open_receipt(bid).offer for bid in received}
    stood = [
        winners.Bid(
            str(bid.pk),
            str(bid.member_id),
            offers[bid.pk].price_on(lot),
            offers[bid.pk].volume or 1,
        )
        for bid in standing(lot, received)
        if bid.member_id not in barred
    ]
    # An emergency bid that was keyed late may have pushed a later bid past the limit.
    valid, _rejected = winners.screen(stood, lot.rules)
    bidders = list({bid.bidder for bid in valid})
    pseudonyms = dict(zip(bidders, _pseudonyms(len(bidders)), strict=True))
    return [
        RankedBid(
            lot=lot,
            bid_id=int(bid.id),
            rank=rank,
            pseudonym=pseudonyms[bid.bidder],
            price=bid.price,
            volume=bid.volume,
        )
        for rank, bid in enumerate(lot.rules.direction.ranked(valid), 1)
    ]


def _pseudonyms(count: int) -> list[str]:
    letters = len(PSEUDONYM_LETTERS)
    numbers = max(90, count)
    drawn = secrets.SystemRandom().sample(range(letters * numbers), count)
    return [f"{PSEUDONYM_LETTERS[draw % letters]}{10 + draw // letters}" for draw in drawn]


def _closing_content(round: Round, bids: dict[Lot, list[Bid]]) -> dict[str, Any]:
    """Digests are sorted, so that their order says nothing of who bid when."""
    return {
        "round": round.pk,
        "opens_at": proofs.timestamp(round.opens_at),
        "closes_at": proofs.timestamp(round.closes_at),
        "unsealed_at": proofs.timestamp(round.now),
        "lots": [
            {"lot": lot.pk, "digests": sorted(bid.digest for bid in received)}
            for lot, received in bids.items()
        ],
    }
