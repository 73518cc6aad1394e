"""Notices to the members of a round."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from django.utils.translation import gettext_noop

from bidding.models import Award, Lot, Round
from groundwork import live
from groundwork.phrases import Phrase, Sentence
from members.notices import notify

WON_AND_PAYS = Phrase(
    "notice.won_and_pays",
    gettext_noop("Your bid on %(lot)s is accepted. You pay the CCP %(amount)s for the portfolio."),
)
WON_AND_IS_PAID = Phrase(
    "notice.won_and_is_paid",
    gettext_noop(
        "Your bid on %(lot)s is accepted. The CCP pays you %(amount)s to take the portfolio."
    ),
)
SOLD_TO_ANOTHER = Phrase("notice.sold", gettext_noop("%(lot)s is sold, to another member."))
NOT_SOLD = Phrase(
    "notice.failed",
    gettext_noop("%(lot)s did not sell. Its next round is planned for %(next_round_at)s."),
)
WON_PART_AND_PAYS = Phrase(
    "notice.won_part_and_pays",
    gettext_noop(
        "You are awarded %(volume)s (10,000s of face) of %(lot)s, and pay the CCP %(amount)s."
    ),
)
WON_PART_AND_IS_PAID = Phrase(
    "notice.won_part_and_is_paid",
    gettext_noop(
        "You deliver %(volume)s (10,000s of face) of %(lot)s, and the CCP pays you %(amount)s."
    ),
)
SOLD_TO_OTHERS = Phrase(
    "notice.sold_in_parts", gettext_noop("%(lot)s is sold. You were awarded none of it.")
)
PARTLY_SOLD = Phrase(
    "notice.partly_sold",
    gettext_noop(
        "%(lot)s is partly sold. The next round, for the rest, is planned for %(next_round_at)s."
    ),
)
ENDED_UNSOLD = Phrase(
    "notice.ended_unsold",
    gettext_noop("%(lot)s is decided: %(outcome)s. No further round is planned."),
)


def tell_invited(round: Round, sentence: Sentence, *, but: Collection[int] = ()) -> None:
    invited = round.invitations.exclude(member__in=but).values_list("member", flat=True)
    notify(list(invited), sentence, link=round.get_absolute_url())
    live.tell(live.REVIEWERS, case_id=round.case_id)


def tell_of_decision(lot: Lot, awards: Sequence[Award]) -> None:
    by_winner = defaultdict(list)
    for award in awards:
        by_winner[award.member_id].append(award)
    for member_id, won in by_winner.items():
        amount, volume = sum(award.amount for award in won), sum(award.volume for award in won)
        if lot.takes_volume:
            phrase = WON_PART_AND_IS_PAID if amount < 0 else WON_PART_AND_PAYS
        else:
            phrase = WON_AND_IS_PAID if amount < 0 else WON_AND_PAYS
        sentence = phrase(lot=lot, amount=abs(amount), volume=f"{volume:,}")
        notify([member_id], sentence, link=lot.get_absolute_url())
    if lot.next_round_at:
        phrase = PARTLY_SOLD if awards else NOT_SOLD
        tell_invited(lot.round, phrase(lot=lot, next_round_at=lot.next_round_at))
    elif lot.outcome != Lot.Outcome.SOLD:
        tell_invited(lot.round, ENDED_UNSOLD(lot=lot, outcome=Lot.Outcome(lot.outcome).label))
    else:
        phrase = SOLD_TO_OTHERS if lot.takes_volume else SOLD_TO_ANOTHER
        tell_invited(lot.round, phrase(lot=lot), but=by_winner)
