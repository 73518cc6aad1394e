from collections.abc import Collection

from bidding.models import Round
from groundwork import live
from groundwork.phrases import Sentence
from members.notices import notify


def tell_invited(round: Round, sentence: Sentence, *, but: Collection[int] = ()) -> None:
    invited = round.invitations.exclude(member__in=but).values_list("member", flat=True)
    notify(list(invited), sentence, link=round.get_absolute_url())
    live.tell(live.REVIEWERS, case_id=round.case_id)
